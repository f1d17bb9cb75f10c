import { MANIFEST_FORMATS, type ManifestFormat } from "./formats";

/** A program that runs the tasks of a manifest by their names. */
export interface TaskRunner {
  readonly manifest: ManifestFormat;
  /** The options that take the next word as their value. */
  readonly valued: readonly string[];
  /** The options with which it goes to another folder first. */
  readonly folderOptions: readonly string[];
  /** The options that choose a package by its name or folder. */
  readonly filters: readonly string[];
  /** The options after which we cannot tell which manifest it uses. */
  readonly widening: readonly string[];
  /** The options that name its manifest, and those with which it uses none of the repository's. */
  readonly fileOptions: readonly string[];
  readonly leaving: readonly string[];
  /** The commands that run a task. The first is the usual one. */
  readonly verbs: readonly string[];
  /** Whether a task of this name needs such a command before it. */
  readonly needsRun: (task: string) => boolean;
  /** It runs a dependency's program if there is no such task. */
  readonly runsPrograms?: boolean;
  /** Whether further words are tasks too. With "unless-arguments" it depends on the tasks before them. */
  readonly takesMany?: true | "unless-arguments";
}

/** Each list is a string of words. `own` are the commands that win over a task of the same name. */
type Row = Partial<
  Record<"valued" | "folderOptions" | "filters" | "widening" | "fileOptions" | "leaving" | "verbs" | "own", string>
> &
  Partial<Pick<TaskRunner, "needsRun" | "runsPrograms" | "takesMany">>;

function runner(manifest: ManifestFormat, row: Row): TaskRunner {
  const words = (text = ""): string[] => text.split(" ").filter(Boolean);
  const own = words(row.own);
  return {
    needsRun: (task) => own.includes(task),
    ...row,
    manifest,
    valued: [...words(row.valued), ...words(row.filters), ...words(row.fileOptions)],
    folderOptions: words(row.folderOptions),
    filters: words(row.filters),
    widening: words(row.widening),
    fileOptions: words(row.fileOptions),
    leaving: words(row.leaving),
    verbs: words(row.verbs),
  };
}

const COMMON =
  "add audit bin cache ci config create dedupe dlx exec help i import info init install link list login logout ls outdated pack patch publish rebuild remove rm search uninstall unlink up update upgrade version view whoami why";

function packageManager(row: Row): TaskRunner {
  return runner(MANIFEST_FORMATS.package, {
    verbs: "run run-script",
    runsPrograms: true,
    ...row,
    own: `${COMMON} ${row.own}`,
  });
}

export const TASK_RUNNERS: ReadonlyMap<string, TaskRunner> = new Map(
  Object.entries({
    npm: runner(MANIFEST_FORMATS.package, {
      verbs: "run run-script",
      valued: "--loglevel --script-shell",
      filters: "-w --workspace",
      folderOptions: "--prefix -C",
      widening: "--workspaces -ws --if-present",
      needsRun: (task) => !["test", "start", "stop", "restart"].includes(task),
    }),
    pnpm: packageManager({
      filters: "-F --filter",
      folderOptions: "-C --dir",
      widening: "-r --recursive -w --workspace-root --if-present",
      valued: "--reporter --loglevel --workspace-concurrency",
      own: "access adduser bugs completion deploy deprecate dist-tag docs doctor edit env fetch find home issues la licenses ll ln owner ping pkg prefix profile prune repo root self-update server set setup show star stars store team token un unpublish v",
    }),
    yarn: packageManager({
      filters: "workspace",
      folderOptions: "--cwd",
      widening: "-T --top-level",
      own: "autoclean check constraints explain global licenses node npm owner plugin policies set stage tag team unplug upgrade-interactive versions workspaces",
    }),
    bun: packageManager({
      filters: "-F --filter",
      folderOptions: "--cwd",
      widening: "--workspaces",
      own: "build pm repl test x",
    }),
    composer: runner(MANIFEST_FORMATS.composer, {
      verbs: "run-script run",
      folderOptions: "-d --working-dir",
      own: `${COMMON} about archive browse bump cc check-platform-reqs clear-cache clearcache create-project depends diagnose dump-autoload dumpautoload fund global home licenses prohibits r reinstall require self-update show status suggests u validate why-not`,
    }),
    make: runner(MANIFEST_FORMATS.make, {
      valued: "-I -o -W",
      folderOptions: "-C --directory",
      fileOptions: "-f --file --makefile",
      takesMany: true,
    }),
    just: runner(MANIFEST_FORMATS.just, {
      valued: "-d --working-directory --set",
      fileOptions: "-f --justfile",
      leaving: "-g --global-justfile",
      takesMany: "unless-arguments",
    }),
    task: runner(MANIFEST_FORMATS.task, {
      valued: "-o --output",
      folderOptions: "-d --dir",
      fileOptions: "-t --taskfile",
      leaving: "-g --global",
      takesMany: true,
    }),
    mise: runner(MANIFEST_FORMATS.mise, {
      verbs: "run r",
      valued: "-E --env -j --jobs",
      folderOptions: "-C --cd",
      own: `${COMMON} activate alias backends completion current deactivate doctor e en env fmt g gen generate implode latest local lock ls-remote mcp plugins prune registry reshim self-update set settings sh shell sync t tasks test-tool tool trust u unset unuse use w watch where which x`,
    }),
    poe: runner(MANIFEST_FORMATS.poe, { valued: "-e --executor", folderOptions: "-C --directory --root" }),
  }),
);

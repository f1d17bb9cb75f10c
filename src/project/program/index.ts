import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { isAgentFile, isToolState } from "../../agents/places";
import type { Change } from "../../core/content";
import { attempt, type Diagnostic, error, ignoreErrors, Problem, type Reporter, warning } from "../../core/diagnostic";
import type { Program, ProgramRun } from "../../core/generator";
import { ancestorsOf, climbsOut, folderOf, nameOf } from "../../core/paths";
import { withoutCredentials } from "../../core/text/url";
import { listed } from "../../core/text/wording";
import { filesUnder } from "../../core/tree";
import { HIDDEN, likelySecrets } from "../../drift/redact/likely-secrets";
import { initialiseCopy } from "../../git/discovery";
import { confinedTree } from "../../tree/confined";
import { DiskStore } from "../../tree/disk";
import type { ProjectChange } from "../change";
import type { ProjectFiles } from "../files";
import { type ProjectFolder, slashed } from "../folder";
import { RepositoryCopy } from "./copy";
import { isInstalled, linkDependencies, MODULES } from "./dependencies";
import { programEnvironment } from "./environment";
import { fill } from "./fill";
import { withScratch } from "./scratch";
import { runShell } from "./shell";

interface Setting {
  readonly command: string;
  readonly files: ProjectFiles;
  readonly change: ProjectChange;
  readonly allowEnv: readonly string[];
}

const RULE = "generate";
const SHOWN_LINES = 20;
const WHAT_THE_COPY_HOLDS =
  "It ran in a copy of the repository that holds only the files that git tracks or would add, and links to the installed node_modules. Git-ignored files and git's history are not there.";

function failure(command: string, { how, printed }: { how: string; printed: string }): Problem {
  const plain = withoutCredentials(stripVTControlCharacters(printed))
    .trimEnd()
    .split(/\r?\n/)
    .slice(-SHOWN_LINES)
    .join("\n");
  const shown = likelySecrets("", plain).reduce((text, secret) => text.replaceAll(secret, HIDDEN.reference), plain);
  return new Problem(
    error(
      RULE,
      undefined,
      `the command \`${command}\` ${how}`,
      `${shown === "" ? "It printed nothing." : `It printed:\n${shown.replace(/^/gm, "  ")}`}\n${WHAT_THE_COPY_HOLDS}`,
    ),
  );
}

/** What the command did below the project. Of the files that git ignores, only agent files are of any use. */
function harvest(files: ProjectFiles, copy: RepositoryCopy, changes: readonly Change[]): ProgramRun {
  const { dir } = files;
  const { touched, gone } = copy.survey();
  const after = confinedTree(new DiskStore(copy.root), dir.prefix, {
    boundary: "the repository",
    root: slashed(copy.root),
    label: (path) => dir.inProject(path),
  });
  const before = files.withChanges(changes).sources;
  const all = [...touched, ...gone].map((path) => dir.inProject(path));
  const ignored = files.ignored.among(all);
  const counts = (path: string): boolean => !ignored.has(path) || (isAgentFile(path) && !isToolState(path));
  const own = (paths: readonly string[]): string[] =>
    paths.map((path) => dir.inProject(path)).filter((path) => !climbsOut(path) && counts(path));

  const [written, rewritten, diagnostics] = [[] as Change[], [] as string[], [] as Diagnostic[]];
  const warn: Reporter = (found) =>
    void diagnostics.push({ ...found, severity: "warning", message: `${found.message}, so it is not compared` });
  const filesAt = (path: string): string[] =>
    after.kind(path) === "folder" ? filesUnder(after, path).map((inner) => `${path}/${inner}`) : [path];
  for (const path of own(touched).flatMap((each) => attempt(warn, () => filesAt(each)) ?? [])) {
    const bytes = attempt(warn, () => after.read(path));
    if (!bytes) continue;
    const executable = after.executable(path) ?? false;
    const isSame =
      !ignored.has(path) &&
      attempt(ignoreErrors, () => before.holds(path, bytes) && before.executable(path) !== !executable);
    if (isSame) rewritten.push(path);
    else written.push({ path, bytes, executable });
  }
  const outside = all.filter((path) => climbsOut(path) && !ignored.has(path) && nameOf(path) !== ".gitignore");
  if (outside.length > 0)
    diagnostics.push(
      warning(
        RULE,
        undefined,
        `the command writes outside the project, which is not compared: ${listed(outside, 5)}`,
        "Check the folder that holds those files too.",
      ),
    );
  const deleted = own(gone).filter((path) => attempt(ignoreErrors, () => after.kind(path)) !== "file");
  return { written, rewritten, deleted, folder: join(copy.root, dir.prefix), diagnostics };
}

async function run({ files, allowEnv, command }: Setting, changes: readonly Change[]): Promise<ProgramRun> {
  const { dir } = files;
  const { env, temporary = env.TMPDIR ?? tmpdir() } = dir.runContext.options;
  const passed = programEnvironment(env, allowEnv);
  dir.runContext.options.progress("Running the generator");
  return withScratch(temporary, async (scratch) => {
    const copy = new RepositoryCopy(join(scratch.folder, basename(dir.root) || "repository"));
    fill(
      copy,
      files,
      changes.map((change) => ({ ...change, path: dir.inRoot(change.path) })),
    );
    initialiseCopy(copy.root, programEnvironment(dir.runContext.ownEnv, []));
    const packages = files
      .all()
      .filter((path) => nameOf(path) === "package.json" && !path.includes(`${MODULES}/`))
      .map(folderOf);
    linkDependencies(dir.root, copy.root, [...foldersAbove(dir), ...packages]);
    const failed = await runShell(command, scratch, join(copy.root, dir.prefix), passed, dir.runContext.ownEnv);
    if (failed) throw failure(command, failed);
    return harvest(files, copy, changes);
  });
}

function foldersAbove({ prefix }: ProjectFolder): string[] {
  return [prefix, ...ancestorsOf(prefix)];
}

/** The user's `generate` command, run only ever in copies of the project. */
export function programOf(setting: Setting): Program {
  const { files, change, command } = setting;
  const { dir } = files;
  return {
    command,
    tree: files.current.sources,
    files: files.own,
    removed: async () => (await change.changes()).flatMap(({ path, status }) => (status === "D" ? [path] : [])),
    isInstalled: (name) => isInstalled(dir.root, foldersAbove(dir), name),
    run: (changes) => run(setting, changes),
  };
}

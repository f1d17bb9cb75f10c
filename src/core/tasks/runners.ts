import { LIMITS } from "../limits";
import { type Manifest, readJustfile, readMakefile, readPackage } from "./manifests";

export type TaskKind = "script" | "target";

interface ManifestFormat {
  readonly kind: TaskKind;
  /** The files that its runners read in the current folder. */
  readonly names: readonly string[];
  /** The name of any such file, or of one that it may include. */
  readonly pattern: string;
  readonly read: (text: string, isLenient: boolean) => Manifest | undefined;
}

/** A program that runs the tasks of a manifest by their names. */
export interface TaskRunner {
  readonly manifest: ManifestFormat;
  /** The options that take the next word as their value. */
  readonly valued: readonly string[];
  /** Whether a task of this name needs `run` before it. */
  readonly needsRun: (task: string) => boolean;
  /** It runs a dependency's program if there is no such task. */
  readonly runsPrograms?: boolean;
  readonly takesMany?: boolean;
}

const { raw } = String;
const words = (text: string): string[] => text.split(" ");

const PACKAGE: ManifestFormat = {
  kind: "script",
  names: ["package.json"],
  pattern: raw`package\.json`,
  read: readPackage,
};
const MAKEFILE: ManifestFormat = {
  kind: "target",
  names: words("Makefile GNUmakefile makefile"),
  pattern: raw`(?:GNUm|[Mm])akefile(?:\.[\w-]+)?|[^/]+\.(?:mk|make|mak)`,
  read: readMakefile,
};
const JUSTFILE: ManifestFormat = {
  kind: "target",
  names: words("justfile Justfile"),
  pattern: raw`\.?[Jj]ustfile|[^/]+\.just`,
  read: readJustfile,
};

const COMMON =
  "add audit bin cache ci config create dedupe dlx exec help i import info init install link list ls outdated pack patch publish rebuild remove rm unlink up update upgrade version why";

/** `own` are its commands besides the common ones. They win over a script of the same name. */
function packageManager(valued: string, own: string): TaskRunner {
  const commands = words(`${COMMON} ${own}`);
  return { manifest: PACKAGE, valued: words(valued), needsRun: (task) => commands.includes(task), runsPrograms: true };
}

export const TASK_RUNNERS: ReadonlyMap<string, TaskRunner> = new Map<string, TaskRunner>([
  [
    "npm",
    {
      manifest: PACKAGE,
      valued: words("-w --workspace --prefix -C"),
      needsRun: (task) => !words("test start stop restart").includes(task),
    },
  ],
  ["pnpm", packageManager("-F --filter -C --dir", "deploy doctor env fetch licenses prune root setup store")],
  ["yarn", packageManager("--cwd workspace", "check global node plugin set workspaces")],
  ["bun", packageManager("-F --filter --cwd", "build pm repl test x")],
  [
    "make",
    { manifest: MAKEFILE, valued: words("-C -f -I -o -W --directory --file"), needsRun: () => false, takesMany: true },
  ],
  ["just", { manifest: JUSTFILE, valued: words("-f -d --justfile --working-directory --set"), needsRun: () => false }],
]);

const FORMATS = Array.from(new Set(Array.from(TASK_RUNNERS.values(), ({ manifest }) => manifest)), (format) => ({
  ...format,
  path: new RegExp(`(?:^|/)(?:${format.pattern})$`),
}));
const ANY_MANIFEST = new RegExp(`(?:^|/)(?:${FORMATS.map(({ pattern }) => pattern).join("|")})$`);

function formatOf(path: string): ManifestFormat | undefined {
  const isManifest = ANY_MANIFEST.test(path) && !path.includes("node_modules/");
  return isManifest ? FORMATS.findLast((format) => format.path.test(path)) : undefined;
}

export function manifestKind(path: string): TaskKind | undefined {
  return formatOf(path)?.kind;
}

/** Nothing if it does not parse, for then it is not known which tasks it lacks. `isLenient` gives those that it shows. */
export function readManifest(path: string, bytes: Buffer | undefined, isLenient = false): Manifest | undefined {
  return bytes && bytes.length <= LIMITS.textSize.most ? formatOf(path)?.read(bytes.toString(), isLenient) : undefined;
}

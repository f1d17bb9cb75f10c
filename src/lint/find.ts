import { placeOfPath, startFolderOf } from "../agents/places";
import type { FoundFile } from "../agents/search";
import { TOOLS } from "../agents/tools";
import { attempt, ignoreErrors } from "../core/diagnostic";
import { groupBy } from "../core/lazy";
import { byBytes, joinPath } from "../core/paths";
import type { Location } from "../core/text/origin";
import type { Traced } from "../core/text/traced";
import type { Tree } from "../core/tree";

/** What the generators make. With no generator, it is empty. */
export interface Rendering {
  readonly paths: readonly string[];
  readonly folders: readonly string[];
  has(path: string): boolean;
  text(path: string): Traced | undefined;
  sourceOf(path: string): Location | undefined;
  /** The same value for the outputs of one source. */
  groupOf(path: string): unknown;
  hasOverrides(path: string): boolean;
}

/** A folder in which people start a tool, and the files that it finds from there. */
export interface StartFolder {
  readonly folder: string;
  readonly paths: readonly string[];
}

const TOOL_FOLDERS = Object.values(TOOLS).flatMap(({ folders }) => folders);
/** Nobody starts a tool among samples, which may well be faulty or unfinished on purpose. */
const SAMPLES =
  /(?:^|\/)_*(?:tests?|testdata|[\w-]*fixtures?|snapshots|examples?|samples?|templates?|vendor|third.party)_*(?:\/|$)/i;

/** A link has no text of its own, and the file that it leads to is judged where it lies. A tool's whole folder may be one. */
function isLinted({ path, through }: FoundFile): boolean {
  const folder = /(?:^|\/)(\.[^/]+)\//.exec(path)?.[1];
  return (
    (folder === undefined || TOOL_FOLDERS.includes(folder)) &&
    (through?.kind !== "link" || TOOL_FOLDERS.includes(through.path))
  );
}

/** The project's top, then each package that has tool files of its own. `found` are the hand-written files. */
export function startFolders(
  tree: Tree,
  rendering: Rendering,
  found: readonly FoundFile[],
): [StartFolder, ...StartFolder[]] {
  const written = found.flatMap((file) => (isLinted(file) ? [file.path] : [])).sort(byBytes);
  tree.expect(() => written);
  // Instructions in any visible folder are read from the top.
  const startOf = (path: string): string => (path.startsWith(".") || placeOfPath(path) ? "" : startFolderOf(path));
  const byFolder = groupBy([...rendering.paths, ...written], startOf);
  // A Claude Code plugin has files of the same names, with rules of their own.
  const isPackage = (folder: string): boolean =>
    !SAMPLES.test(folder) && !attempt(ignoreErrors, () => tree.kind(joinPath(folder, ".claude-plugin")));
  const packages = [...byFolder]
    .filter(([folder]) => folder !== "" && isPackage(folder))
    .map(([folder, paths]) => ({ folder, paths: paths.map((path) => path.slice(folder.length + 1)) }));
  return [{ folder: "", paths: byFolder.get("") ?? [] }, ...packages];
}

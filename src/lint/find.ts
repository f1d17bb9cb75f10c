import { placeOfPath, startFolderOf } from "../agents/places";
import { TOOLS } from "../agents/tools";
import { attempt, ignoreErrors } from "../core/diagnostic";
import { groupBy } from "../core/lazy";
import { byBytes, joinPath, nameOf } from "../core/paths";
import type { Location } from "../core/text/origin";
import type { Traced } from "../core/text/traced";
import { filesUnder, type Tree } from "../core/tree";
import { lintedPlace } from "./subject";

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
const LOADED_FOLDER = /^(?:agents?|skills?|commands?|rules|policies)(?:\/|$)/;
/** Nobody starts a tool among samples, which may well be faulty or unfinished on purpose. */
const SAMPLES =
  /(?:^|\/)_*(?:tests?|testdata|[\w-]*fixtures?|snapshots|examples?|samples?|templates?|vendor|third.party)_*(?:\/|$)/i;

function handWritten(tree: Tree): string[] {
  const under = (folder: string, enter: (path: string) => boolean): string[] =>
    attempt(ignoreErrors, () => filesUnder(tree, folder, enter)) ?? [];
  const toolFolders = new Set(TOOL_FOLDERS);
  const visible = under("", (path) => {
    const name = nameOf(path);
    if (TOOL_FOLDERS.includes(name)) toolFolders.add(path);
    return !name.startsWith(".") && name !== "node_modules";
  });
  const isLoaded = (path: string): boolean => LOADED_FOLDER.test(path) && nameOf(path) !== "node_modules";
  return [
    ...[...toolFolders].flatMap((folder) => under(folder, isLoaded).map((path) => `${folder}/${path}`)),
    ...visible.filter((path) => lintedPlace(nameOf(path))),
  ];
}

/** The project's top, then each package that has tool files of its own. `keep` gives the hand-written paths that count. */
export function startFolders(
  tree: Tree,
  rendering: Rendering,
  keep: (paths: readonly string[]) => readonly string[],
): [StartFolder, ...StartFolder[]] {
  const written = keep(handWritten(tree).filter((path) => !rendering.has(path))).toSorted(byBytes);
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

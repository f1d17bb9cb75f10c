import { MANIFEST } from "../agents/plugins";
import { attempt, ignoreErrors } from "../core/diagnostic";
import { ancestorsOf, climbsOut, folderOf, joinPath, normalisePath } from "../core/paths";
import type { Tree } from "../core/tree";
import { lostPathsIn } from "./kinds/path/lost-paths";
import type { Mention } from "./names/name";
import type { Place } from "./names/piece";
import type { SearchedRepository } from "./repository";

/** The folder that each of a tool's variables stands for, among those around a file. */
function isBase(base: NonNullable<Place["base"]>, folder: string, tree: Tree): boolean {
  const has = (path: string): boolean => attempt(ignoreErrors, () => tree.kind(joinPath(folder, path))) !== undefined;
  if (base === "plugin") return has(folderOf(MANIFEST));
  return base === "skill" ? /(?:^|\/)skills?\/[^/]+$/.test(folder) || has("SKILL.md") : !/(?:^|\/)\./.test(folder);
}

/** The folder of the plugin that a file is a part of. */
export function pluginAround(file: string, tree: Tree): string | undefined {
  return ancestorsOf(file).find((folder) => isBase("plugin", folder, tree));
}

/** Where a name in these files may be used from. A tool's variable leaves no choice. */
export function foldersFor(
  files: readonly string[],
  place: Place | undefined,
  tree: Tree,
): Pick<Mention, "folders" | "entered"> {
  const around = [...new Set(files.flatMap(ancestorsOf))];
  const { base, folders = [] } = place ?? {};
  const bases = base ? around.filter((folder) => isBase(base, folder, tree)) : [];
  const entered = folders
    .flatMap((folder) => (bases.length > 0 ? bases : around).map((start) => normalisePath(joinPath(start, folder))))
    .filter((folder) => !climbsOut(folder));
  return { entered, folders: [...new Set([...entered, ...(base && folders.length > 0 ? [] : around)])] };
}

/** Whether a command went to a folder that the repository has or had, to one beside it, or to one that we cannot tell. */
export function whereUsed(
  { name: { place }, entered }: Mention,
  repository: SearchedRepository,
): "inside" | "outside" | "unknown" {
  const paths = lostPathsIn(repository);
  if (!place || entered.some((folder) => folder === "" || paths.exists(folder) || paths.at(folder))) return "inside";
  return place.folders.length > 0 && place.folders.every(climbsOut) ? "outside" : "unknown";
}

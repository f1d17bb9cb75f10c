import { enforce } from "./limits";
import { byBytes, joinPath } from "./paths";
import type { Tree } from "./tree";

/** The regular files below `folder`, relative to it: depth first, names in byte order, links passed over. */
export function filesUnder(tree: Tree, folder: string, enter: (path: string) => boolean = () => true): string[] {
  const files: string[] = [];
  const visit = (below: string, depth: number): void => {
    const here = joinPath(folder, below);
    enforce("folderDepth", depth, () => ({ path: tree.label(here) }));
    const entries = tree.list(here);
    for (const name of entries.size > 1 ? [...entries.keys()].sort(byBytes) : entries.keys()) {
      const kind = entries.get(name);
      const path = joinPath(below, name);
      if (kind === "file") files.push(path);
      else if (kind === "folder" && enter(path)) visit(path, depth + 1);
    }
  };
  visit("", 0);
  return files;
}

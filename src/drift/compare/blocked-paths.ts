import { type Diagnostic, error } from "../../core/diagnostic";
import type { FileReport } from "../../core/findings/drift";
import { folderOf } from "../../core/paths";
import { filesUnder, type Tree } from "../../core/tree";

/** A missing output cannot be written where a folder is, or below a file, unless only orphans are in the way. */
export function blockedPaths(outputs: Tree, files: readonly FileReport[]): Diagnostic[] {
  const orphans = new Set(files.filter(({ status }) => status === "orphan").map(({ path }) => path));
  const remedy = "Move or delete it. If it is a link checked out as text, set core.symlinks.";
  return files.flatMap(({ path, status }) => {
    if (status !== "missing") return [];
    if (outputs.kind(path) === "folder") {
      const held = filesUnder(outputs, path);
      const isFreed = held.length > 0 && held.every((inner) => orphans.has(`${path}/${inner}`));
      return isFreed ? [] : [error("output-path", { path }, "is a folder, but a file is generated here", remedy)];
    }
    let above = folderOf(path);
    while (above !== "" && outputs.kind(above) === undefined) above = folderOf(above);
    const isFree = outputs.kind(above) !== "file" || orphans.has(above);
    return isFree ? [] : [error("output-path", { path: above }, `is a file, but ${path} needs a folder here`, remedy)];
  });
}

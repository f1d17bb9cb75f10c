import { folderOf } from "../core/paths";

const MOST_PATHSPECS = 256;

/** Git tries every pathspec on every file, so many files are asked for by their folders. */
export function fewPathspecs(paths: readonly string[]): string[] {
  let specs = [...new Set(paths)];
  for (let depth = 4; specs.length > MOST_PATHSPECS && depth >= 0; depth--) {
    specs = [...new Set(specs.map((path) => path.split("/").slice(0, depth).join("/")))];
  }
  return specs.map((path) => (path.includes("\n") ? folderOf(path.slice(0, path.indexOf("\n"))) : path) || ".");
}

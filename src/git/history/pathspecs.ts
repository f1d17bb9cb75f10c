import { folderOf } from "../../core/paths";

const MOST_PATHSPECS = 256;
/** Windows allows a call 32,767 characters in all. */
const MOST_CHARACTERS = 16_000;

/** Git tries every pathspec on every file, so many files are asked for by their folders. */
export function fewPathspecs(paths: readonly string[]): string[] {
  let specs = [...new Set(paths)];
  const isTooMuch = (): boolean => specs.length > MOST_PATHSPECS || specs.join('" "').length > MOST_CHARACTERS;
  for (let depth = 4; isTooMuch() && depth >= 0; depth--) {
    specs = [...new Set(specs.map((path) => path.split("/").slice(0, depth).join("/")))];
  }
  return specs.map((path) => (path.includes("\n") ? folderOf(path.slice(0, path.indexOf("\n"))) : path) || ".");
}

import { extensionOf } from "../../core/paths";
import { splitLines } from "../../core/text/diff";

const ESCAPE_OR_BREAK = /\\[\\n]|\n/g;

/** A file's lines as its author sees them: in TOML, a body that became one string still has its own lines. */
export function logicalLines(path: string, text: string): string[] {
  if (extensionOf(path) !== ".toml") return splitLines(text);
  const lines: string[] = [];
  let at = 0;
  for (const { 0: found, index } of text.matchAll(ESCAPE_OR_BREAK)) {
    if (found !== "\\\\") lines.push(text.slice(at, (at = index + found.length)));
  }
  return at < text.length ? [...lines, text.slice(at)] : lines;
}

/** Without the line end, real or escaped. */
export function withoutLineEnd(line: string): string {
  const ending = ["\r\n", "\n", "\\r\\n", "\\n"].find((each) => line.endsWith(each)) ?? "";
  return line.slice(0, line.length - ending.length);
}

/** Where each line starts, and then where the last one ends. */
export function offsetsOf(lines: readonly string[]): number[] {
  let offset = 0;
  return [0, ...lines.map((line) => (offset += line.length))];
}

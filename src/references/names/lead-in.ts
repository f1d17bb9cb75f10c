import { normalisePath } from "../../core/paths";
import { trimTrailing } from "../../core/text/encoding";
import { lineAt, lineOrigin, type Origin } from "../../core/text/origin";
import type { Mention } from "./name";

const FOLDER_SAID = /\b(?:in|inside|from|within|under) (?:the )?\**`([\w@./-]+)`/gi;
const FOLDER_NEAR = /\b(?:in|inside|from|within|under|to) (?:the )?[`*]*([\w@./-]+)/gi;
const FENCE = /^\s*(?:```|~~~)/;
const IN_LIST = /^(?:\s|$|[-*+]\s|\d+[.)]\s)/;
const MOST_LINES = 40;
const LONGEST_LINE = 2000;

/** The line of a place, with so many above it. */
export function linesUpTo({ source, start }: Origin, above: number): string {
  const line = lineAt(source, start);
  return source.text.slice(lineOrigin(source, Math.max(1, line - above)).start, lineOrigin(source, line).end);
}

/** The line that introduces the list or the fence which the first of these lines is in. They go upwards. */
function leadInOf(lines: readonly string[], isInFence: boolean): string {
  const opening = isInFence ? lines.findIndex((line) => FENCE.test(line)) : -1;
  const lead = lines.slice(opening + 1).find((line) => (opening === -1 ? !IN_LIST.test(line) : line.trim() !== ""));
  return lead !== lines[0] && lead && /:\**\s*$/.test(lead) ? lead : "";
}

/** The folders that words put a name in, as "In `web`:" does: earlier on its line, or just before its list or fence. A `cd` wins over them. */
export function foldersSaid({ name, origin: { source, start } }: Mention): string[] {
  if (name.place?.folders.some(Boolean)) return [];
  const line = lineAt(source, start);
  const lines = Array.from({ length: Math.min(line, MOST_LINES) }, (_, above) => {
    const { start: from, end } = lineOrigin(source, line - above);
    return source.text.slice(from, Math.min(above === 0 ? start + 1 : end, from + LONGEST_LINE));
  });
  const text = `${leadInOf(lines, name.passage?.start === name.passage?.end)}\n${lines[0]}`;
  return Array.from(text.matchAll(FOLDER_SAID), ([, folder = ""]) => normalisePath(folder));
}

/** A looser reading: any word after "in" or its like, on the line or just above. */
export function foldersNear(origin: Origin): string[] {
  const text = linesUpTo(origin, 2).slice(-LONGEST_LINE);
  return Array.from(text.matchAll(FOLDER_NEAR), ([, folder = ""]) => normalisePath(trimTrailing(folder, ".")));
}

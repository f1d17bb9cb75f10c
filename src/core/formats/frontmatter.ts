import { BOM } from "../text/encoding";
import type { Range } from "./locate";

export interface FrontmatterLayout {
  /** What follows the opening dashes, such as `yaml`. */
  readonly label: string;
  readonly opening: Range;
  readonly block: Range;
  readonly closing: Range;
  readonly bodyStart: number;
}

/** Finds a frontmatter block the way gray-matter does, which Agloom and several agent tools use. */
export function findFrontmatter(text: string): FrontmatterLayout | undefined {
  const start = text.startsWith(BOM) ? 1 : 0;
  if (!text.startsWith("---", start) || text[start + 3] === "-") return undefined;
  const orEnd = (offset: number): number => (offset === -1 ? text.length : offset);
  const lineEnd = orEnd(text.indexOf("\n", start));
  const blockStart = Math.min(lineEnd + 1, text.length);
  const blockEnd = Math.min(orEnd(text.indexOf("\n---", lineEnd)) + 1, text.length);
  let bodyStart = Math.min(blockEnd + 3, text.length);
  if (text[bodyStart] === "\r") bodyStart++;
  if (text[bodyStart] === "\n") bodyStart++;
  return {
    label: text.slice(start + 3, lineEnd).trim(),
    opening: [start, blockStart],
    block: [blockStart, blockEnd],
    closing: [blockEnd, bodyStart],
    bodyStart,
  };
}

import type { Traced } from "../../core/text/traced";
import type { Passage, ProsePiece } from "./piece";

const BOLD = /\*\*(?=\S)([^*\n]{1,100})\*\*/g;

/** A stretch of a page's running text. */
export function partOf(
  { text, page }: ProsePiece,
  start: number,
  length: number,
): { written: Traced; passage: Passage } {
  return { written: text.slice(start, start + length), passage: { page, start, end: start + length } };
}

export function boldIn(piece: ProsePiece): ReturnType<typeof partOf>[] {
  return Array.from(piece.words.matchAll(BOLD), ({ 1: bold = "", index }) => partOf(piece, index + 2, bold.length));
}

/** Its line, as far as that is near: up to the passage, and after it. */
export function around({ page, start, end }: Passage): [before: string, after: string] {
  return [
    page
      .slice(Math.max(0, start - 200), start)
      .split("\n")
      .at(-1) ?? "",
    page.slice(end, end + 200).split("\n", 1)[0] ?? "",
  ];
}

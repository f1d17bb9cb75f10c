import { groupBy } from "../../core/lazy";
import { trimTrailing } from "../../core/text/encoding";
import type { Block, Piece } from "./piece";

interface Words {
  /** Whether a command climbs up from a folder that it went to. */
  readonly climbs: boolean;
  /** How often a path stands in it, also where it is no claim, as after `rm`. */
  readonly count: (path: string) => number;
}

const KNOWN = new WeakMap<Block, Words>();

/** Marks pieces that belong together. */
export function asBlock(pieces: readonly Piece[]): Piece[] {
  const block = { pieces };
  return pieces.map((piece) => ({ ...piece, block }));
}

function wordsOf(piece: Piece): string[] {
  const all = piece.style === "command" ? [piece.program, ...piece.args] : piece.style === "entry" ? [] : [piece.text];
  return all.map(({ text }) => trimTrailing(text.replace(/^-[^=]*=/, ""), "/"));
}

export function wordsIn(block: Block): Words {
  let words = KNOWN.get(block);
  if (!words) {
    const byText = groupBy(block.pieces.flatMap(wordsOf), (word) => word);
    const climbs = block.pieces.some(
      (piece) => piece.place && wordsOf(piece).some((word) => /^\.\.(?:\/|$)/.test(word)),
    );
    KNOWN.set(block, (words = { climbs, count: (path) => byText.get(path)?.length ?? 0 }));
  }
  return words;
}

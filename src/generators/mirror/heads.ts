import { type Content, losslessContent, textOf } from "../../core/content";
import { fail, Problem, warning } from "../../core/diagnostic";
import { findFrontmatter } from "../../core/formats/frontmatter";
import type { Range } from "../../core/formats/locate";
import type { RenderMode } from "../../core/generator";
import { isMarkdown } from "../../core/paths";
import { CONFLICT_RULE, conflictSides, findConflict } from "../../core/text/conflicts";
import { splitLines } from "../../core/text/diff";
import { BOM } from "../../core/text/encoding";
import { Traced } from "../../core/text/traced";
import type { Pair } from "./pairs";

// A file's head is its own, and only what follows is shared: the text up to the `after` line, or else the frontmatter.

/** The start of the first line that is the marker, and the start of the next. */
export function findMarker(text: string, marker: string): Range | undefined {
  let at = 0;
  for (const line of splitLines(text)) {
    if (line.trim() === marker) return [at, at + line.length];
    at += line.length;
  }
  return undefined;
}

export function hasOwnHead({ from, mirror }: Pair): boolean {
  return mirror.after !== undefined || (mirror.keepsFrontmatter && isMarkdown(from));
}

function headEndIn(text: string, { mirror: { after } }: Pair): number | undefined {
  if (after !== undefined) return findMarker(text, after)?.[1];
  const head = findFrontmatter(text);
  if (!head) return undefined;
  // Rules around prose are no frontmatter, and neither is a longer run of dashes.
  const [closing] = /^---[ \t]*(?:\r?\n|$)/.exec(text.slice(head.closing[0])) ?? [];
  const hasKeys = /^\s*$|^[\w"'-]+\s*:/m.test(text.slice(...head.block).trim());
  return closing !== undefined && hasKeys ? head.closing[0] + closing.length : undefined;
}

/** Nothing if a merge has left it open which head that is. */
function headOf(previous: Content, pair: Pair): Traced | "none" | undefined {
  const text = textOf(previous);
  const sides = findConflict(text, "anywhere") === undefined ? [text] : conflictSides(text);
  const [head, other] = new Set(sides.map((side) => side.slice(0, headEndIn(side, pair) ?? 0)));
  if (head === undefined || other !== undefined) return undefined;
  return head === "" ? "none" : text.startsWith(head) ? previous.traced().slice(0, head.length) : Traced.plain(head);
}

/** The copy's own head with the original's shared text. A new copy starts at the `after` line, or with the original's frontmatter. */
export function withOwnHead(pair: Pair, original: Content, previous: Content | undefined, mode: RenderMode): Content {
  const { from, to, mirror } = pair;
  const text = original.traced();
  const [start, end] =
    mirror.after === undefined
      ? [0, headEndIn(text.text, pair) ?? (text.text.startsWith(BOM) ? 1 : 0)]
      : (findMarker(text.text, mirror.after) ??
        fail(
          "mirror",
          mirror.at(),
          `${from} has no line "${mirror.after}"`,
          "Add that line above the text that is shared.",
        ));
  const own = previous ? headOf(previous, pair) : "none";
  if (own === undefined && mode === "preserving") {
    const remedy = "Resolve that part by hand, keeping what you need of each side, and run again.";
    throw new Problem(warning(CONFLICT_RULE, { path: to }, "has a merge conflict in the part that is its own", remedy));
  }
  const staysBare = previous !== undefined && mirror.after === undefined && end > 1;
  const head = own === undefined || own === "none" ? text.slice(staysBare ? end : start, end) : own;
  const gap =
    head.text === "" || head.text === BOM || head.text.endsWith("\n") || end === text.text.length
      ? []
      : [Traced.plain("\n")];
  return { ...losslessContent(Traced.join([head, ...gap, text.slice(end)])), shared: true };
}

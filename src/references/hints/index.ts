import { placeAtAnyDepth } from "../../agents/places";
import { groupBy } from "../../core/lazy";
import type { Hint } from "../../core/report";
import type { Source } from "../../core/text/origin";
import { type ChangedText, evidenceIn } from "./evidence";
import { termsOf } from "./terms";

/** A text that people edit, and the agent file that it is or gives. */
export interface HintedPage {
  readonly file: string;
  readonly source: Source;
  /** Whether a line is the change's own, or has a finding. */
  readonly isSettled: (line: number, text: string) => boolean;
}

export const MOST_HINTS = 3;
const MOST_LINES = 10;
const LEAST_SCORE = 2.25;
const STARTS_ITEM = /^\s*(?:[-*+]\s|\d+[.)]\s|[#|]|```|$)/;

/** The paragraph or list item around a line, as far as a hint may reach. */
function blockAround(lines: readonly string[], at: number): { line: number; endLine: number } {
  const isStart = (index: number): boolean =>
    STARTS_ITEM.test(lines[index] ?? "") || /^\s*(?:#|```|$)/.test(lines[index - 1] ?? "");
  let [first, end] = [at, at + 1];
  while (!isStart(first) && at - first < MOST_LINES / 2) first--;
  while (!isStart(end) && end - first < MOST_LINES) end++;
  return { line: first + 1, endLine: end };
}

/** The few lines that share the rarest words with what a change removed. No rule can judge them, and most are chance. */
export function hintsOn(pages: readonly HintedPage[], changes: readonly ChangedText[]): Hint[] {
  const all = pages.flatMap((page) => {
    const lines = page.source.text.split("\n");
    return lines.map((text, at) => ({ page, lines, at, text, terms: [...termsOf(text)] }));
  });
  const holders = new Map<string, number>();
  for (const { terms } of all) for (const term of terms) holders.set(term, (holders.get(term) ?? 0) + 1);
  const evidence = evidenceIn(changes, (term) => holders.has(term));

  const scored = all.flatMap(({ page, lines, at, text, terms }) => {
    const own = terms.filter((term) => evidence.has(term));
    if (own.length === 0 || page.isSettled(at + 1, text)) return [];
    const code =
      text
        .match(/`[^`]*`/g)
        ?.join(" ")
        .toLowerCase() ?? "";
    const weigh = (term: string): number =>
      (evidence.get(term) ?? 0) /
      Math.sqrt(holders.get(term) ?? 1) /
      (/^[a-z]+$/.test(term) && !code.includes(term) ? 2 : 1);
    const words = own.sort((a, b) => weigh(b) - weigh(a)).slice(0, 2);
    const isMain = placeAtAnyDepth(page.file)?.role === "instructions";
    const score = words.reduce((sum, term) => sum + weigh(term), 0) / (isMain ? 1 : 2);
    return score > LEAST_SCORE
      ? [
          {
            score,
            hint: {
              path: page.source.path,
              ...blockAround(lines, at),
              words,
            },
          },
        ]
      : [];
  });
  const byBlock = groupBy(
    scored.sort((a, b) => b.score - a.score),
    ({ hint }) => `${hint.path} ${hint.line}`,
  );
  return [...byBlock.values()].slice(0, MOST_HINTS).flatMap(([best]) => best?.hint ?? []);
}

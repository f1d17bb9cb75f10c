import type { Mention } from "../names/name";
import type { Passage } from "../names/piece";

/** Stands for a code span or a link's address, whose words are not the sentence's. */
export const CODE = "\u2423";
const REACH = 300;
/** The spans that stand in one list with a name, or in brackets after it. What follows them is said of it too. */
const ALONGSIDE = new RegExp(String.raw`^(?:\s*\(${CODE}\)|[\s,/]*(?:and |or )?${CODE})+`);

const SENTENCE_END = /(?<!\b(?:e\.g|i\.e|vs|z\. ?B|p\. ?ex))[.!?;]\s|[|。]/gi;
const NEW_BLOCK = /^\s*(?:[-*+]\s|\d+[.)]\s|[#|>]|$)/;

/** The plain words on both sides of a name. */
export interface Sentence {
  readonly before: string;
  readonly after: string;
}

export function pastSpans(after: string): string {
  return after.replace(ALONGSIDE, "");
}

/** What follows the last match of a global pattern. */
export function afterLast(text: string, pattern: RegExp): string | undefined {
  const found = [...text.matchAll(pattern)].at(-1);
  return found && text.slice(found.index + found[0].length);
}

function withoutMarkup(text: string): string {
  return text
    .replace(/`[^`]*`|\]\([^)]*\)/g, CODE)
    .replace(/[[*]|\b__?|__?\b/g, "")
    .replaceAll("’", "'");
}

export function lastSentenceOf(text: string): string {
  const words = withoutMarkup(text);
  return afterLast(words, SENTENCE_END) ?? words;
}

/** The last line, with those before it that only break the same paragraph. */
function wrappedLine(lines: readonly string[]): string {
  let from = lines.length - 1;
  const isOpen = (line = ""): boolean => !/^\s*(?:[#|]|$)|[`:]\s*$/.test(line);
  while (from > 0 && (lines[from] === "" || !NEW_BLOCK.test(lines[from] ?? "")) && isOpen(lines[from - 1])) from--;
  return lines.slice(from).join(" ");
}

/** The lines that are near, the last of them up to the passage. */
export function linesBefore({ page, start }: Passage): string[] {
  return page.slice(Math.max(0, start - REACH), start).split("\n");
}

export function sentenceAround(passage: Passage): Sentence {
  const [rest = ""] = passage.page.slice(passage.end, passage.end + REACH).split("\n");
  const [after = ""] = withoutMarkup(rest).split(SENTENCE_END);
  return { before: lastSentenceOf(wrappedLine(linesBefore(passage))), after };
}

/** The rest of a name's line, up to and with the next code span that is not alongside it. In a fence, that is the rest of its command and a comment. */
export function wordsAfter({ name: { passage }, origin }: Mention): string {
  const [text, end] =
    passage && passage.end > passage.start ? [passage.page, passage.end] : [origin.source.text, origin.end];
  const words = pastSpans(withoutMarkup(text.slice(end, end + REACH).split(/[\r\n]/, 1)[0] ?? ""));
  return words.slice(0, words.indexOf(CODE) + 1 || undefined);
}

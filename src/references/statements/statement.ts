import { withoutOurComments } from "../../core/text/comments";
import { trimTrailing } from "../../core/text/encoding";
import type { Origin } from "../../core/text/origin";
import { distance } from "../../core/text/wording";

/** How an earlier text made a statement: in the `same` words, whatever their layout, or in most of them. */
export type Standing = "same" | "reworded";

/** The words around a name: in its line, its paragraph and its sentence. */
interface Wording {
  readonly line: readonly string[];
  readonly paragraph: readonly string[];
  readonly sentence: readonly string[];
}

/** In a wording, these stand for the name itself, and for another name, which may have been mended since. */
const [NAME, OTHER] = ["\u2400", "\u2401"];
const WORD = /[\p{L}\p{N}\p{M}_\u2400\u2401][\p{L}\p{N}\p{M}_\u2400\u2401./\\:@%#-]*/gu;
const NUMBERING = /^[\s>#*+-]*(?:step |phase )?\d+(?:\.\d+)*(?:[.):]\**\s|(?<=\.\d+)\s)/gim;
const LINE_END = /\r\n?|\n/;
/** A line that does not go on with the paragraph above it, and one that the next cannot go on with. */
const STARTS_BLOCK = /^[ \t>]*(?:[-*+]\s|\d+[.)]\s|[#|]|```|~~~|$)/;
const ENDS_BLOCK = /^[ \t>]*(?:[#|]|```|~~~|$)/;
const SENTENCE_END = /[.!?。](?:\s|$)/;
/** A line that has gained one of these is about the removal. */
const ON_REMOVAL =
  /^(?:no|not|never|don|t|longer|was|were|used|old|former(?:ly)?|previous(?:ly)?|before|once|legacy|deprecated|obsolete|removed|deleted|dropped|gone|moved|renamed|replace[sd]|instead|avoid|until|will|planned|create)$/;
const REACH = 800;
const MOST_WORDS = 40;
/** Of the places at which one text has one name, this many are looked at. */
const MOST_PLACES = 2000;
const LEAST_SHARED = 0.6;
const MOST_TYPOS = 2;

function wordsOf(text: string): string[] {
  const words = withoutOurComments(text).replace(NUMBERING, " ").toLowerCase().match(WORD) ?? [];
  return words.map((word) => (word.includes(OTHER) && !word.includes(NAME) ? OTHER : trimTrailing(word, "./:-")));
}

function nearestWords(before: string, after: string): string[] {
  const words = wordsOf(`${before}${NAME} ${after}`);
  const at = words.findIndex((word) => word.includes(NAME));
  return words.slice(Math.max(0, at - MOST_WORDS), at + MOST_WORDS);
}

function wordingOf(before: string, after: string): Wording {
  const [above, below] = [before.split(LINE_END), after.split(LINE_END)];
  const [head = "", tail = ""] = [above.pop(), below.shift()];
  const lines = [...above, head + NAME + tail, ...below];
  const isBreak = (at: number): boolean => STARTS_BLOCK.test(lines[at] ?? "") || ENDS_BLOCK.test(lines[at - 1] ?? "");
  let [first, end] = [above.length, above.length + 1];
  while (!isBreak(first)) first--;
  while (!isBreak(end)) end++;
  const [start, rest] = [
    [...above.slice(first), head].join("\n"),
    [tail, ...lines.slice(above.length + 1, end)].join("\n"),
  ];
  const line = nearestWords(head, tail);
  return {
    line,
    paragraph: end - first === 1 ? line : nearestWords(start, rest),
    sentence: nearestWords(start.split(SENTENCE_END).at(-1) ?? "", rest.split(SENTENCE_END, 1)[0] ?? ""),
  };
}

/** What a text says around each place at which it has the name, and not just a longer one. */
export function wordingsIn(text: string, name: string): Wording[] {
  const found = new Map<string, Wording>();
  let count = 0;
  for (let at = text.indexOf(name); at !== -1 && count++ < MOST_PLACES; at = text.indexOf(name, at + name.length)) {
    const [before, after] = [
      text.slice(Math.max(0, at - REACH), at),
      text.slice(at + name.length, at + name.length + REACH),
    ];
    if (/^[^\W_]/.test(after) && /\w$/.test(name)) continue;
    const wording = wordingOf(before, after);
    found.set(JSON.stringify(wording), wording);
  }
  return [...found.values()];
}

/** Another name may be a part of the name's own word, as a page is of `page.md#heading`. */
function fits(word: string, earlier = ""): boolean {
  if (word === OTHER || word === earlier) return true;
  const [[head = "", tail = ""], [before = "", after]] = [word.split(NAME), earlier.split(NAME)];
  const isSide = (now: string, then: string): boolean => now === then || (now.includes(OTHER) && then !== "");
  return word.includes(NAME) && after !== undefined && isSide(head, before) && isSide(tail, after);
}

function isSame(now: readonly string[], then: readonly string[]): boolean {
  return now.length === then.length && now.every((word, at) => fits(word, then[at]));
}

function isTypo(a: string, b: string): boolean {
  return (
    a.length > 3 &&
    a.length < 200 &&
    Math.abs(a.length - b.length) < 2 &&
    (a[0] === b[0] || a.at(-1) === b.at(-1)) &&
    distance(a, b) < 2
  );
}

function isAlike(now: readonly string[], then: readonly string[]): boolean {
  // The name may be the end of a longer one.
  if (!then.some((word) => word.includes(NAME) && now.some((each) => each !== OTHER && fits(each, word)))) return false;
  const left = then.filter((word) => !word.includes(NAME));
  const own = now.filter((word) => !word.includes(NAME) && word !== OTHER);
  const size = Math.max(own.length, left.length - (now.length - 1 - own.length));
  const take = (isMatch: (other: string) => boolean): boolean => {
    const at = left.findIndex(isMatch);
    return at !== -1 && left.splice(at, 1).length > 0;
  };
  const added = own.filter((word) => !take((other) => other === word));
  const lacking = Math.floor(size * LEAST_SHARED) + 1 - (own.length - added.length);
  return (
    lacking <= 0 ||
    (lacking <= MOST_TYPOS && added.filter((word) => take((other) => isTypo(word, other))).length >= lacking)
  );
}

/** A name with the words around it. */
export class Statement {
  /** As its source spells it. */
  readonly name: string;
  private readonly wording: Wording;

  /** `others` are the other names on its line. Mending one of those does not make it a new statement. */
  constructor({ source: { text }, start, end }: Origin, others: readonly Origin[]) {
    const part = (from: number, to: number): string =>
      others.reduce(
        (masked, other) =>
          other.start < from || other.end > to
            ? masked
            : masked.slice(0, other.start - from) +
              text
                .slice(other.start, other.end)
                .replace(/[\p{L}\p{N}\p{M}_]/gu, (letter) => OTHER.repeat(letter.length)) +
              masked.slice(other.end - from),
        text.slice(from, to),
      );
    this.name = text.slice(start, end);
    this.wording = wordingOf(part(Math.max(0, start - REACH), start), part(end, end + REACH));
  }

  standingAmong(earlier: readonly Wording[]): Standing | undefined {
    const { line, paragraph, sentence } = this.wording;
    if (earlier.some((then) => isSame(line, then.line) || isSame(paragraph, then.paragraph))) return "same";
    const isReworded = (then: Wording): boolean =>
      (isAlike(line, then.line) || isAlike(sentence, then.sentence)) &&
      ![...line, ...sentence].some((word) => ON_REMOVAL.test(word) && !then.paragraph.includes(word));
    return earlier.some(isReworded) ? "reworded" : undefined;
  }
}

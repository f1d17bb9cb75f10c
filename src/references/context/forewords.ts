import { rememberingLast } from "../../core/lazy";
import type { Mention } from "../names/name";
import { ENDS_IN_COLON, ITEM, type Paragraph, paragraphsOver } from "./layout";

export const SENTENCE_END = /[.;]\s/;
export const FOLDER_SAID = /\b(?:in|inside|from|within|under|relative to) (?:the )?\**`([\w@./-]+)`/gi;
/** Not "the root layout". */
export const AT_ROOT =
  /(?<!\b(?:not|never|than) )\b(?:from|at|in) the (?:[\w'’]+ )?root(?: folder| directory| of the repo(?:sitory)?)?(?! ?(?!run\b)[\w`])/i;
const ON_ALL = /\b(?:all|these|following|below|everything)\b/i;
const ON_WHAT_FOLLOWS = /\b(?:these|following|below|commands|scripts|paths|everything)\b|^\W*run (?:from|in)\b/i;
const ON_PLACE = /\b(?:runs?|executed?|relative to)\b/i;
const NAMES_PLACE = /\b(?:in|inside|from|within|under|to) \S/i;
/** It says where not, or adds when. */
const ASIDE = /(?:\b(?:never|not|\w+n't)|(?<=\w,? )(?:after|before|when|whenever|if|unless))\b[^,]*/gi;

/** A sentence that may place all that follows it, as "Run these from `web`." does. */
interface Foreword {
  readonly words: string;
  /** It is sure to reach as far as the mention. */
  readonly reaches: boolean;
}

function isForeword(sentence: string): boolean {
  const words = sentence.replace(/`[^`]*`/g, "`");
  return ON_WHAT_FOLLOWS.test(words) && ON_PLACE.test(words);
}

function forewordsIn({ text, isInOwnSection }: Paragraph): Foreword[] {
  if (text.startsWith("#")) return AT_ROOT.test(text) ? [{ words: text, reaches: true }] : [];
  const [isItem, all] = [ITEM.test(text), text.replace(ITEM, "")];
  // An item that opens with code speaks of that code alone.
  if (!ON_PLACE.test(all) || (isItem && /^\W*`/.test(all))) return [];
  // One with a colon is for what it introduces.
  const reaches = (words: string): boolean =>
    isItem ? ON_ALL.test(words) && !ENDS_IN_COLON.test(words) : isInOwnSection || !ENDS_IN_COLON.test(words);
  return all
    .split(SENTENCE_END)
    .filter(isForeword)
    .map((words) => ({ words, reaches: reaches(words) }))
    .reverse();
}

/** The nearest first. */
export const forewordsOf = rememberingLast((mention: Mention): Foreword[] =>
  paragraphsOver(mention).flatMap(forewordsIn),
);

/** What the nearest of them that names a place says of it, unless that is the top. A folder in a code span counts before any plain word. */
export function placingWords(mention: Mention): string {
  const placing = forewordsOf(mention)
    .flatMap(({ words, reaches }) => (reaches ? words.replace(ASIDE, "") : []))
    .filter((words) => NAMES_PLACE.test(words));
  const hasFolder = (words: string): boolean => words.search(FOLDER_SAID) !== -1;
  const sinceRoot = placing.slice(0, placing.findIndex((words) => AT_ROOT.test(words) && !hasFolder(words)) >>> 0);
  return sinceRoot.find(hasFolder) ?? sinceRoot[0] ?? "";
}

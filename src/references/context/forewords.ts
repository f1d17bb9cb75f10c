import type { Mention } from "../names/name";
import { ITEM, paragraphsOver } from "./layout";

export const SENTENCE_END = /[.;]\s/;
export const FOLDER_SAID = /\b(?:in|inside|from|within|under|relative to) (?:the )?\**`([\w@./-]+)`/gi;
/** Not "the root layout". */
export const AT_ROOT =
  /(?<!\b(?:not|never|than) )\b(?:from|at|in) the (?:[\w'’]+ )?root(?: folder| directory| of the repo(?:sitory)?)?(?! ?(?!(?:run|use|with|and|or|to|before|after|instead|only|first)\b)[\w`])/i;
const ON_WHAT_FOLLOWS = /\b(?:these|following|below|commands|scripts|paths|everything)\b|^\W*run (?:from|in)\b/i;
const ON_PLACE = /\b(?:runs?|executed?|relative)\b/i;
const NAMES_PLACE = /\b(?:in|inside|from|within|under|to) \S/i;
/** It says when, or where not. */
const ASIDE = /\b(?:after|before|when|whenever|if|unless|never|not|\w+n't)\b[^,]*/gi;

function isForeword(sentence: string): boolean {
  const words = sentence.replace(/`[^`]*`/g, "`");
  return ON_WHAT_FOLLOWS.test(words) && ON_PLACE.test(words);
}

/** An item that opens with code speaks of that code alone. */
function sentencesOf(paragraph: string): string[] {
  const words = paragraph.replace(ITEM, "");
  return words !== paragraph && /^\W*`/.test(words) ? [] : words.split(SENTENCE_END).reverse();
}

/** The sentences above it that may place all that follows, as "Run these from `web`." does, back to one that names the top. */
export function forewordsOf(mention: Mention): string[] {
  const all = paragraphsOver(mention).flatMap(sentencesOf).filter(isForeword);
  return all.slice(0, all.findIndex((each) => AT_ROOT.test(each)) + 1 || undefined);
}

/** What the nearest of them that names a place says of it. A folder in a code span counts before any plain word. */
export function placingWords(mention: Mention): string {
  const placing = forewordsOf(mention)
    .filter((each) => !AT_ROOT.test(each))
    .map((each) => each.replace(ASIDE, ""))
    .filter((each) => NAMES_PLACE.test(each));
  return placing.find((each) => each.search(FOLDER_SAID) !== -1) ?? placing[0] ?? "";
}

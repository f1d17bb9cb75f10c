const WORD = /[a-z][a-z\d]*(?:[-_][a-z\d]+)*|\d+(?:\.\d+)*/g;
const STOP_WORDS = new Set(
  `a an and any are as at be but by can do does for from has have if in into is it its may must no not of on one only or
  should so than that the their them then there these they this to use used uses using was we when which will with you your
  all also always never run see const let var return import export function func fn def class public private true false
  null nil new else self string int`.split(/\s+/),
);
const LONGEST_LINE = 1000;

/** A line's lower-cased words and dotted numbers, and each adjacent pair of them. */
export function termsOf(line: string): Set<string> {
  const words = (line.slice(0, LONGEST_LINE).toLowerCase().match(WORD) ?? []).filter((word) => !STOP_WORDS.has(word));
  const pairs = words.slice(1).map((word, at) => `${words[at]} ${word}`);
  return new Set([...words.filter((word) => word.length > 1), ...pairs]);
}

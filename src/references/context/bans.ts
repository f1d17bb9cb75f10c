import { introductionsOf } from "./lead-in";
import type { Mention } from "../names/name";
import { afterLast, lastSentenceOf, type Sentence, sentenceAround } from "./sentence";

const { raw } = String;
const NOT = raw`\b(?:never|not|\w+n't|cannot|stop|no longer)`;
const USE = raw`(?:us(?:e|ing)|run(?:ning)?|invok(?:e|ing)|execut(?:e|ing)|write|(?:call|add|import|install|rely|depend)(?:ing)?)`;
const SIGN = "[❌🚫⛔✗✘]";
const LABEL = raw`^[\W\d]*(?:bad|wrong|incorrect|don'?ts?|do not|never|discouraged|deprecated|banned|forbidden)(?: examples?| patterns?)?\s*(?::|$)`;

const BAN = new RegExp(raw`${NOT}(?: ever| \w+ly)? ${USE}\b|(?<!\bto )\bavoid\b|${SIGN}|${LABEL}`, "giu");
/** After one of these comes what to use instead, where the ban holds, or another clause. */
const TURN =
  /(?<!-)\b(?:use|run|call|prefer|see|instead|but|outside|except|unless|without|before|after|in|with|than|via|through|by|for|because|when|if)\b|[✅→—–(]|\S - |[,:] (?!and |or )[a-z]/iu;
const BAN_AFTER = new RegExp(
  raw`^\W*(?:(?:\w+ ){0,2}${NOT} (?:to )?(?:be (?:used|run|called|imported)|${USE}(?: it| this| directly)*\W*$)|(?:is |are )?(?:deprecated|forbidden|banned)\b)|^\s*${SIGN}`,
  "iu",
);

function endsInBan(words: string): boolean {
  const rest = afterLast(words, BAN);
  return rest !== undefined && !TURN.test(rest);
}

/** Whether the sentence tells people not to use the name in it. */
export function isBan({ before, after }: Sentence): boolean {
  return endsInBan(before) || BAN_AFTER.test(after);
}

/** Whether the name is one of those that a line above it bans, as "Do not use these:" does. */
export function isUnderBan(mention: Mention): boolean {
  const { passage } = mention.name;
  if (passage && TURN.test(sentenceAround(passage).before)) return false;
  return introductionsOf(mention).some((line) => endsInBan(lastSentenceOf(line.trimEnd())));
}

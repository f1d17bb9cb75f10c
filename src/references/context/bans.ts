import { introductionsOf } from "./lead-in";
import type { Mention } from "../names/name";
import { afterLast, CODE, lastSentenceOf, pastSpans, type Sentence, sentenceAround, wordsAfter } from "./sentence";

const { raw } = String;
const NOT = raw`\b(?:never|not|\w+n't|cannot|stop|no longer)`;
const USE = raw`(?:us(?:e|ing)|run(?:ning)?|invok(?:e|ing)|execut(?:e|ing)|write|(?:call|add|import|install|rely|depend)(?:ing)?)`;
const BE_USED = "be (?:used|run|called|imported)";
const SIGN = "[❌🚫⛔✗✘]";
const OUT_OF_USE = "(?:deprecated|discouraged|forbidden|banned|prohibited|obsolete)";
const LABEL = raw`^[\W\d]*(?:bad|wrong|incorrect|don'?ts?|do not|never|${OUT_OF_USE})(?: examples?| patterns?)?\s*(?::|$)`;
const AVOID = raw`(?<!\bto )\bavoid\b|\bavoid(?=\s*(?::|$))`;
const MARKS = raw`[^\w${CODE}]*`;

const BAN = new RegExp(
  raw`(?!(?:not|\w+n't) running)${NOT}(?: ever| \w+ly)? ${USE}\b|${AVOID}|${SIGN}|${LABEL}`,
  "giu",
);
const BAN_AFTER = new RegExp(
  raw`^${MARKS}(?:(?:\w+ ){0,2}${NOT} (?:to )?(?:${BE_USED}|${USE}(?: it| this| directly)*${MARKS}$)|(?:is |are )?${OUT_OF_USE}\b)|^\s*${SIGN}`,
  "iu",
);
const LIKE_BAN = new RegExp(raw`${BAN.source}|\b${OUT_OF_USE}\b|\banti-?patterns?\b`, "giu");
const LIKE_BAN_AFTER = new RegExp(
  raw`${NOT} (?:to )?(?:${BE_USED}|${USE}(?: it\b| this\b| them\b|[.;!)]|\s*$))|\b(?:is|are) (?:\w+ )?${OUT_OF_USE}|(?:#|//)\s*(?:${SIGN}|(?:bad|wrong|avoid|${OUT_OF_USE})\b)`,
  "iu",
);

/** The verb that a sign or a label bans, as in "❌ Run". */
const OWN_VERB = /^\ufe0f?[\s:\d.)+-]*(?:use|run|call)\b/i;
/** After one of these comes what to use instead, or another clause. */
const TURN =
  /(?<!-)\b(?:use|run|call|prefer|see|instead|but|outside|except|unless|until|without|before|after|than|via|through|by|because|when|if)\b|[✅→]|[,:] (?!(?:and|or|the|an?|any) )[a-z]/iu;
/** After one of these comes where the ban holds, or more about what it bans. */
const ASIDE = /(?<!-)\b(?:in|with|for)\b|[—–(]|\S - |[,:] (?:the|an?|any) /i;

/** What stands between the last ban and the end of the words, unless they have turned to something else. */
function sinceBan(words: string, ban: RegExp): string | undefined {
  const rest = afterLast(words, ban)?.replace(OWN_VERB, "");
  return rest === undefined || TURN.test(rest) ? undefined : rest;
}

/** Whether the sentence tells people not to use the name in it. Strict, since it can hide a finding. */
export function isBan({ before, after }: Sentence): boolean {
  const rest = sinceBan(before, BAN);
  const opensClause = /\w[,:] $/.test(rest ?? "") && /^ (?!and |or )[a-z]/.test(after);
  return (rest !== undefined && !ASIDE.test(rest) && !opensClause) || BAN_AFTER.test(pastSpans(after));
}

/** Whether its line, or one above it such as "Do not use these:", may ban the name. Loose, since it only holds back a rewrite. */
export function mayBeBanned(mention: Mention): boolean {
  const { passage } = mention.name;
  const before = passage ? sentenceAround(passage).before : "";
  if (sinceBan(before, LIKE_BAN) !== undefined || LIKE_BAN_AFTER.test(wordsAfter(mention))) return true;
  if (TURN.test(before.replace(OWN_VERB, ""))) return false;
  return introductionsOf(mention).some((line) => sinceBan(lastSentenceOf(line.trimEnd()), LIKE_BAN) !== undefined);
}

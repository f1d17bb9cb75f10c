import { isBan } from "./bans";
import { FENCE } from "./layout";
import type { Excuse, Name } from "../names/name";
import type { Passage } from "../names/piece";
import { afterLast, linesBefore, sentenceAround } from "./sentence";

const EXAMPLE =
  /\b(?:e\.g\b|eg[.,:]|ex:|for (?:example|instance)(?! (?:code|usage|tests?)\b)|such as|examples?:|(?:por )?ejemplo|por exemplo|par exemple|z\. ?B\.)|\b(?:like|say),? (?=\u2423|$)|例如|比如|例えば|例[:：]|예[:)]|예를|например/gi;
/** A bracket, or the sentence's own verb, as in "errors such as timeouts are handled in". */
const END_OF_EXAMPLE = /[()（）]|^[^,:"“]+ (?:is|are) \w+ed (?:in|by) /;
const CREATE =
  /\b(?:(?:re-?)?creat(?:e|es|ing)|(?:re)?generat(?:e|es)|scaffold|reintroduce|produces?|emits?|crea|crear|crie|criar|erstelle|cr[ée]er?)\b|创建|新建|созда(?:й|йте|ть)/gi;
const WRITE_TO =
  /\b(?:(?:writes?|written|saves?|saved|outputs?|exports?|dumps?)\b[^\u2423]{0,50}\b(?<!\b(?:go|refers?|conforms?|according|similar|compared?|such|same) )(?:to|as|into)|(?:generated|created) (?:at|as|in)|(?:output|new) files?|add(?: an?| the)?(?: new)?(?: file)?|(?:create|make|add|start)\b[^\u2423]{0,60}\b(?:called|named)|write|save)[\s:]*(?:\u2423[\s,]*(?:and |or )?)*$|\bgenerated $/i;
/** After one of these, the name is where or how something else is made. */
const OTHER_ROLE =
  /\b(?:in|inside|under|within|from|using|with|via|by|per|see|following|like|based|for|to|of|on|and (?!\u2423|$)|then|at least|run|read|call|use|edit|update|is|are|lives?)\b|[(—–]| - |(?<!\u2423),/i;
const CREATED_AFTER =
  /^[\s)]*(?:(?:is|are|will be|gets?) (?:auto-?)?(?:created|generated|written)|\((?:new|create|generated)|art[ie]facts?\b|[をに].{0,10}(?:作成|生成)|.{0,6}생성)/i;
const FORBIDDEN = /\b(?:never|not|don't) (?:(?:re-?)?create|reintroduce|add)\b/i;
const IF_THERE =
  /\bif (?:it |they |one |the file )?(?:exists?|present|available|missing|does not exist|doesn't exist)\b|\bif any\s*(?:[),]|$)|\(optional\)/i;
/** A condition that opens a sentence holds for all of it, and any other for its clause. */
const STARTS_WITH_IF = /^[\W\d]*if\b/i;
const NEW_CLAUSE = /, (?:and|but) (?!\u2423|$)/g;
/** Around each name of "if a, b or c exist". */
const IF_LIST = /\bif (?:\u2423[\s,/]*(?:and |or )?)*$/i;
const LIST_EXISTS = /^(?:[\s,/]*(?:and |or )?\u2423)*\s*(?:exists?|(?:is|are) present|do(?:es)?(?: not|n't) exist)\b/;
const IS_GONE =
  /^\s*(?:(?:was|were|has been|have been|is|are) (?:removed|deleted|gone)|(?:no longer|must not|should not) exists?)\b(?! by| when| after)/i;
/** What follows such a name says that it is no file's. */
const NO_FILE = /^[\s*]*(?:branch|endpoint|tag)\b/i;
const ON_WHAT_IS_GONE =
  /^#+ +(?:removed|deleted|former|obsolete)(?: (?:files|paths|commands|scripts|modules|code))? *(?:\(|$)/i;
/** In the line above a fence. */
const SHOWS_PATTERN =
  /\b(?:example|(?<!, |and )examples|e\.g|create|generate|(?:creates|generates)(?: these| the following|(?![^]*\. ))|scaffold|proposed|planned|typical)\b|\b(?:target|old|legacy|new) (?:structure|layout)|^\W*(?:before|bad|wrong|output)\W*$/i;
const LIST_ITEM = /^\s*(?:[-*+]|\d+[.)])\s/;
const ABSENT_BEFORE =
  /\b(?:there is no|there's no|no|formerly|previously|upstream|no longer (?:use|have|need)s?|bring back|(?:never|not|don't) (?:commit|check in|restore)|if there is an?|check (?:for|if|whether)|look for|(?:instead of|rather than)(?: [\w-]+){0,2})\s*(?:\u2423[\s,/]*(?:and |or )?)*$/i;
/** The name is what something else took the place of, or its sentence starts by warning of it or by having it removed. */
const SUPERSEDED =
  /(?:\b(?:replace[sd]|supersedes|in place of|(?:migrat|mov|switch)ed(?: away)? from)|^[\s>#\d.)+-]*(?:remove|unset))(?: the)?(?: (?:old|legacy|former))?\s*(?:\u2423[\s,/]*(?:and |or )?)*$/i;
const AND_SO_ON =
  /^(?:[\s,/]*(?:and |or )?\u2423)*[\s,]*(?:etc\b|and so on|or similar|or equivalent|\.\.\.|…|等|など)/i;

/** A comment in a fence that has ended since is none. */
function lastHeading(lines: readonly string[]): string {
  const at = lines.findLastIndex((line) => line.startsWith("#"));
  const fences = lines.slice(at + 1).filter((line) => FENCE.test(line));
  return fences.length % 2 === 0 ? (lines[at] ?? "") : "";
}

/** For a name that starts an item: what the line above the list says of all its items. */
function excuseOfList(lines: readonly string[]): Excuse | undefined {
  if (lines.at(-1)?.replace(LIST_ITEM, "\0").replaceAll("*", "") !== "\0") return undefined;
  const lead =
    lines
      .findLast((line) => line.trim() !== "" && !LIST_ITEM.test(line))
      ?.replaceAll("*", "")
      .trim() ?? "";
  if (/\b(?:create|generate)s?(?: the| these| following| new)*(?: files?| folders?)?:$/i.test(lead)) return "created";
  if (/\b(?:artifacts|outputs?) (?:go(?:es)?|(?:is|are) (?:written|saved)) (?:in|to|into|under)\b.*:$/i.test(lead))
    return "created";
  return /(?:\bexamples?|e\.g\.|such as):$/i.test(lead) ? "example" : undefined;
}

/** Why the sentence around a passage does not claim that the name there exists. An empty passage is the start of a fence. */
export function excuseFor(passage: Passage): Excuse | undefined {
  const lines = linesBefore(passage);
  if (passage.start === passage.end)
    return SHOWS_PATTERN.test(lines.findLast((line) => line.trim() !== "") ?? "") ? "example" : undefined;
  const isStruck = (lines.at(-1)?.split("~~").length ?? 1) % 2 === 0;
  if (isStruck || ON_WHAT_IS_GONE.test(lastHeading(lines))) return "example";
  const listed = excuseOfList(lines);
  if (listed) return listed;
  const { before, after } = sentenceAround(passage);

  const object = afterLast(before, CREATE);
  const isObject = object !== undefined && object.length < 60 && !OTHER_ROLE.test(object);
  if (isObject || WRITE_TO.test(before)) {
    if (FORBIDDEN.test(before)) return "forbidden";
    return /\badd\s*$/i.test(before) && /^\s*to\b/.test(after) ? "added" : "created";
  }
  if (CREATED_AFTER.test(after)) return "created";

  const example = afterLast(before, EXAMPLE);
  const isExample = (example !== undefined && !END_OF_EXAMPLE.test(example)) || AND_SO_ON.test(after);
  const isConditional =
    IF_THERE.test(STARTS_WITH_IF.test(before) ? before : (afterLast(before, NEW_CLAUSE) ?? before)) ||
    IF_THERE.test(after.slice(0, 40)) ||
    IS_GONE.test(after) ||
    ABSENT_BEFORE.test(before) ||
    (IF_LIST.test(before) && LIST_EXISTS.test(after)) ||
    (/\bif\b/i.test(before) && /^\s*(?:exists|is present|does not exist|doesn't exist)/.test(after));
  if (isExample || isConditional) return "example";
  return isBan({ before, after }) || SUPERSEDED.test(before) ? "banned" : undefined;
}

export function isBanned({ passage }: Name): boolean {
  return passage !== undefined && excuseFor(passage) === "banned";
}

/** Whether the word after a passage calls it something that has slashes too. */
export function isCalledOtherwise({ page: text, end }: Passage): boolean {
  return NO_FILE.test(text.slice(end, end + 20).split("\n", 1)[0] ?? "");
}

/** Whether the words beside a passage call it a folder or a file. */
export function isCalledPath({ page: text, start, end }: Passage): boolean {
  return (
    /\b(?:folder|directory|dir|file) $/i.test(text.slice(Math.max(0, start - 12), start)) ||
    /^ (?:folder|directory|dir|file)\b/i.test(text.slice(end, end + 12))
  );
}

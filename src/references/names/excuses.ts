import type { Excuse } from "./name";

/** Stands for a code span or a link's address, whose words are not the sentence's. */
const CODE = "\u2423";
const REACH = 300;

const SENTENCE_END = /(?<!\b(?:e\.g|i\.e|vs|z\. ?B|p\. ?ex))[.!?;]\s|[|。]/gi;
const EXAMPLE =
  /\b(?:e\.g\b|eg[.,:]|ex:|for (?:example|instance)|such as|examples?:|(?:por )?ejemplo|por exemplo|par exemple|z\. ?B\.)|\b(?:like|say),? (?=\u2423|$)|例如|比如|例えば|例[:：]|예[:)]|예를|например/gi;
const CREATE =
  /\b(?:(?:re-?)?creat(?:e|es|ing)|(?:re)?generat(?:e|es)|scaffold|reintroduce|produces?|emits?|touch|crea|crear|crie|criar|erstelle|cr[ée]er?)\b|创建|新建|созда(?:й|йте|ть)/gi;
const WRITE_TO =
  /\b(?:(?:writes?|written|saves?|saved|outputs?|exports?|dumps?)\b[^\u2423]{0,50}\b(?:to|as|into)|(?:generated|created) (?:at|as|in)|(?:output|new) files?|add(?: an?| the)?(?: new)?(?: file)?|write|save)[\s:*]*(?:\u2423[\s,]*(?:and |or )?)*$|\bgenerated $/i;
/** After one of these, the name is where or how something else is made. */
const OTHER_ROLE =
  /\b(?:in|inside|under|within|from|using|with|via|by|per|see|following|like|based|for|to|of|on|and (?!\u2423|$)|then|at least)\b|[(—–]| - /i;
const CREATED_AFTER =
  /^[\s*)]*(?:(?:is|are|will be|gets?) (?:auto-?)?(?:created|generated|written)|\((?:new|create|generated)|art[ie]facts?\b|[をに].{0,10}(?:作成|生成)|.{0,6}생성)/i;
const MAY_BE_ABSENT =
  /\bif (?:it |they |one |there is |the file )?(?:exists?|present|available|any|missing|does not exist|doesn't exist)\b|\b(?:was|were|has been|have been|is|are) (?:removed|deleted|gone)\b|\bno longer exists?\b|\(optional\)/i;
const ABSENT_BEFORE =
  /\b(?:there is no|there's no|no|formerly|previously|if there is an?|check (?:for|if|whether)|look for|(?:instead of|rather than)(?: [\w-]+){0,2})[\s*]*(?:\u2423[\s,/]*(?:and |or )?)*$/i;
const AND_SO_ON =
  /^(?:[\s,/]*(?:and |or )?\u2423)*[\s,]*(?:etc\b|and so on|or similar|or equivalent|\.\.\.|…|等|など)/i;

function lastMatch(text: string, pattern: RegExp): string | undefined {
  const found = [...text.matchAll(pattern)].at(-1);
  return found && text.slice(found.index + found[0].length);
}

function withoutCode(text: string): string {
  return text.replace(/`[^`]*`|\]\([^)]*\)/g, CODE).replaceAll("[", "");
}

/** Why the sentence around `text[start..end)` does not claim that the name there exists. */
export function excuseFor(text: string, start: number, end: number): Excuse | undefined {
  const lead = withoutCode(
    text
      .slice(Math.max(0, start - REACH), start)
      .split("\n")
      .at(-1) ?? "",
  );
  const before = lastMatch(lead, SENTENCE_END) ?? lead;
  const [after = ""] = withoutCode(text.slice(end, end + REACH).split("\n")[0] ?? "").split(SENTENCE_END);

  const object = lastMatch(before, CREATE);
  const isObject = object !== undefined && object.length < 60 && !OTHER_ROLE.test(object);
  if (isObject || WRITE_TO.test(before) || CREATED_AFTER.test(after)) return "created";

  // A bracket that opens or closes after "for example" ends the example.
  const example = lastMatch(before, EXAMPLE);
  const isExample = (example !== undefined && !/[()（）]/.test(example)) || AND_SO_ON.test(after);
  const isConditional =
    MAY_BE_ABSENT.test(before) ||
    MAY_BE_ABSENT.test(after.slice(0, 40)) ||
    ABSENT_BEFORE.test(before) ||
    (/\bif\b/i.test(before) && /^\s*(?:exists|is present|does not exist|doesn't exist)/.test(after));
  return isExample || isConditional ? "example" : undefined;
}

/** Whether the words beside `text[start..end)` call it a folder or a file. */
export function isCalledPath(text: string, start: number, end: number): boolean {
  return (
    /\b(?:folder|directory|dir|file) $/i.test(text.slice(Math.max(0, start - 12), start)) ||
    /^ (?:folder|directory|dir|file)\b/i.test(text.slice(end, end + 12))
  );
}

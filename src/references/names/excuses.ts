import type { Excuse } from "./name";

/** Stands for a code span or a link's address, whose words are not the sentence's. */
const CODE = "\u2423";
const REACH = 300;

const SENTENCE_END = /(?<!\b(?:e\.g|i\.e|vs|z\. ?B|p\. ?ex))[.!?;]\s|[|。]/gi;
const EXAMPLE =
  /\b(?:e\.g\b|eg[.,:]|ex:|for (?:example|instance)|such as|examples?:|(?:por )?ejemplo|por exemplo|par exemple|z\. ?B\.)|\b(?:like|say),? (?=\u2423|$)|例如|比如|例えば|例[:：]|예[:)]|예를|например/gi;
const CREATE =
  /\b(?:(?:re-?)?creat(?:e|es|ing)|(?:re)?generat(?:e|es)|scaffold|reintroduce|produces?|emits?|crea|crear|crie|criar|erstelle|cr[ée]er?)\b|创建|新建|созда(?:й|йте|ть)/gi;
const WRITE_TO =
  /\b(?:(?:writes?|written|saves?|saved|outputs?|exports?|dumps?)\b[^\u2423]{0,50}\b(?:to|as|into)|(?:generated|created) (?:at|as|in)|(?:output|new) files?|add(?: an?| the)?(?: new)?(?: file)?|write|save)[\s:*]*(?:\u2423[\s,]*(?:and |or )?)*$|\bgenerated $/i;
/** After one of these, the name is where or how something else is made. */
const OTHER_ROLE =
  /\b(?:in|inside|under|within|from|using|with|via|by|per|see|following|like|based|for|to|of|on|and (?!\u2423|$)|then|at least|run|read|call|use|edit|update)\b|[(—–]| - |(?<!\u2423),/i;
const CREATED_AFTER =
  /^[\s*)]*(?:(?:is|are|will be|gets?) (?:auto-?)?(?:created|generated|written)|\((?:new|create|generated)|art[ie]facts?\b|[をに].{0,10}(?:作成|生成)|.{0,6}생성)/i;
const IF_THERE =
  /\bif (?:it |they |one |the file )?(?:exists?|present|available|missing|does not exist|doesn't exist)\b|\bif any\s*(?:[),]|$)|\(optional\)/i;
const IS_GONE =
  /^\s*(?:(?:was|were|has been|have been|is|are) (?:removed|deleted|gone)|no longer exists?)\b(?! by| when| after)/i;
const LIST_ITEM = /^\s*(?:[-*+]|\d+[.)])\s/;
const NEW_BLOCK = /^\s*(?:[-*+]\s|\d+[.)]\s|[#|>]|$)/;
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

/** The last line, with those before it that only break the same paragraph. */
function wrappedLine(lines: readonly string[]): string {
  let from = lines.length - 1;
  const isOpen = (line = ""): boolean => !/^\s*(?:[#|]|$)|[`:]\s*$/.test(line);
  while (from > 0 && (lines[from] === "" || !NEW_BLOCK.test(lines[from] ?? "")) && isOpen(lines[from - 1])) from--;
  return lines.slice(from).join(" ");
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
  return /(?:\bexamples?|e\.g\.|such as):$/i.test(lead) ? "example" : undefined;
}

/** Why the sentence around `text[start..end)` does not claim that the name there exists. */
export function excuseFor(text: string, start: number, end: number): Excuse | undefined {
  const lines = text.slice(Math.max(0, start - REACH), start).split("\n");
  const listed = excuseOfList(lines);
  if (listed) return listed;
  const lead = withoutCode(wrappedLine(lines));
  const before = lastMatch(lead, SENTENCE_END) ?? lead;
  const [after = ""] = withoutCode(text.slice(end, end + REACH).split("\n")[0] ?? "").split(SENTENCE_END);

  const object = lastMatch(before, CREATE);
  const isObject = object !== undefined && object.length < 60 && !OTHER_ROLE.test(object);
  if (isObject || WRITE_TO.test(before) || CREATED_AFTER.test(after)) return "created";

  // A bracket that opens or closes after "for example" ends the example.
  const example = lastMatch(before, EXAMPLE);
  const isExample = (example !== undefined && !/[()（）]/.test(example)) || AND_SO_ON.test(after);
  const isConditional =
    IF_THERE.test(before) ||
    IF_THERE.test(after.slice(0, 40)) ||
    IS_GONE.test(after) ||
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

import { diffSequences } from "../../../core/text/diff";
import { theOnly } from "../kind";

const LONGEST_LINE = 1000;
/** So many lines below a declaration are compared, and have to say this much to tell one body from another. */
const BODY = { lines: 3, letters: 12 };
/** Unrelated names share these. */
const COMMON_PART =
  /^(?:get|set|max|min|use|new|is|has|to|of|on|key|url|id|api|error|exception|default|handler?|service|props|type|config|enabled?|disabled?|allow|skip)$/;
/** A name that starts with a verb of another row is another function, though the rest is the same. */
const ACTIONS = [
  /^(?:create|add|insert|make|build|new)$/,
  /^(?:delete|remove|drop|destroy|clear)$/,
  /^(?:update|edit|set|save|write|put)$/,
  /^(?:get|find|read|load|fetch|list)$/,
  /^(?:stop|close|disable)$/,
];

function linesOf(bytes: Buffer): string[] {
  return bytes
    .toString("latin1")
    .split("\n")
    .map((line) => line.trim().slice(0, LONGEST_LINE));
}

function partsOf(name: string): string[] {
  return (name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? []).map((part) => part.toLowerCase());
}

function areAlike(old: readonly string[], now: readonly string[]): boolean {
  const [did, does] = [old, now].map(([verb = ""]) => ACTIONS.find((action) => action.test(verb)));
  return (!did || !does || did === does) && old.some((part) => !COMMON_PART.test(part) && now.includes(part));
}

/** The word that stands in the name's place, if that is all that differs between two lines. */
function wordInPlaceOf(name: string, before: string, after: string): string | undefined {
  const [old, now] = [before.split(/(\w+)/), after.split(/(\w+)/)];
  const word = now[old.indexOf(name)];
  return word !== name &&
    now.length === old.length &&
    old.every((part, at) => now[at] === (part === name ? word : part))
    ? word
    : undefined;
}

/**
 * The new name in a file in which one hunk changes the declaration in just that. Something unrelated may have the same
 * shape, so its body, a use in that file or a part of its name has to stay too.
 */
export function newNameIn(before: Buffer, after: Buffer, name: string, line: number): string | undefined {
  const [old, now] = [linesOf(before), linesOf(after)];
  const { bStart = 0, bEnd = 0 } =
    diffSequences(old, now).find(({ aStart, aEnd }) => aStart < line && line <= aEnd) ?? {};
  const declaration = old[line - 1] ?? "";
  const body = /[{:(]$|\bdef /.test(declaration) || old[line] === "{" ? old.slice(line, line + BODY.lines) : [];
  const own = body.slice(0, body.findIndex((text) => /^(?:\}|end$|$)/.test(text)) >>> 0);
  const uses = old.filter((text, at) => at !== line - 1 && text.includes(name));
  const words = now.slice(bStart, bEnd).flatMap((text, at) => {
    const word = wordInPlaceOf(name, declaration, text);
    if (word === undefined) return [];
    const renamed = (each: string): string => each.replaceAll(name, word);
    const keepsBody = own.every((each, below) => now[bStart + at + 1 + below] === renamed(each));
    const isTelling = own.join("").replace(/\W/g, "").length >= BODY.letters || areAlike(partsOf(name), partsOf(word));
    return (keepsBody && isTelling) || uses.some((each) => now.includes(renamed(each))) ? [word] : [];
  });
  return theOnly(words);
}

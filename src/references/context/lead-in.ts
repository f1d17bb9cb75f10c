import { nameOf, normalisePath } from "../../core/paths";
import { trimTrailing } from "../../core/text/encoding";
import type { Mention } from "../names/name";
import { AT_ROOT, FOLDER_SAID, forewordsOf, placingWords, SENTENCE_END } from "./forewords";
import { ENDS_IN_COLON, headingsOver, isInFence, ITEM, layoutOf, sidesOf, titleOver } from "./layout";

const FOLDER_NEAR = /\b(?:in|inside|from|within|under|to) (?:the )?[`*]*([\w@./-]+)/gi;
const ONLY_CD = /`cd [^`\s]+`|\b(?:go|change|switch|navigate) (?:in)?to /i;
const ON_PATHS = /\b(?:paths|relative to)\b/i;
/** A list of code spans is one clause. */
const CLAUSE_END = /[.;](?:\s|$)|,\s(?!(?:and |or )?`)| (?:and|but) (?!`)/;

/** The lines that introduce its fence and its list with a colon. */
function leadInsOf(mention: Mention): string[] {
  return layoutOf(mention).leads.filter((lead) => ENDS_IN_COLON.test(lead));
}

/**
 * The lines that govern a mention: its own, the start of its sentence, its lead-ins, the items that it is nested in, and
 * a step that only changes the folder.
 */
function contextOf(mention: Mention): string[] {
  const { lines, block, leads, parents } = layoutOf(mention);
  const [own = "", above = ""] = lines;
  const steps = block.filter((line) => ONLY_CD.test(line) || /^\s*#/.test(line));
  const isWrapped = !ITEM.test(own) && !own.startsWith("|");
  const beforeFence = isInFence(mention) ? leads.slice(0, 1) : [];
  return [own, isWrapped ? above : "", ...beforeFence, ...leadInsOf(mention), ...parents, ...steps];
}

/** What introduces a mention: the nearest heading or comment, the items that it is nested in, and its lead-ins. */
export function introductionsOf(mention: Mention): string[] {
  const { leads, parents } = layoutOf(mention);
  const isLead = (lead: string, at: number): boolean =>
    (at === 0 && isInFence(mention)) || /(?::\**|\*\*)\s*$/.test(lead);
  return [titleOver(mention), ...leads.filter(isLead), ...parents];
}

/** Whether the words before it in its sentence, or after it in its clause, put it at the repository's top. */
function isSaidAtRoot({ origin }: Mention): boolean {
  const [before, after] = sidesOf(origin);
  return [before.split(SENTENCE_END).at(-1), after.split(CLAUSE_END)[0]].some((words = "") => AT_ROOT.test(words));
}

/** Then no foreword holds for it. */
function isLedToRoot(mention: Mention): boolean {
  const leads = [...leadInsOf(mention), ...layoutOf(mention).parents.filter((line) => ENDS_IN_COLON.test(line))];
  return leads.some((lead) => AT_ROOT.test(lead.split(SENTENCE_END).at(-1) ?? ""));
}

/** One that speaks of commands does not hold for a path that stands alone. */
function forewordFor(mention: Mention): string {
  const words = placingWords(mention);
  const holds = words !== "" && (mention.style === "command" || ON_PATHS.test(words));
  return holds && !isLedToRoot(mention) ? words : "";
}

function foldersAfter(words: RegExp, lines: readonly string[], mention: Mention): string[] {
  if (isSaidAtRoot(mention)) return [];
  return Array.from(lines.join("\n").matchAll(words), ([, folder = ""]) => normalisePath(trimTrailing(folder, ".")));
}

/** The words earlier on its line, and just before its list or fence. */
function wordsBefore(mention: Mention): string[] {
  return [...leadInsOf(mention), sidesOf(mention.origin)[0]];
}

/** A `cd` wins over any words. */
function hasEntered({ name }: Mention): boolean {
  return name.place?.folders.some(Boolean) === true;
}

/** The folders that those words or a foreword put a name in, as "In `web`:" does. */
export function foldersSaid(mention: Mention): string[] {
  return hasEntered(mention) ? [] : foldersAfter(FOLDER_SAID, [forewordFor(mention), ...wordsBefore(mention)], mention);
}

/** A stricter reading, for where the folder can make a name stale: an earlier sentence does not count. */
export function foldersInSentence(mention: Mention): string[] {
  const sentences = wordsBefore(mention).flatMap((words) => words.split(SENTENCE_END).slice(-1));
  return hasEntered(mention) ? [] : foldersAfter(FOLDER_SAID, sentences, mention);
}

/** A looser reading: any word after "in" or its like, in the lines that govern it, its foreword or its heading. */
export function foldersNear(mention: Mention): string[] {
  const lines = [...contextOf(mention), forewordFor(mention), ...headingsOver(mention).slice(0, 1)];
  return foldersAfter(FOLDER_NEAR, lines, mention);
}

/** The loosest: whether those lines, any foreword or the headings above have the name of one of the folders. The mention may then be about that. */
export function isUnderAny(mention: Mention, folders: readonly string[]): boolean {
  if (folders.length === 0) return false;
  const lines = [
    ...contextOf(mention),
    ...(isLedToRoot(mention) ? [] : forewordsOf(mention).map(({ words }) => words)),
    ...headingsOver(mention),
  ];
  const text = lines.join("\n").replaceAll(mention.name.written.text, "");
  const words = new Set(text.toLowerCase().match(/[\p{L}\p{N}_-]+(?:\.\w+)*/gu));
  return folders.some((folder) => words.has(nameOf(folder).toLowerCase().replace(/^[.@]/, "")));
}

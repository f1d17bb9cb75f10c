import { nameOf, normalisePath } from "../../core/paths";
import { trimTrailing } from "../../core/text/encoding";
import { lineAt, lineOrigin, type Origin } from "../../core/text/origin";
import type { Mention } from "../names/name";

const FOLDER_SAID = /\b(?:in|inside|from|within|under) (?:the )?\**`([\w@./-]+)`/gi;
const FOLDER_NEAR = /\b(?:in|inside|from|within|under|to) (?:the )?[`*]*([\w@./-]+)/gi;
const FENCE = /^\s*(?:```|~~~)/;
const IN_LIST = /^(?:[\s|]|$|[-*+]\s|\d+[.)]\s)/;
const ITEM = /^\s*(?:[-*+]|\d+[.)])\s/;
const HEADING = /^#{1,6}(?= )/;
const ONLY_CD = /`cd [^`\s]+`|\b(?:go|change|switch|navigate) (?:in)?to /i;
const AT_ROOT =
  /(?<!\b(?:not|never|than) )\b(?:from|at|in) the (?:[\w'’]+ )?root(?: folder| directory| of the repo(?:sitory)?)?(?! ?[\w`])/i;
const ON_WHAT_FOLLOWS = /\b(?:these|following|below|commands|scripts|paths|everything)\b/i;
const ON_PLACE = /\b(?:runs?|executed?|relative)\b/i;
const SENTENCE_END = /[.;]\s/;
/** A list of code spans is one clause. */
const CLAUSE_END = /[.;](?:\s|$)|,\s(?!(?:and |or )?`)| (?:and|but) (?!`)/;
const MOST_LINES = 40;
/** So far above a name, a heading may say what it belongs to. */
const LINES_TO_HEADINGS = 300;
const LONGEST_LINE = 2000;

/** The line of a place, with so many above it. */
export function linesUpTo({ source, start }: Origin, above: number): string {
  const line = lineAt(source, start);
  return source.text.slice(lineOrigin(source, Math.max(1, line - above)).start, lineOrigin(source, line).end);
}

/** The line of a place and those above it, upwards. */
function linesFrom({ source, start }: Origin, most: number): string[] {
  const line = lineAt(source, start);
  return Array.from({ length: Math.min(line, most) }, (_, above) => {
    const { start: from, end } = lineOrigin(source, line - above);
    return source.text.slice(from, Math.min(end, from + LONGEST_LINE));
  });
}

function isInFence({ name: { passage } }: Mention): boolean {
  return passage?.start === passage?.end;
}

/** How far up the list, table, fence or paragraph reaches which the first of these lines is in, with the line before it. */
function reachOf(lines: readonly string[], mention: Mention): number {
  const opening = isInFence(mention) ? lines.findIndex((line) => FENCE.test(line)) : -1;
  const isInList = opening === -1 && IN_LIST.test(lines[0] ?? "");
  return lines.findIndex((line, at) => at > Math.max(0, opening) && (isInList ? !IN_LIST.test(line) : /\S/.test(line)));
}

/** The line that introduces them with a colon. */
function leadInOf(lines: readonly string[], mention: Mention): string {
  const lead = lines[reachOf(lines, mention)] ?? "";
  return /:\**\s*$/.test(lead) ? lead : "";
}

/** The items that the first of these lines is nested in. */
function parentsOf([own = "", ...above]: readonly string[]): string[] {
  let depth = own.search(/\S/);
  return above.filter((line) => {
    const isParent = ITEM.test(line) && line.search(/\S/) < depth;
    if (isParent) depth = line.search(/\S/);
    return isParent;
  });
}

/** The nearest sentence of the section that places all that follows, as "Run these from `web`." does, unless at the top. */
function forewordOf([, ...above]: readonly string[], mention: Mention): string {
  let isFenced = isInFence(mention);
  for (const line of above) {
    if (FENCE.test(line)) isFenced = !isFenced;
    if (isFenced || IN_LIST.test(line)) continue;
    if (HEADING.test(line) || AT_ROOT.test(line)) break;
    const foreword = line.split(SENTENCE_END).find((each) => ON_WHAT_FOLLOWS.test(each) && ON_PLACE.test(each));
    if (foreword !== undefined) return foreword;
  }
  return "";
}

/**
 * The lines that govern a mention: its own, the start of its sentence, its lead-in and foreword, the items that it is
 * nested in, and a step that only changes the folder.
 */
function contextOf(mention: Mention): string[] {
  const lines = linesFrom(mention.origin, MOST_LINES);
  const [own = "", above = ""] = lines;
  const reach = reachOf(lines, mention);
  const block = lines.slice(1, reach >>> 0);
  const lead = isInFence(mention) ? (lines[reach] ?? "") : leadInOf(lines, mention);
  const steps = block.filter((line) => ONLY_CD.test(line) || /^\s*#/.test(line));
  const isWrapped = !ITEM.test(own) && !own.startsWith("|");
  return [own, isWrapped ? above : "", lead, forewordOf(lines, mention), ...parentsOf([own, ...block]), ...steps];
}

function headingsOver({ origin }: Mention): string[] {
  let level = Infinity;
  return linesFrom(origin, LINES_TO_HEADINGS).filter((line) => {
    const own = HEADING.exec(line)?.[0].length ?? Infinity;
    // A comment in a fence looks like a heading of the first level, and ends no section.
    return own === 1 || (own < level && (level = own) > 0);
  });
}

/** What introduces a mention: the nearest heading or comment, the items that it is nested in, and its lead-in. */
export function introductionsOf(mention: Mention): string[] {
  const lines = linesFrom(mention.origin, MOST_LINES);
  const reach = reachOf(lines, mention);
  const title = lines.find((line) => /^\s*(?:#|\/\/)/.test(line)) ?? "";
  const lead = lines[reach] ?? "";
  const isLead = isInFence(mention) || /(?::\**|\*\*)\s*$/.test(lead);
  return [title, isLead ? lead : "", ...parentsOf(lines.slice(0, reach >>> 0))];
}

/** The line of a place, up to it and from it. */
function sidesOf({ source, start }: Origin): [before: string, after: string] {
  const line = lineOrigin(source, lineAt(source, start));
  return [
    source.text.slice(Math.max(line.start, start - LONGEST_LINE), start),
    source.text.slice(start, Math.min(line.end, start + LONGEST_LINE)),
  ];
}

/** Whether the words before it in its sentence, or after it in its clause, put it at the repository's top. */
function isSaidAtRoot({ origin }: Mention): boolean {
  const [before, after] = sidesOf(origin);
  return [before.split(SENTENCE_END).at(-1), after.split(CLAUSE_END)[0]].some((words = "") => AT_ROOT.test(words));
}

function foldersAfter(words: RegExp, lines: readonly string[], mention: Mention): string[] {
  if (isSaidAtRoot(mention)) return [];
  return Array.from(lines.join("\n").matchAll(words), ([, folder = ""]) => normalisePath(trimTrailing(folder, ".")));
}

/** The words earlier on its line, and just before its list or fence. A `cd` wins over them. */
function wordsBefore(mention: Mention): string[] {
  const { name, origin } = mention;
  return name.place?.folders.some(Boolean)
    ? []
    : [leadInOf(linesFrom(origin, MOST_LINES), mention), sidesOf(origin)[0]];
}

/** The folders that those words put a name in, as "In `web`:" does. */
export function foldersSaid(mention: Mention): string[] {
  return foldersAfter(FOLDER_SAID, wordsBefore(mention), mention);
}

/** A stricter reading, for where the folder can make a name stale: an earlier sentence does not count. */
export function foldersInSentence(mention: Mention): string[] {
  const sentences = wordsBefore(mention).flatMap((words) => words.split(SENTENCE_END).slice(-1));
  return foldersAfter(FOLDER_SAID, sentences, mention);
}

/** A looser reading: any word after "in" or its like, in the lines that govern it or in its heading. */
export function foldersNear(mention: Mention): string[] {
  return foldersAfter(FOLDER_NEAR, [...contextOf(mention), ...headingsOver(mention).slice(0, 1)], mention);
}

/** The loosest: whether those lines or the headings above have the name of one of the folders. The mention may then be about that. */
export function isUnderAny(mention: Mention, folders: readonly string[]): boolean {
  if (folders.length === 0) return false;
  const text = [...contextOf(mention), ...headingsOver(mention)].join("\n").replaceAll(mention.name.written.text, "");
  const words = new Set(text.toLowerCase().match(/[\p{L}\p{N}_-]+(?:\.\w+)*/gu));
  return folders.some((folder) => words.has(nameOf(folder).toLowerCase().replace(/^[.@]/, "")));
}

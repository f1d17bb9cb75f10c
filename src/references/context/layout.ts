import { rememberingLast } from "../../core/lazy";
import { lineAt, lineOrigin, type Origin } from "../../core/text/origin";
import type { Mention } from "../names/name";

export const ENDS_IN_COLON = /:\**\s*$/;
export const FENCE = /^\s*(?:```|~~~)/;
export const ITEM = /^\s*(?:[-*+]|\d+[.)])\s/;
const IN_LIST = /^(?:[\s|]|$|[-*+]\s|\d+[.)]\s)/;
const HEADING = /^#{1,6}(?= )/;
const MOST_LINES = 40;
/** So far above a name, a heading may say what it belongs to. */
const LINES_TO_HEADINGS = 300;
const LONGEST_LINE = 2000;

/** The lines around a mention, each list with the nearest first. */
export interface Layout {
  /** Its own line and those above it. */
  readonly lines: readonly string[];
  /** Those above it in its list, table, fence or paragraph. */
  readonly block: readonly string[];
  /** The line before its fence, and the one before its list, table or paragraph. */
  readonly leads: readonly string[];
  /** The items that it is nested in. */
  readonly parents: readonly string[];
}

/** A paragraph, an item or a heading, on one line. */
export interface Paragraph {
  readonly text: string;
  readonly isInOwnSection: boolean;
}

/** The line of a place, with so many above it. */
export function linesUpTo({ source, start }: Origin, above: number): string {
  const line = lineAt(source, start);
  return source.text.slice(lineOrigin(source, Math.max(1, line - above)).start, lineOrigin(source, line).end);
}

/** The line of a place, up to it and from it. */
export function sidesOf({ source, start }: Origin): [before: string, after: string] {
  const line = lineOrigin(source, lineAt(source, start));
  return [
    source.text.slice(Math.max(line.start, start - LONGEST_LINE), start),
    source.text.slice(start, Math.min(line.end, start + LONGEST_LINE)),
  ];
}

/** The line of a place and those above it, upwards. */
function linesFrom({ source, start }: Origin, most: number): string[] {
  const line = lineAt(source, start);
  return Array.from({ length: Math.min(line, most) }, (_, above) => {
    const { start: from, end } = lineOrigin(source, line - above);
    return source.text.slice(from, Math.min(end, from + LONGEST_LINE));
  });
}

export function isInFence({ name: { passage } }: Mention): boolean {
  return passage?.start === passage?.end;
}

function parentsOf(own: string, above: readonly string[]): string[] {
  let depth = own.search(/\S/);
  return above.filter((line) => {
    const isParent = ITEM.test(line) && line.search(/\S/) < depth;
    if (isParent) depth = line.search(/\S/);
    return isParent;
  });
}

export const layoutOf = rememberingLast((mention: Mention): Layout => {
  const lines = linesFrom(mention.origin, MOST_LINES);
  const opening = isInFence(mention) ? lines.findIndex((line) => FENCE.test(line)) : -1;
  const start = Math.max(0, opening);
  const previous = lines.findIndex((line, at) => at > start && /\S/.test(line));
  const reach = IN_LIST.test(lines[start] ?? "")
    ? lines.findIndex((line, at) => at > start && !IN_LIST.test(line))
    : previous;
  const block = lines.slice(1, reach >>> 0);
  const leads = [...new Set(opening === -1 ? [reach] : [previous, reach])].flatMap((at) => lines[at] ?? []);
  return { lines, block, leads, parents: parentsOf(lines[0] ?? "", block) };
});

/** The nearest heading, or a comment in its own fence. */
export function titleOver(mention: Mention): string {
  let [isFenced, hasLeft] = [isInFence(mention), false];
  const title = layoutOf(mention).lines.find((line) => {
    if (FENCE.test(line)) [isFenced, hasLeft] = [!isFenced, true];
    return !(isFenced && hasLeft) && /^\s*(?:#|\/\/)/.test(line);
  });
  return title ?? "";
}

export function headingsOver({ origin }: Mention): string[] {
  let level = Infinity;
  return linesFrom(origin, LINES_TO_HEADINGS).filter((line) => {
    const own = HEADING.exec(line)?.[0].length ?? Infinity;
    // A comment in a fence looks like a heading of the first level, and ends no section.
    return own === 1 || (own < level && (level = own) > 0);
  });
}

/** What stands above a mention, upwards: in its own section, and where the sections around that one open. */
export function paragraphsOver(mention: Mention): Paragraph[] {
  const found: Paragraph[] = [];
  let [isFenced, level, wrapped, section] = [isInFence(mention), Infinity, "", [] as Paragraph[]];
  const add = (text: string): number => section.push({ text: text.trim(), isInOwnSection: level === Infinity });
  for (const line of [...linesFrom(mention.origin, LINES_TO_HEADINGS).slice(1), ""]) {
    const isMark = FENCE.test(line);
    if (isMark) isFenced = !isFenced;
    const heading = isFenced ? undefined : HEADING.exec(line)?.[0].length;
    const isText = !isFenced && !heading && !isMark && /^\s*[^\s|]/.test(line);
    if (isText) wrapped = `${line.trim()} ${wrapped}`;
    if (wrapped !== "" && (!isText || ITEM.test(line))) {
      add(wrapped);
      wrapped = "";
    }
    if (!heading) continue;
    add(line);
    if (heading < level) found.push(...section);
    [level, section] = [Math.min(level, heading), []];
  }
  return level === Infinity ? section : found;
}

import { trimTrailing } from "../../core/text/encoding";
import type { Traced } from "../../core/text/traced";
import type { EntryPiece } from "./piece";

const BRANCH = /^[ \t\u00a0│|]{0,200}(?:[├└][─—-]|[|`+\\]-- )/gm;
const INDENTED_FOLDER = /^ +[\w.@-][^\s]*\/(?:\s|$)/gm;
const FOLDER_AT_MARGIN = /^[\w.@-]\S*\/(?:\s|$)/;
/** What leads up to an entry, and the entry. What follows it is a remark. */
const ENTRY = /^([\s│├└─┬—|`+\\-]*(?:\p{Extended_Pictographic}\ufe0f? *)?)([^\s#│,:]+)(.*)/u;
const REMARK = /^\s*$|^\s{2}|^\s(?:#|\/\/|[-–—←→<(:])|^:/;
const LONGEST = 500;

/** It starts with a folder, and has only folders at the margin and what they hold below them. */
function isFlatListing(text: string): boolean {
  const lines = text.split("\n").filter((line) => line.trim() !== "");
  const atMargin = lines.filter((line) => !/^\s/.test(line));
  const holdsSeveral = atMargin[0] === lines[0] && lines.length - atMargin.length >= 2;
  return holdsSeveral && atMargin.every((line) => FOLDER_AT_MARGIN.test(line));
}

export function isTree(text: string): boolean {
  return [BRANCH, INDENTED_FOLDER].some((line) => (text.match(line)?.length ?? 0) >= 2) || isFlatListing(text);
}

/** What would be the entry of each line, if the text were a tree. */
export function firstWords(text: string): string[] {
  return Array.from(text.matchAll(/^.+/gm), ([line]) => ENTRY.exec(line.slice(0, LONGEST))?.[2] ?? "");
}

/** The entries of a drawn tree. An entry's parent is the nearest earlier one in a smaller column. */
export function entriesIn(code: Traced): EntryPiece[] {
  const open: { column: number; path: string | undefined }[] = [];
  const found = [...code.text.matchAll(/^.+/gm)].flatMap(({ 0: line, index }) => {
    const [, lead = "", written = "", remark = ""] = ENTRY.exec(line.slice(0, LONGEST)) ?? [];
    if (!/[\p{L}\p{N}.]/u.test(written) || written.startsWith("//")) return [];
    // A root may stand in the same column as the branches below it.
    const column = lead.length + Number(/\S/.test(lead));
    while ((open.at(-1)?.column ?? -1) >= column) open.pop();
    const parent = open.length === 0 ? "" : open.at(-1)?.path;
    const name = trimTrailing(written, "/");
    const isName = REMARK.test(remark) || written.endsWith("/");
    const path = parent === undefined || !isName || parent.length > LONGEST ? undefined : `${parent}${name}/`;
    open.push({ column, path });
    const text = code.slice(index + lead.length, index + lead.length + written.length);
    return parent !== undefined && isName ? [{ style: "entry" as const, text, parent, remark }] : [];
  });
  const hasOneRoot = found.filter(({ parent }) => parent === "").length === 1;
  return found.map((entry) => ({ ...entry, hasOneRoot }));
}

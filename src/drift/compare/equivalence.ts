import { type Content, textOf } from "../../core/content";
import { attempt, ignoreErrors } from "../../core/diagnostic";
import { dataEqual } from "../../core/formats/data";
import { scalarFits } from "../../core/formats/fit";
import { findFrontmatter } from "../../core/formats/frontmatter";
import type { Format } from "../../core/formats/locate";
import { formatOf, tryParse } from "../../core/formats/parse";
import { LIMITS } from "../../core/limits";
import { extensionOf } from "../../core/paths";
import { isBinary, lfsObjectId, trimTrailing, withoutBom } from "../../core/text/encoding";
import { sha256 } from "../../core/text/hash";
import { holdsUnknown, matchPlaceholders } from "../../core/text/placeholders";
import { logicalLines } from "./lines";

const LONG_NUMBER = /\d[\d.]{15,}/g;

/** Whether lines can be shown and compared. */
export function isText(content: Content | undefined): boolean {
  return !content || (content.bytes().length <= LIMITS.outputSize.most && !isBinary(content.bytes()));
}

export function hasUnknowns(content: Content | undefined): boolean {
  return content !== undefined && isText(content) && holdsUnknown(textOf(content));
}

/** Equal, where an unknown in `rendered` stands for any text within its line. */
export function textFits(path: string, rendered: string, committed: string): boolean {
  if (!holdsUnknown(rendered)) return rendered === committed;
  // The mark gives an empty last line something to be.
  const patterns = logicalLines(path, `${rendered}$`);
  const lines = logicalLines(path, `${committed}$`);
  return (
    patterns.length === lines.length &&
    patterns.every((pattern, index) => matchPlaceholders(pattern, lines[index] ?? ""))
  );
}

function pointsAt(pointer: Buffer, bytes: Buffer): boolean {
  const id = lfsObjectId(pointer);
  return id !== undefined && id === sha256(bytes);
}

export function fits(path: string, rendered: Content, committed: Content): boolean {
  const ours = rendered.bytes();
  const theirs = committed.bytes();
  if (ours.equals(theirs) || pointsAt(ours, theirs) || pointsAt(theirs, ours)) return true;
  return hasUnknowns(rendered) && isText(committed) && textFits(path, textOf(rendered), textOf(committed));
}

/** Only a copied file has a mode of its own. */
export function modeDiffers(rendered: Content, committed: () => boolean | undefined): boolean {
  const wanted = rendered.executable?.();
  return wanted !== undefined && committed() === !wanted;
}

function plainText(content: Content): string {
  return withoutBom(textOf(content)).replaceAll("\r\n", "\n");
}

export function parsedData(path: string, text: string, format = formatOf(path)): { data: unknown } | undefined {
  return format && attempt(ignoreErrors, () => tryParse(withoutBom(text), format, path));
}

function sameData(path: string, rendered: string, committed: string, format: Format): boolean {
  const ours = parsedData(path, rendered, format);
  const theirs = parsedData(path, committed, format);
  // Parsing rounds long numbers, which would hide a change in their last digits.
  const longNumbers = (text: string): string => (text.match(LONG_NUMBER) ?? []).sort().join();
  if (!ours || !theirs || (!holdsUnknown(rendered) && longNumbers(rendered) !== longNumbers(committed))) return false;
  const withLineFeeds = (value: unknown): unknown =>
    typeof value === "string" ? value.replaceAll("\r\n", "\n") : value;
  return dataEqual(ours.data, theirs.data, (a, b) => scalarFits(withLineFeeds(a), withLineFeeds(b)));
}

function sameText(path: string, rendered: string, committed: string): boolean {
  return textFits(path, trimTrailing(rendered, "\n"), trimTrailing(committed, "\n"));
}

/** Equal but for line ends, a BOM and the final newline. */
export function sameLines(path: string, rendered: Content, committed: Content): boolean {
  if (fits(path, rendered, committed)) return true;
  return isText(rendered) && isText(committed) && sameText(path, plainText(rendered), plainText(committed));
}

/** Equal but for that and the layout of equal data or frontmatter. */
export function sameMeaning(path: string, rendered: Content, committed: Content): boolean {
  if (sameLines(path, rendered, committed)) return true;
  if (!isText(rendered) || !isText(committed)) return false;
  const ours = plainText(rendered);
  const theirs = plainText(committed);
  const format = formatOf(path);
  if (format) return sameData(path, ours, theirs, format);
  const left = findFrontmatter(ours);
  const right = findFrontmatter(theirs);
  if (!left || !right || left.label !== right.label || !/^\.(?:md|mdc|markdown)$/.test(extensionOf(path))) return false;
  return (
    sameText(path, ours.slice(left.closing[0]), theirs.slice(right.closing[0])) &&
    sameData(path, ours.slice(...left.block), theirs.slice(...right.block), "frontmatter")
  );
}

const MOST_PIECES = 50_000;

/** Past this, tracing would take longer than a check may, and a file is attributed to its source as a whole. */
export function isTraceable(content: Content | undefined): boolean {
  return isText(content) && (content?.traced().weight ?? 0) <= MOST_PIECES;
}

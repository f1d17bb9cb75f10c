import { commonEnds, diffSequences } from "../../core/text/diff";
import { lineAt, lineOrigin, linesOf, type Origin, type SourceEdit } from "../../core/text/origin";
import { holdsUnknown } from "../../core/text/placeholders";
import type { Piece, Traced } from "../../core/text/traced";
import { differences, substanceOf } from "../attribute/source-lines";
import { withoutLineEnd } from "../compare/lines";
import { CannotAdopt, editable, HOLDS_SECRET, refuseReference } from "./cannot-adopt";

/** A new line between two others can join either neighbour, which matters at the edge of an agent section. */
export type Side = "previous" | "next";

const WORDS = /\w+|\\.|[^]/g;

/** Typed text as its source would spell it. */
function sourceText(text: string, near: Piece, origin: Origin): string {
  if (holdsUnknown(text)) throw new CannotAdopt(HOLDS_SECRET);
  let plain = text;
  try {
    if (near.quoted) plain = JSON.parse(`"${text}"`) as string;
  } catch {
    throw new CannotAdopt("the edit changes the quoting around the text");
  }
  return origin.source.text.includes("\r\n") ? plain.replace(/\r?\n/g, "\r\n") : plain.replaceAll("\r\n", "\n");
}

function insertAt(line: Traced, offset: number, text: string): SourceEdit {
  const before = line.slice(Math.max(0, offset - 1), offset).pieces.at(-1);
  const after = line.slice(offset, offset + 1).pieces[0];
  const isInside =
    before?.form === "reference" && after?.form === "reference" && before.origin?.start === after.origin?.start;
  if (isInside) refuseReference(before);
  const useBefore =
    before && before.form !== "layout" && (before.form === "verbatim" || after?.form !== "verbatim" || before.quoted);
  const near = useBefore ? before : (after ?? before);
  const origin = editable(near?.origin);
  const at = near === before ? origin.end : origin.start;
  return { source: origin.source, start: at, end: at, text: near ? sourceText(text, near, origin) : text };
}

/** Replaces `line[start..end)`. The text goes where the first piece was, and the other pieces go. */
function replaceRange(line: Traced, start: number, end: number, text: string): SourceEdit[] {
  if (start === end) return [insertAt(line, start, text)];
  const pieces = line.slice(start, end).pieces;
  const reference = pieces.find(({ form }) => form === "reference");
  if (reference) refuseReference(reference);
  const substance = pieces.filter(({ form }) => form !== "layout");
  if (substance.length === 0) return text === "" ? [] : [insertAt(line, start, text)];
  const first = editable(substance[0]?.origin);
  const last = editable(substance.at(-1)?.origin);
  const isOneStretch =
    first.source === last.source && first.start <= last.start && linesOf(last).line - linesOf(first).endLine <= 1;
  const ranges = isOneStretch ? [{ ...first, end: last.end }] : substance.map(({ origin }) => editable(origin));
  return ranges.map((range, index) => ({
    ...range,
    text: index === 0 && substance[0] ? sourceText(text, substance[0], range) : "",
  }));
}

/** Changes within a stretch of text, word by word, so that the references between them stay. */
function editWithin(stretch: Traced, typed: string): SourceEdit[] {
  const pieces = stretch.pieces;
  if (pieces.every(({ form }) => form === "verbatim") && pieces.length === 1) {
    const [prefix, suffix] = commonEnds(stretch.text, typed);
    if (!pieces[0]?.quoted)
      return replaceRange(stretch, prefix, stretch.text.length - suffix, typed.slice(prefix, typed.length - suffix));
  }
  const ours = stretch.text.match(WORDS) ?? [];
  const theirs = typed.match(WORDS) ?? [];
  let offset = 0;
  const starts = [0, ...ours.map((word) => (offset += word.length))];
  return diffSequences(ours, theirs).flatMap(({ aStart, aEnd, bStart, bEnd }) =>
    replaceRange(stretch, starts[aStart] ?? 0, starts[aEnd] ?? 0, theirs.slice(bStart, bEnd).join("")),
  );
}

/** The whole source lines behind one line of output. */
function removeLine(line: Traced): SourceEdit[] {
  const origins = substanceOf(line).map(({ origin }) => editable(origin));
  const numbers = origins.flatMap((origin) => Object.values(linesOf(origin)));
  const source = editable(origins[0]).source;
  if (origins.some((origin) => origin.source !== source))
    throw new CannotAdopt("the removed line is made from several files");
  return [
    {
      source,
      start: lineOrigin(source, Math.min(...numbers)).start,
      end: lineOrigin(source, Math.max(...numbers)).end,
      text: "",
    },
  ];
}

function insertLines(
  previous: Traced | undefined,
  next: Traced | undefined,
  lines: readonly string[],
  side: Side,
): SourceEdit {
  const above = previous && substanceOf(previous).at(-1);
  const below = next && substanceOf(next)[0];
  const near = side === "previous" ? (above ?? below) : (below ?? above);
  const origin = editable(near?.origin);
  const { source } = origin;
  const line = lineOrigin(source, near === above ? linesOf(origin).endLine : lineAt(source, origin.start));
  const at = near === above ? line.end : line.start;
  const text = lines
    .map((each) => (near ? sourceText(withoutLineEnd(each), near, origin) : each))
    .join(source.text.includes("\r\n") ? "\r\n" : "\n");
  const ending = source.text.includes("\r\n") ? "\r\n" : "\n";
  const isAfterLastLine = at === source.text.length && at > 0 && !source.text.endsWith("\n");
  return { source, start: at, end: at, text: isAfterLastLine ? ending + text : text + ending };
}

/** The edits to the sources that should make `rendered` come out as `typed`. Only a new render can prove it. */
export function sourceEditsFor(path: string, rendered: Traced, typed: string, side: Side): SourceEdit[] {
  const { lines, others, offsets, edits } = differences(path, rendered, typed);
  const between = (start: number, end: number): Traced => rendered.slice(offsets[start] ?? 0, offsets[end] ?? 0);
  const lineOf = (index: number): Traced | undefined =>
    index >= 0 && index < lines.length ? between(index, index + 1) : undefined;
  return edits.flatMap(({ aStart, aEnd, bStart, bEnd }) => {
    const typedLines = others.slice(bStart, bEnd);
    if (aStart === aEnd) return [insertLines(lineOf(aStart - 1), lineOf(aStart), typedLines, side)];
    const indexes = Array.from({ length: aEnd - aStart }, (_, at) => aStart + at);
    if (bStart === bEnd) return indexes.flatMap((index) => removeLine(between(index, index + 1)));
    const withoutEnd = (text: Traced): Traced => text.slice(0, withoutLineEnd(text.text).length);
    const editLine = (index: number, text: string): SourceEdit[] => {
      const line = between(index, index + 1);
      return withoutLineEnd(line.text) === "" ? [insertAt(line, 0, text)] : editWithin(withoutEnd(line), text);
    };
    if (indexes.length === typedLines.length)
      return indexes.flatMap((index, at) => editLine(index, withoutLineEnd(typedLines[at] ?? "")));
    const stretch = withoutEnd(between(aStart, aEnd));
    return stretch.text === ""
      ? editLine(aStart, withoutLineEnd(typedLines.join("")))
      : editWithin(stretch, withoutLineEnd(typedLines.join("")));
  });
}

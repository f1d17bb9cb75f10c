import { attempt, ignoreErrors } from "../../core/diagnostic";
import { formatOf } from "../../core/formats/parse";
import { remember } from "../../core/lazy";
import { commonEnds, diffSequences, type Edit, splitLines } from "../../core/text/diff";
import { decodeUtf16, withoutBom } from "../../core/text/encoding";
import { inProject, linesOf, type Location, type Origin } from "../../core/text/origin";
import type { Piece, Traced } from "../../core/text/traced";
import type { Tree } from "../../core/tree";
import { logicalLines, offsetsOf, withoutLineEnd } from "../compare/lines";

/** Of a file rewritten whole, only the start of each stretch is traced. */
const MOST_LINES = 1000;

/** Source lines by file, in the order in which they were found. */
class LineSet {
  readonly byPath = new Map<string, Set<number>>();

  add(path: string, line: number, endLine = line): void {
    const lines = remember(this.byPath, path, () => new Set());
    for (let at = line; at <= endLine; at++) lines.add(at);
  }

  addOrigin(origin: Origin): void {
    const local = inProject(origin);
    const { line, endLine } = linesOf(local);
    this.add(local.source.path, line, endLine);
  }

  addPieces(pieces: readonly Piece[]): this {
    const influences = new Set(pieces.flatMap(({ via = [] }) => via));
    for (const { origin } of pieces) if (origin) this.addOrigin(origin);
    for (const influence of influences) this.addOrigin(influence);
    return this;
  }

  /** Neighbouring lines become one range. A file without lines no longer exists. */
  locations(): Location[] {
    return [...this.byPath].flatMap(([path, lines]): Location[] => {
      const starts = [...lines].filter((line) => !lines.has(line - 1)).sort((a, b) => a - b);
      const endOf = (start: number): number => {
        let end = start;
        while (lines.has(end + 1)) end++;
        return end;
      };
      return lines.size === 0 ? [{ path }] : starts.map((line) => ({ path, line, endLine: endOf(line) }));
    });
  }
}

/** The lines of a render, and how a text differs from them when line ends are set aside. */
export function differences(
  path: string,
  rendered: Traced,
  other: string,
): { lines: string[]; others: string[]; offsets: number[]; edits: Edit[] } {
  const lines = logicalLines(path, rendered.text);
  const others = logicalLines(path, other);
  // In JSON a line gains or loses its comma when its neighbour changes.
  const ending = formatOf(path)?.startsWith("json") ? /,$/ : /$^/;
  const keys = (all: string[]): string[] =>
    all.map((line, index) => withoutLineEnd(index === 0 ? withoutBom(line) : line).replace(ending, ""));
  return { lines, others, offsets: offsetsOf(lines), edits: diffSequences(keys(lines), keys(others)) };
}

/** The pieces that say what a stretch of text is, as against the punctuation around them. */
export function substanceOf(text: Traced): Piece[] {
  const sourced = text.pieces.filter(({ origin }) => origin);
  const substance = sourced.filter(({ form }) => form !== "layout");
  return substance.length > 0 ? substance : sourced;
}

/** Where in the sources the edits belong that turn `rendered` into `committed`. */
export function whereEditsBelong(path: string, rendered: Traced, committed: string): Location[] {
  const { lines, others, offsets, edits } = differences(path, rendered, committed);
  const found = new LineSet();
  const lineAt = (index: number): Traced => rendered.slice(offsets[index] ?? 0, offsets[index + 1] ?? 0);
  const mark = (pieces: readonly Piece[]): void => {
    const isWithinValue = pieces.every(({ form }) => form === "reference");
    for (const { origin, via = [] } of pieces) {
      const definition = via.find(({ kind }) => kind === "variable");
      if (isWithinValue && definition) found.addOrigin(definition);
      if (origin) found.addOrigin(origin);
    }
  };
  for (const { aStart, aEnd, bStart, bEnd } of edits.slice(0, MOST_LINES)) {
    if (aStart === aEnd) {
      const next = substanceOf(lineAt(aStart));
      const previous = aStart > 0 ? substanceOf(lineAt(aStart - 1)) : [];
      mark(next.length > 0 ? next.slice(0, 1) : previous.slice(-1));
    }
    for (let index = aStart; index < Math.min(aEnd, aStart + MOST_LINES); index++) {
      const ours = withoutLineEnd(lines[index] ?? "");
      const theirs = withoutLineEnd(others[bStart + index - aStart] ?? "");
      const [prefix, suffix] = aEnd - aStart === bEnd - bStart ? commonEnds(ours, theirs) : [0, 0];
      // Text that was only inserted belongs with the characters on both sides of it.
      const margin = prefix + suffix === ours.length ? 1 : 0;
      const changed = lineAt(index)
        .slice(Math.max(0, prefix - margin), Math.min(ours.length, ours.length - suffix + margin))
        .pieces.filter(({ origin, form }) => origin && form !== "layout");
      mark(changed.length > 0 ? changed : substanceOf(lineAt(index)).map((piece) => ({ ...piece, via: [] })));
    }
  }
  return found.locations();
}

export interface SourceChange {
  readonly path: string;
  readonly committed: string;
  readonly now: { readonly rendered: Traced | undefined; readonly sources: Tree };
  readonly then: { readonly rendered: Traced | undefined; readonly sources: Tree };
  /** The output's sources now and then, and the files that control which outputs there are. */
  readonly inputs: readonly string[];
  readonly configPaths: readonly string[];
}

function sourceLines(tree: Tree, path: string): string[] | undefined {
  const bytes = attempt(ignoreErrors, () => tree.read(path));
  return (
    bytes && splitLines(decodeUtf16(bytes) ?? withoutBom(bytes.toString())).map((line) => line.replace(/\r?\n$/, ""))
  );
}

/** The source lines that changed in the given files. With `relevant`, only those behind some text of the render. */
function changedLines(
  { now, then }: SourceChange,
  paths: Iterable<string>,
  relevant?: { now: LineSet; then: LineSet },
): Location[] {
  const found = new LineSet();
  const range = (start: number, end: number): number[] =>
    Array.from({ length: end - start }, (_, index) => start + index + 1);
  for (const path of new Set(paths)) {
    const before = sourceLines(then.sources, path);
    const after = sourceLines(now.sources, path);
    if (before && !after) found.add(path, 1, 0);
    for (const { aStart, aEnd, bStart, bEnd } of after ? diffSequences(before ?? [], after) : []) {
      const added = range(bStart, bEnd);
      const hits = added.filter((line) => relevant?.now.byPath.get(path)?.has(line) ?? !relevant);
      const wasUsed = !relevant || range(aStart, aEnd).some((line) => relevant.then.byPath.get(path)?.has(line));
      const gap = [Math.max(1, Math.min(bStart + 1, after?.length ?? 0))];
      const lines = hits.length > 0 ? hits : !wasUsed ? [] : added.length > 0 ? added : gap;
      if (!before && lines.length > 0) found.add(path, lines[0] ?? 1, lines.at(-1));
      else for (const line of lines) found.add(path, line);
    }
  }
  return found.locations();
}

/** The pieces of `rendered` on the lines where it differs from `other`. */
function differingPieces(
  path: string,
  rendered: Traced | undefined,
  other: string,
  counts: (line: string) => boolean,
): LineSet {
  if (!rendered) return new LineSet();
  const { lines, offsets, edits } = differences(path, rendered, other);
  const stretches = edits.filter(({ aStart, aEnd }) => lines.slice(aStart, aEnd).some(counts));
  return new LineSet().addPieces(
    stretches.flatMap(({ aStart, aEnd }) => rendered.slice(offsets[aStart] ?? 0, offsets[aEnd]).pieces),
  );
}

/** The source lines whose change since the baseline made the output stale. Each try looks more widely than the last. */
export function whatChanged(change: SourceChange): Location[] {
  const { path, committed, now, then, inputs, configPaths } = change;
  const held = new Set(logicalLines(path, committed).map(withoutLineEnd));
  const behind = (relevant: { now: LineSet; then: LineSet }): Location[] =>
    changedLines(change, [...relevant.now.byPath.keys(), ...relevant.then.byPath.keys()], relevant);
  const whole = ({ rendered }: SourceChange["now"]): LineSet => new LineSet().addPieces(rendered?.pieces ?? []);
  const [main = ""] = inputs;
  const isSwitched =
    (!now.rendered || !then.rendered) && [now, then].every(({ sources }) => sourceLines(sources, main));
  const tries = [
    () => (isSwitched ? changedLines(change, configPaths) : []),
    () =>
      behind({
        now: differingPieces(path, now.rendered, committed, () => true),
        then: differingPieces(path, then.rendered, now.rendered?.text ?? "", (line) => held.has(withoutLineEnd(line))),
      }),
    () => behind({ now: whole(now), then: whole(then) }),
    () => changedLines(change, inputs),
    () => changedLines(change, configPaths),
  ];
  return tries.reduce<Location[]>((found, next) => (found.length > 0 ? found : next()), []);
}

import { DataMerge } from "../../core/formats/changes";
import { formatOf } from "../../core/formats/parse";
import { serialise } from "../../core/formats/serialise";
import { findConflict } from "../../core/text/conflicts";
import { diffSequences, type Edit } from "../../core/text/diff";
import { parsedData } from "../compare/equivalence";
import { logicalLines, withoutLineEnd } from "../compare/lines";
import type { DriftedFile } from "../drifted-file";
import { CannotAdopt } from "./cannot-adopt";

const SAME_LINES = "its source changed on the same lines, so the edit cannot be told from stale text";

interface Hunk extends Edit {
  readonly side: readonly string[];
}

/** The stretches of the base that either side changed, with those that overlap as one. */
function regionsOf(hunks: readonly Hunk[]): Hunk[][] {
  const regions: Hunk[][] = [];
  for (const hunk of hunks.toSorted((a, b) => a.aStart - b.aStart || a.aEnd - b.aEnd)) {
    const last = regions.at(-1);
    if (last?.some(({ aStart, aEnd }) => hunk.aStart < aEnd || (aStart === aEnd && hunk.aEnd === aStart)))
      last.push(hunk);
    else regions.push([hunk]);
  }
  return regions;
}

/** Whether `whole` makes all the changes to `base` that `part` makes. */
function includesChange(base: readonly string[], part: readonly string[], whole: readonly string[]): boolean {
  return (
    part.every((line) => base.includes(line) || whole.includes(line)) &&
    base.every((line) => part.includes(line) || !whole.includes(line))
  );
}

function areAlike(a: readonly string[], b: readonly string[]): boolean {
  const [left = [], right = []] = [a, b].map((lines) => lines.join(" ").match(/[\p{L}\p{N}]+/gu) ?? []);
  const words = new Set(right);
  return left.filter((word) => words.has(word)).length * 2 >= Math.min(left.length, right.length);
}

/** Where the sides overlap, one has to include the other, or both have to add unrelated lines at one place. */
function mergeLines(base: readonly string[], typed: readonly string[], rendered: readonly string[]): string[] {
  const hunksOf = (side: readonly string[]): Hunk[] => diffSequences(base, side).map((edit) => ({ ...edit, side }));
  const merged: string[][] = [];
  let at = 0;
  for (const region of regionsOf([...hunksOf(rendered), ...hunksOf(typed)])) {
    const [start, end] = [region[0]?.aStart ?? 0, Math.max(...region.map(({ aEnd }) => aEnd))];
    const old = base.slice(start, end);
    const [ours = old, theirs = old] = [typed, rendered].map((side) => {
      const own = region.filter((hunk) => hunk.side === side);
      const [first, last] = [own[0], own.at(-1)];
      return first && last && side.slice(first.bStart - (first.aStart - start), last.bEnd + (end - last.aEnd));
    });
    const chosen =
      theirs === old || (ours !== old && includesChange(old, theirs, ours))
        ? ours
        : ours === old || includesChange(old, ours, theirs)
          ? theirs
          : undefined;
    if (!chosen && (old.length > 0 || areAlike(ours, theirs))) throw new CannotAdopt(SAME_LINES);
    merged.push(base.slice(at, start), chosen ?? [...theirs, ...ours]);
    at = end;
  }
  return [...merged.flat(), ...base.slice(at)];
}

function mergeTexts(path: string, base: string, typed: string, rendered: string): string {
  const [old, ours, theirs] = [base, typed, rendered].map((text) =>
    formatOf(path) === "json" ? parsedData(path, text) : undefined,
  );
  if (old && ours && theirs) {
    const merge = new DataMerge();
    const data = merge.merge(old.data, ours.data, theirs.data, []);
    if (merge.disputed.length > 0) throw new CannotAdopt(SAME_LINES);
    return `${serialise(data, "json").text}\n`;
  }
  const linesOf = (text: string): string[] =>
    logicalLines(path, text.replaceAll("\r\n", "\n").replace(/(?<=[^\n])$/, "\n"));
  return mergeLines(linesOf(base), linesOf(typed), linesOf(rendered)).join("");
}

/** The render that the person started from: of those since the baseline, the one nearest to what they typed. */
function baseOf({ path, history, redacted, merge }: DriftedFile, typed: string): string | undefined {
  const { baseline, renders } = history;
  const since = baseline ? renders.slice(0, renders.indexOf(baseline) + 1) : [];
  const lastWrite = renders.filter(({ commit }) => commit === "");
  const contents = [...(merge?.edited ?? []), ...since, ...lastWrite].map(({ rendered }) => rendered);
  // In JSON a line gains or loses its comma when its neighbour changes.
  const keysOf = (text: string): string[] =>
    logicalLines(path, text).map((line) => withoutLineEnd(line).replace(/,$/, ""));
  const distance = (text: string): number =>
    diffSequences(keysOf(text), keysOf(typed)).reduce(
      (sum, edit) => sum + edit.aEnd - edit.aStart + edit.bEnd - edit.bStart,
      0,
    );
  const bases = [baseline?.committed, ...contents].flatMap((content) =>
    content ? [redacted.otherVersion(content)] : [],
  );
  return bases.map((text) => ({ text, far: distance(text) })).sort((a, b) => a.far - b.far)[0]?.text;
}

/** Today's render with the person's edits in it, and placeholders for all that may be secret. */
export function typedText(finding: DriftedFile): string {
  const { path, cause, history, merge, redacted } = finding;
  const [side, other] = merge?.edited ?? [];
  const typed = side && !other ? redacted.otherVersion(side.committed) : redacted.committed();
  const where = history.sides.length > 0 ? "anywhere" : "outside-fences";
  if (findConflict(typed, where) !== undefined && findConflict(redacted.rendered(), where) === undefined)
    throw new CannotAdopt("it holds conflict markers");
  if (cause === "hand-edit" && !side) return typed;
  const base = baseOf(finding, typed);
  if (base === undefined)
    throw new CannotAdopt("no revision shows it in sync, so an edit cannot be told from stale text");
  return base === redacted.rendered() ? typed : mergeTexts(path, base, typed, redacted.rendered());
}

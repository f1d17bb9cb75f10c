import { get, isContainer, isList } from "../../core/formats/data";
import { diffSequences } from "../../core/text/diff";
import { parsedData } from "../compare/equivalence";
import { logicalLines, withoutLineEnd } from "../compare/lines";

function dataAtoms(value: unknown, place: string): string[] {
  if (isList(value)) return value.flatMap((item) => dataAtoms(item, place));
  if (isContainer(value))
    return Object.keys(value)
      .sort()
      .flatMap((key) => dataAtoms(get(value, key), `${place}/${key}`));
  return (typeof value === "string" ? value.split(/\r?\n/) : [JSON.stringify(value)]).map((line) =>
    line.trim() === "" ? "" : `${place}=${line}`,
  );
}

/** What a file says, as its lines or its plain values, so that commas, indents and key order do not count. */
function atomsOf(path: string, text: string): string[] {
  const parsed = parsedData(path, text);
  return parsed ? dataAtoms(parsed.data, "") : logicalLines(path, text).map(withoutLineEnd);
}

/** The indexes of `a` that have no counterpart in `b`. */
function unmatched(a: readonly string[], b: readonly string[]): Set<number> {
  return new Set(
    diffSequences(a, b).flatMap(({ aStart, aEnd }) => Array.from({ length: aEnd - aStart }, (_, at) => aStart + at)),
  );
}

/** Whether writing `rendered` over `committed` would undo something that was done to the file since `baseline`. */
export function losesEdits(path: string, baseline: string, committed: string, rendered: string): boolean {
  const then = atomsOf(path, baseline);
  const now = atomsOf(path, committed);
  const next = atomsOf(path, rendered);
  // One blank line is like another, so a diff may pair them wrongly. They count only if their numbers agree.
  const [blanksThen = 0, blanksNow = 0, blanksNext = 0] = [then, now, next].map(
    (atoms) => atoms.filter((atom) => atom === "").length,
  );
  const dropped = unmatched(now, next);
  const absentFromNext = unmatched(then, next);
  const losesAddition = (at: number): boolean =>
    dropped.has(at) && (now[at] !== "" || blanksNow > Math.max(blanksThen, blanksNext));
  const undoesRemoval = (at: number): boolean =>
    !absentFromNext.has(at) && (then[at] !== "" || blanksNow < Math.min(blanksThen, blanksNext));
  return [...unmatched(now, then)].some(losesAddition) || [...unmatched(then, now)].some(undoesRemoval);
}

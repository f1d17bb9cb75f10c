import { diffSequences, type Edit } from "../text/diff";
import { dataEqual, get, isList, isMap, mapOf } from "./data";

/** One difference between two documents. A list differs as a whole. `undefined` stands for a key that is absent. */
export interface DataEdit {
  readonly place: readonly string[];
  readonly before: unknown;
  readonly after: unknown;
}

export function dataEdits(before: unknown, after: unknown, place: readonly string[] = []): DataEdit[] {
  if (!isMap(before) || !isMap(after)) return dataEqual(before, after) ? [] : [{ place, before, after }];
  const keys = new Set([...Object.keys(after), ...Object.keys(before)]);
  return [...keys].flatMap((key) => dataEdits(get(before, key), get(after, key), [...place, key]));
}

export function diffLists(before: readonly unknown[], after: readonly unknown[]): Edit[] {
  const identities = (list: readonly unknown[]): string[] => list.map((item) => JSON.stringify(item));
  return diffSequences(identities(before), identities(after));
}

/** Merges two versions of a document that grew from one. */
export class DataMerge {
  /** The keys to which the two sides give different values. Ours is taken. */
  readonly disputed: (readonly string[])[] = [];

  constructor(
    /** Whether a value gives way to the other side's. */
    private readonly yields: (place: readonly string[], value: unknown) => boolean = () => false,
  ) {}

  /** Nothing for a key that one side removed and the other left alone. */
  merge(base: unknown, ours: unknown, theirs: unknown, place: readonly string[]): unknown {
    if (dataEqual(ours, theirs) || dataEqual(base, theirs)) return ours;
    if (dataEqual(base, ours)) return theirs;
    if (isMap(ours) && isMap(theirs)) {
      const keys = new Set([...Object.keys(ours), ...Object.keys(theirs)]);
      return mapOf(
        Array.from(keys, (key) => [
          key,
          this.merge(get(base, key), get(ours, key), get(theirs, key), [...place, key]),
          undefined,
        ]),
      );
    }
    if (isList(ours) && isList(theirs)) {
      const isIn = (list: unknown, item: unknown): boolean =>
        isList(list) && list.some((other) => dataEqual(other, item));
      const kept = ours.filter((item) => isIn(theirs, item) || !isIn(base, item));
      return [...kept, ...theirs.filter((item) => !isIn(ours, item) && !isIn(base, item))];
    }
    if (ours === undefined || this.yields(place, ours)) return theirs ?? ours;
    if (theirs !== undefined && !this.yields(place, theirs)) this.disputed.push(place);
    return ours;
  }
}

import type { Place } from "../text/origin";
import type { Traced } from "../text/traced";

export type DataMap = Record<string, unknown>;

/** How an entry of a map or list was written in its source. */
export interface Spelling {
  readonly key: Traced;
  readonly value: Traced;
}

export type Mark = () => Spelling | undefined;

export interface Item {
  readonly value: unknown;
  readonly mark: Mark | undefined;
}

interface Marks {
  readonly assigned: Map<string, Mark | undefined>;
  readonly parsed?: (key: string) => Mark;
}

// Data stays plain JavaScript, because its key order, dates and shared aliases decide the bytes. Origins live beside it.
// They hang on a hidden property: in a WeakMap they would keep every source alive until a full collection.
const MARKS = Symbol("marks");

function marksOf(container: object): Marks | undefined {
  return (container as { [MARKS]?: Marks })[MARKS];
}

function setMarks(container: object, marks: Marks): void {
  Object.defineProperty(container, MARKS, { value: marks, configurable: true });
}

export function isMap(value: unknown): value is DataMap {
  return typeof value === "object" && value !== null && !Array.isArray(value) && !isOpaque(value);
}

function isOpaque(value: object): boolean {
  return value instanceof Date || value instanceof Uint8Array;
}

export function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

export function isContainer(value: unknown): value is DataMap | unknown[] {
  return isMap(value) || isList(value);
}

export function isStringList(value: unknown): value is string[] {
  return isList(value) && value.every((item) => typeof item === "string");
}

/** Own properties only, so that `constructor` is a name like any other. */
export function get(container: unknown, key: string): unknown {
  return isContainer(container) && Object.hasOwn(container, key) ? (container as DataMap)[key] : undefined;
}

/** Assigns an own property, even `__proto__`. */
export function put(container: object, key: string, value: unknown, mark?: Mark): void {
  if (key === "__proto__") {
    Object.defineProperty(container, key, { value, enumerable: true, writable: true, configurable: true });
  } else (container as DataMap)[key] = value;
  const marks = marksOf(container);
  if (marks) marks.assigned.set(key, mark);
  else if (mark) setMarks(container, { assigned: new Map([[key, mark]]) });
}

export function markOf(container: object, key: string | number): Mark | undefined {
  const marks = marksOf(container);
  const name = String(key);
  return marks?.assigned.has(name) ? marks.assigned.get(name) : marks?.parsed?.(name);
}

export function markParsed(container: object, parsed: (key: string) => Mark): void {
  setMarks(container, { assigned: new Map(), parsed });
}

/** Copies entries, with their marks. An existing key keeps its place. */
export function assign(target: DataMap, from: object, keys: readonly string[] = Object.keys(from)): DataMap {
  for (const key of keys) put(target, key, (from as DataMap)[key], markOf(from, key));
  return target;
}

export function itemsOf(list: readonly unknown[]): Item[] {
  return list.map((value, index) => ({ value, mark: markOf(list, index) }));
}

/** A list of the items. A given `list` is refilled in place. */
export function listOf(items: readonly Item[], list: unknown[] = []): unknown[] {
  list.length = 0;
  items.forEach(({ value, mark }, index) => put(list, String(index), value, mark));
  return list;
}

/** A map of the entries whose value is defined. */
export function mapOf(entries: Iterable<readonly [key: string, value: unknown, mark: Mark | undefined]>): DataMap {
  const map: DataMap = {};
  for (const [key, value, mark] of entries) if (value !== undefined) put(map, key, value, mark);
  return map;
}

/** Where an entry is written, for a diagnostic. */
export function placeOfEntry(container: object, key: string | number, part: keyof Spelling = "key"): Place {
  const spelling = markOf(container, key)?.();
  return spelling?.[part].origin ?? spelling?.key.origin;
}

type ScalarsEqual = (a: unknown, b: unknown) => boolean;

export function scalarsEqual(a: unknown, b: unknown): boolean {
  if (a instanceof Date && b instanceof Date) return a.getTime() === b.getTime();
  if (a instanceof Uint8Array && b instanceof Uint8Array) return Buffer.compare(a, b) === 0;
  return a === b || Object.is(a, b);
}

/** Key order does not count. */
export function dataEqual(a: unknown, b: unknown, equal: ScalarsEqual = scalarsEqual): boolean {
  if (!isContainer(a) || !isContainer(b)) return equal(a, b);
  const keys = Object.keys(a);
  if (isList(a) !== isList(b) || keys.length !== Object.keys(b).length) return false;
  return keys.every((key) => Object.hasOwn(b, key) && dataEqual(get(a, key), get(b, key), equal));
}

export function describeType(value: unknown): string {
  if (value === undefined) return "missing";
  if (value === null) return "empty";
  return isList(value)
    ? "a list"
    : isMap(value)
      ? "a map"
      : value instanceof Date
        ? "a date"
        : `a ${typeof value === "bigint" ? "number" : typeof value}`;
}

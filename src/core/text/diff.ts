import { libraries } from "../libraries";

/** `a[aStart..aEnd)` becomes `b[bStart..bEnd)`. */
export interface Edit {
  readonly aStart: number;
  readonly aEnd: number;
  readonly bStart: number;
  readonly bEnd: number;
}

const MOST_ITEMS = 500_000;
const MOST_EDITS = 1000;
const MOST_COMPARISONS = 20_000_000;

/** Lines with their line ends. */
export function splitLines(text: string): string[] {
  const lines: string[] = [];
  for (let at = 0; at < text.length;) lines.push(text.slice(at, (at = text.indexOf("\n", at) + 1 || text.length)));
  return lines;
}

/** The pairs of indexes that stay. None if finding them would take too long, which gives one coarse edit. */
function commonItems(a: readonly string[], b: readonly string[]): [number, number][] {
  if (a.length + b.length > MOST_ITEMS) return [];
  // An item that only one side has is never kept, so a file rewritten whole costs no search.
  const shared = (items: readonly string[], other: ReadonlySet<string>): number[] =>
    items.flatMap((item, index) => (other.has(item) ? [index] : []));
  const left = shared(a, new Set(b));
  const right = shared(b, new Set(a));
  if (left.length === 0) return [];
  const maxEditLength = Math.min(MOST_EDITS, Math.ceil(MOST_COMPARISONS / (left.length + right.length)));
  const parts = libraries.diff().diffArrays(
    left.map((index) => a[index]),
    right.map((index) => b[index]),
    { maxEditLength },
  );
  const pairs: [number, number][] = [];
  let i = 0;
  let j = 0;
  for (const { added, removed, count } of parts ?? []) {
    if (added) j += count;
    else if (removed) i += count;
    else for (let step = 0; step < count; step++) pairs.push([left[i++] ?? 0, right[j++] ?? 0]);
  }
  return pairs;
}

/** How many items two sequences share at their start, and how many of the rest at their end. */
export function commonEnds(a: ArrayLike<string>, b: ArrayLike<string>): [prefix: number, suffix: number] {
  const shorter = Math.min(a.length, b.length);
  let prefix = 0;
  let suffix = 0;
  while (prefix < shorter && a[prefix] === b[prefix]) prefix++;
  while (suffix < shorter - prefix && a[a.length - 1 - suffix] === b[b.length - 1 - suffix]) suffix++;
  return [prefix, suffix];
}

export function diffSequences(a: readonly string[], b: readonly string[]): Edit[] {
  const [prefix, suffix] = commonEnds(a, b);
  const left = a.slice(prefix, a.length - suffix);
  const right = b.slice(prefix, b.length - suffix);
  const edits: Edit[] = [];
  let i = 0;
  let j = 0;
  for (const [x, y] of [...commonItems(left, right), [left.length, right.length] as const]) {
    if (x > i || y > j) edits.push({ aStart: prefix + i, aEnd: prefix + x, bStart: prefix + j, bEnd: prefix + y });
    i = x + 1;
    j = y + 1;
  }
  return edits;
}

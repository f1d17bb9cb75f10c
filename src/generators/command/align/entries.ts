import { get, isContainer, isList, markOf, type Spelling } from "../../../core/formats/data";
import { groupBy } from "../../../core/lazy";

/** One key or item of a document, and how it is written. */
export interface Entry {
  /** The keys that lead to it, without the positions in lists. */
  readonly keys: readonly string[];
  /** Nothing for a map or a list. */
  readonly value: string | undefined;
  readonly spelling: Spelling;
  readonly isItem: boolean;
  readonly inner: readonly Entry[];
}

/** A value that is shorter says little by itself. */
const TELLING_LENGTH = 8;

export function entriesOf(data: unknown, above: readonly string[] = []): Entry[] {
  if (!isContainer(data)) return [];
  return Object.keys(data).flatMap((key) => {
    const [value, spelling] = [get(data, key), markOf(data, key)?.()];
    const keys = isList(data) ? above : [...above, key];
    return spelling
      ? [
          {
            keys,
            value: isContainer(value) ? undefined : String(value).trim(),
            spelling,
            isItem: isList(data),
            inner: entriesOf(value, keys),
          },
        ]
      : [];
  });
}

function flatten(entries: readonly Entry[]): Entry[] {
  return entries.flatMap((entry) => [entry, ...flatten(entry.inner)]);
}

/** The entries of some sources, by which those of an output are known again. */
export class EntryIndex {
  private readonly all: readonly Entry[];
  private readonly byValue: ReadonlyMap<string | undefined, Entry[]>;
  private readonly parents = new Map<Entry, Entry>();

  constructor(
    entries: readonly Entry[],
    private readonly isOneSource: boolean,
  ) {
    this.all = flatten(entries);
    this.byValue = groupBy(this.all, ({ value }) => value);
    for (const parent of this.all) for (const child of parent.inner) this.parents.set(child, parent);
  }

  /** Each entry of an output with the one entry of the sources that it fits best. */
  match(entries: readonly Entry[], path: string): Map<Entry, Entry> {
    const found = new Map<Entry, Entry>();
    const visit = (entry: Entry): void => {
      entry.inner.forEach(visit);
      const twin = entry.value === undefined ? this.parentOf(entry, found) : this.twinOf(entry, path);
      if (twin) found.set(entry, twin);
    };
    entries.forEach(visit);
    return found;
  }

  /** The same value, under the most keys in common. A block that is named after the output's tool breaks a tie. */
  private twinOf({ keys, value = "" }: Entry, path: string): Entry | undefined {
    const [tool = ""] = /[a-z]{4,}/.exec(path) ?? [];
    const scoreOf = (other: Entry): number =>
      2 * other.keys.filter((key) => keys.includes(key)).length +
      Number(other.keys.at(-1) === keys.at(-1)) +
      (other.keys.length > keys.length ? (other.keys[0]?.startsWith(tool) ? 0.5 : -0.5) : 0);
    const [best, rival] = (this.byValue.get(value) ?? [])
      .slice(0, 1000)
      .map((entry) => ({ entry, score: scoreOf(entry) }))
      .sort((a, b) => b.score - a.score);
    const least = this.isOneSource ? (value.length >= TELLING_LENGTH ? -1 : 2) : value.length >= TELLING_LENGTH ? 2 : 4;
    return best && best.score >= least && best.score !== rival?.score ? best.entry : undefined;
  }

  /** A map or list stands where those of its members that were found have their common parent. */
  private parentOf({ inner, keys }: Entry, found: ReadonlyMap<Entry, Entry>): Entry | undefined {
    const parents = new Set(inner.flatMap((child) => found.get(child) ?? []).map((twin) => this.parents.get(twin)));
    const [parent] = parents;
    return parents.size === 1 && (this.isOneSource || parent?.keys.at(-1) === keys.at(-1)) ? parent : undefined;
  }
}

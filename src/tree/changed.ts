import type { Change } from "../core/content";
import { remember } from "../core/lazy";
import { folderOf, joinPath } from "../core/paths";
import type { Expected, Kind } from "../core/tree";
import { type GitEntry, ListedStore, MODES } from "./listed";
import type { Store } from "./store";

/** A store with some files replaced, added or removed: another commit, or a change that is being tried out. */
export class ChangedStore implements Store {
  private readonly touched = new Set<string>();
  private readonly folders = new Map<string, ReadonlyMap<string, Kind>>();

  constructor(
    private readonly base: Store,
    private readonly added: ListedStore,
    private readonly removed: ReadonlySet<string> = new Set(),
  ) {
    for (const path of [...added.entries.keys(), ...removed]) {
      for (let folder = path; folder !== "" && !this.touched.has(folderOf(folder)); folder = folderOf(folder)) {
        this.touched.add(folderOf(folder));
      }
    }
  }

  list(folder: string): ReadonlyMap<string, Kind> {
    if (!this.touched.has(folder)) return this.base.list(folder);
    return remember(this.folders, folder, () => {
      const kept = [...this.base.list(folder)].filter(([name]) => {
        const path = joinPath(folder, name);
        return !this.removed.has(path) && (!this.touched.has(path) || this.list(path).size > 0);
      });
      return new Map([...kept, ...this.added.list(folder)]);
    });
  }

  read(path: string): Buffer {
    return this.storeOf(path).read(path);
  }

  linkTarget(path: string): string {
    return this.storeOf(path).linkTarget(path);
  }

  executable(path: string): boolean | undefined {
    return this.storeOf(path).executable(path);
  }

  holds(path: string, bytes: Buffer): boolean {
    return this.storeOf(path).holds(path, bytes);
  }

  expect(paths: Expected): void {
    this.added.expect(paths);
    this.base.expect(() => paths().filter((path) => !this.added.entries.has(path)));
  }

  private storeOf(path: string): Store {
    return this.added.entries.has(path) ? this.added : this.base;
  }
}

export function withChanges(base: Store, changes: readonly Change[]): Store {
  const entries = new Map<string, GitEntry>();
  const removed = new Set<string>();
  const contents = new Map<string, Buffer>();
  for (const { path, bytes, executable } of changes) {
    if (!bytes) removed.add(path);
    else {
      entries.set(path, { mode: executable ? MODES.executable : MODES.file, id: path });
      contents.set(path, bytes);
    }
  }
  const read = (id: string): Buffer => contents.get(id) ?? Buffer.alloc(0);
  const blobs = { read, matches: (id: string, bytes: Buffer) => read(id).equals(bytes), expect: () => undefined };
  return new ChangedStore(base, new ListedStore(entries, blobs), removed);
}

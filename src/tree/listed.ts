import { lazy } from "../core/lazy";
import { folderOf, nameOf } from "../core/paths";
import type { Expected, Kind } from "../core/tree";
import { NO_ENTRIES, type Store } from "./store";

export const MODES = { file: "100644", executable: "100755", link: "120000", submodule: "160000" } as const;

/** A file as git lists it. */
export interface GitEntry {
  readonly mode: string;
  readonly id: string;
}

export interface Blobs {
  read(id: string, path: string): Buffer;
  matches(id: string, bytes: Buffer): boolean;
  expect(ids: Expected): void;
}

/** The files of a commit or of the index. A submodule's files are in no listing, so they come from `submodules`. */
export class ListedStore implements Store {
  private readonly folders = lazy(() => foldersOf(this.entries));

  constructor(
    readonly entries: ReadonlyMap<string, GitEntry>,
    private readonly blobs: Blobs,
    private readonly submodules?: Store,
  ) {}

  list(folder: string): ReadonlyMap<string, Kind> {
    const own = this.folders().get(folder);
    return (
      own ?? (submoduleAt(this.entries, folder) === undefined ? undefined : this.submodules?.list(folder)) ?? NO_ENTRIES
    );
  }

  read(path: string): Buffer {
    const entry = this.entries.get(path);
    return entry ? this.blobs.read(entry.id, path) : (this.submodules?.read(path) ?? Buffer.alloc(0));
  }

  linkTarget(path: string): string {
    return this.entries.has(path) ? this.read(path).toString() : (this.submodules?.linkTarget(path) ?? "");
  }

  executable(path: string): boolean | undefined {
    const entry = this.entries.get(path);
    return entry ? entry.mode === MODES.executable : this.submodules?.executable(path);
  }

  holds(path: string, bytes: Buffer): boolean {
    const entry = this.entries.get(path);
    return entry ? this.blobs.matches(entry.id, bytes) : (this.submodules?.holds(path, bytes) ?? false);
  }

  expect(paths: Expected): void {
    this.blobs.expect(() => paths().flatMap((path) => this.entries.get(path)?.id ?? []));
  }
}

/** The submodule that `folder` is or lies in. */
export function submoduleAt(entries: ReadonlyMap<string, GitEntry>, folder: string): string | undefined {
  for (let path = folder; path !== ""; path = folderOf(path))
    if (entries.get(path)?.mode === MODES.submodule) return path;
  return undefined;
}

function foldersOf(entries: ReadonlyMap<string, GitEntry>): Map<string, Map<string, Kind>> {
  const folders = new Map<string, Map<string, Kind>>();
  const add = (path: string, kind: Kind): void => {
    const parent = folderOf(path);
    const siblings = folders.get(parent);
    if (siblings) siblings.set(nameOf(path), kind);
    else {
      folders.set(parent, new Map([[nameOf(path), kind]]));
      if (parent !== "") add(parent, "folder");
    }
  };
  for (const [path, { mode }] of entries) {
    add(path, mode === MODES.link ? "link" : mode === MODES.submodule ? "folder" : "file");
  }
  return folders;
}

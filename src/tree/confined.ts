import { fail } from "../core/diagnostic";
import {
  climbsOut,
  composed,
  folderOf,
  isAbsolutePath,
  isInGitFolder,
  joinPath,
  nameOf,
  normalisePath,
  relativePath,
} from "../core/paths";
import type { Origin } from "../core/text/origin";
import type { Expected, Kind, Tree } from "../core/tree";
import { NO_ENTRIES, type Store } from "./store";

const MOST_LINKS = 40;

export interface Confinement {
  /** What the store's root is to the user, such as "the repository". */
  readonly boundary: string;
  /** The store's root on disk, so that an absolute link into it can be followed. */
  readonly root?: string | undefined;
  /** Turns a path of the store into the path that reports show. */
  readonly label: (path: string) => string;
  readonly pin?: (() => Origin | undefined) | undefined;
  /** Why a file must not be read, if so. */
  readonly refusal?: ((path: string, linked: boolean) => string | undefined) | undefined;
  /** Sees each file that is read, under its path in the store. */
  readonly onRead?: ((path: string, bytes: Buffer) => void) | undefined;
}

interface Resolved {
  readonly path: string;
  readonly kind: "file" | "folder" | undefined;
  readonly linked: boolean;
}

interface ResolvedFolder extends Resolved {
  readonly entries: ReadonlyMap<string, Kind>;
}

const ROOT: Resolved = { path: "", kind: "folder", linked: false };

/** Follows paths through a store one name at a time, so that no link is followed unseen and names match exactly. */
class Resolver {
  private readonly folders = new Map<string, ResolvedFolder>();

  constructor(
    readonly store: Store,
    readonly confinement: Confinement,
  ) {}

  resolve(path: string, links = 0): Resolved {
    if (path === "") return ROOT;
    const folder = folderOf(path);
    const name = nameOf(path);
    const parent = this.folder(folder, links);
    const { entries } = parent;
    const stored = entries.has(name) ? name : otherSpelling(name, entries);
    const real = parent.path === folder && stored === name ? path : joinPath(parent.path, stored);
    const kind = entries.get(stored);
    if (kind !== "link") return { path: real, kind, linked: parent.linked };
    return { ...this.resolve(this.targetOf(real, links), links + 1), linked: true };
  }

  folder(path: string, links = 0): ResolvedFolder {
    let found = this.folders.get(path);
    if (!found) {
      const { path: real, kind, linked } = this.resolve(path, links);
      found = { path: real, kind, linked, entries: kind === "folder" ? this.store.list(real) : NO_ENTRIES };
      this.folders.set(path, found);
    }
    return found;
  }

  private targetOf(link: string, links: number): string {
    const { boundary, root, label } = this.confinement;
    const refuse = (why: string): never =>
      fail("link", { path: label(link) }, `this link ${why}`, `Point it at a file inside ${boundary}, or remove it.`);
    if (links >= MOST_LINKS) refuse("leads in a circle");
    const written = this.store.linkTarget(link);
    const inside = root !== undefined && `${written}/`.startsWith(`${root}/`) ? written.slice(root.length) : undefined;
    if (inside === undefined && isAbsolutePath(written)) refuse(`leaves ${boundary}`);
    const target = normalisePath(inside ?? joinPath(folderOf(link), written));
    if (climbsOut(target)) refuse(`leaves ${boundary}`);
    return isInGitFolder(target) ? refuse("leads into .git") : target;
  }
}

/** macOS and Linux can store one accented name in two Unicode forms. */
function otherSpelling(name: string, entries: ReadonlyMap<string, Kind>): string {
  if (name.normalize("NFC") === name.normalize("NFD")) return name;
  return [...entries.keys()].find((other) => composed(other) === composed(name)) ?? name;
}

class ConfinedTree implements Tree {
  readonly pin: Tree["pin"];
  private last: { path: string; found: Resolved } | undefined;

  constructor(
    private readonly resolver: Resolver,
    private readonly prefix: string,
  ) {
    this.pin = resolver.confinement.pin;
  }

  list(folder: string): ReadonlyMap<string, Kind> {
    const { entries } = this.resolver.folder(this.inStore(folder));
    return entries.has(".git") ? new Map([...entries].filter(([name]) => name !== ".git")) : entries;
  }

  kind(path: string): "file" | "folder" | undefined {
    return this.find(path).kind;
  }

  read(path: string): Buffer | undefined {
    const found = this.find(path);
    if (found.kind !== "file") return undefined;
    const refusal = isInGitFolder(found.path)
      ? "lies inside .git"
      : this.resolver.confinement.refusal?.(found.path, found.linked);
    if (refusal !== undefined)
      fail("forbidden-file", { path: this.label(path) }, `is not read, because it ${refusal}`, "Use a tracked file.");
    const bytes = this.resolver.store.read(found.path);
    this.resolver.confinement.onRead?.(found.path, bytes);
    return bytes;
  }

  executable(path: string): boolean | undefined {
    const found = this.find(path);
    return found.kind === "file" ? this.resolver.store.executable(found.path) : undefined;
  }

  holds(path: string, bytes: Buffer): boolean {
    const found = this.find(path);
    return found.kind === "file" && this.resolver.store.holds(found.path, bytes);
  }

  resolve(path: string): { path: string; linked: boolean } {
    const found = this.find(path);
    return { path: relativePath(this.prefix, found.path), linked: found.linked };
  }

  linkText(path: string): string | undefined {
    const { path: folder, entries } = this.resolver.folder(this.inStore(folderOf(path)));
    return entries.get(nameOf(path)) === "link"
      ? this.resolver.store.linkTarget(joinPath(folder, nameOf(path)))
      : undefined;
  }

  label(path: string): string {
    return this.resolver.confinement.label(normalisePath(joinPath(this.prefix, path)));
  }

  within(folder: string): Tree {
    return new ConfinedTree(this.resolver, this.inStore(folder));
  }

  expect(paths: Expected): void {
    this.resolver.store.expect(() => paths().map((path) => joinPath(this.prefix, path)));
  }

  private find(path: string): Resolved {
    // A file is usually asked about several times in a row.
    if (this.last?.path !== path) this.last = { path, found: this.resolver.resolve(this.inStore(path)) };
    return this.last.found;
  }

  private inStore(path: string): string {
    const full = normalisePath(joinPath(this.prefix, path));
    if (!climbsOut(full)) return full;
    const { boundary } = this.resolver.confinement;
    return fail("outside", { path: this.label(path) }, `lies outside ${boundary}`, `Use a path inside ${boundary}.`);
  }
}

/** The tree of the folder `prefix` of a store. Links may lead anywhere within the store. */
export function confinedTree(store: Store, prefix: string, confinement: Confinement): Tree {
  return new ConfinedTree(new Resolver(store, confinement), prefix);
}

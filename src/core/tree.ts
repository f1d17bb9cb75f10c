import { attempt, ignoreErrors } from "./diagnostic";
import { enforce } from "./limits";
import { byBytes, joinPath } from "./paths";
import type { Origin } from "./text/origin";

export type Kind = "file" | "folder" | "link";

/** Paths that are worked out only if someone has a use for them. */
export type Expected = () => readonly string[];

/** The files of one revision, below one folder. Links are followed, but never out of bounds: that is a `Problem`. */
export interface Tree {
  /** The entries of a folder, with links left as links. Empty if there is no such folder. */
  list(folder: string): ReadonlyMap<string, Kind>;
  /** What is there once links are followed. */
  kind(path: string): "file" | "folder" | undefined;
  read(path: string): Buffer | undefined;
  /** Nothing where the file system has no such bit and git does not know the file. */
  executable(path: string): boolean | undefined;
  /** Whether a file with exactly these bytes is there. Cheaper than reading it. */
  holds(path: string, bytes: Buffer): boolean;
  /** Where the path leads, even if nothing is there, and whether a link was on the way. */
  resolve(path: string): { readonly path: string; readonly linked: boolean };
  /** What the link at this path says, if it is one. */
  linkText(path: string): string | undefined;
  /** The path as reports show it. */
  label(path: string): string;
  /** For a remote tree: the project's entry that pins it. */
  readonly pin?: (() => Origin | undefined) | undefined;
  within(folder: string): Tree;
  /** Says that these will be read, so that git can deliver them in one go. */
  expect(paths: Expected): void;
}

/** A file of a tree. */
export interface File {
  readonly tree: Tree;
  readonly path: string;
}

/** Where a path leads. A link that cannot be followed stays as it is, and fails when it is read. */
export function realPathIn(tree: Tree, path: string): string {
  return attempt(ignoreErrors, () => tree.resolve(path).path) ?? path;
}

/** The file that a path leads to, if there is one within bounds. */
export function realFileIn(tree: Tree, path: string): string | undefined {
  return attempt(ignoreErrors, () => (tree.kind(path) === "file" ? tree.resolve(path).path : undefined));
}

/** The regular files below `folder`, relative to it: depth first, names in byte order, links passed over. */
export function filesUnder(tree: Tree, folder: string, enter: (path: string) => boolean = () => true): string[] {
  const files: string[] = [];
  const visit = (below: string, depth: number): void => {
    const here = joinPath(folder, below);
    enforce("folderDepth", depth, () => ({ path: tree.label(here) }));
    const entries = tree.list(here);
    for (const name of entries.size > 1 ? [...entries.keys()].sort(byBytes) : entries.keys()) {
      const kind = entries.get(name);
      const path = joinPath(below, name);
      if (kind === "file") files.push(path);
      else if (kind === "folder" && enter(path)) visit(path, depth + 1);
    }
  };
  visit("", 0);
  return files;
}

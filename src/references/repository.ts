import type { Traced } from "../core/text/traced";
import type { Tree } from "../core/tree";

/** One file in one step of history, as git lists it. */
export interface TouchedFile {
  readonly path: string;
  readonly status: string;
  readonly oldMode: string;
  readonly oldId: string;
  /** All zeros for a file that is removed, or only on disk. */
  readonly newId: string;
  /** For a rename: where it went. */
  readonly to?: string | undefined;
}

/** The way from one revision to the next: a commit, or all that happened since the base or since `HEAD`. */
export interface Step {
  readonly before: string;
  /** Absent for a step that ends at the files that are checked. */
  readonly commit: string | undefined;
  /** It sums up other steps, as a merge does. */
  readonly isSummary: boolean;
  /** Its changes that may break a reference of any kind. */
  readonly files: readonly TouchedFile[];
}

/** All that the search for stale references needs from a repository. Paths start at its top. */
export interface SearchedRepository {
  /** Newest first. */
  readonly steps: readonly Step[];
  readonly tree: Tree;
  /** The files that are there now. */
  files(): Iterable<string>;
  links(): readonly string[];
  isInSubmodule(path: string): boolean;
  ignored(paths: readonly string[]): ReadonlySet<string>;
  /** Fetches these blobs in one go, and gives a way to read them. */
  blobs(ids: readonly string[]): (id: string) => Buffer | undefined;
  /** The trees of earlier commits, which are true to them only for these paths. */
  treesAt(commits: readonly string[], paths: readonly string[]): ReadonlyMap<string, Tree>;
  /** What each step renamed and added. */
  arrivals(steps: readonly Step[]): ReadonlyMap<Step, readonly TouchedFile[]>;
}

/** An agent file, or the render of one. */
export interface AgentFile {
  /** From the repository's top. */
  readonly path: string;
  /** Its text, and for a merged file also what is committed, of which only the other names count. */
  readonly read: () => readonly Traced[];
}

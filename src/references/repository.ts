import type { Reporter } from "../core/diagnostic";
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

/** Why some of history was not searched. */
export interface Gap {
  /** To follow "because". */
  readonly why: string;
  readonly remedy: string;
  /** Set if only this kind of reference is concerned. */
  readonly kind?: string | undefined;
  /** The commits behind which it lies, if that is known. A line that none of them has was written later. */
  readonly behind?: readonly string[] | undefined;
}

/** All that the search for stale references needs from a repository. Paths start at its top. */
export interface SearchedRepository {
  /** Newest first. */
  readonly steps: readonly Step[];
  readonly tree: Tree;
  /** Whoever cannot read a part of history adds to these. */
  readonly gaps: Gap[];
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

/** A reporter for reading history, which makes a gap of whatever git cannot deliver. A link that led out held nothing of ours. */
export function gapsIn({ gaps }: Pick<SearchedRepository, "gaps">): Reporter {
  return ({ rule, message, remedy = "" }) => {
    if (rule !== "link" && rule !== "outside")
      gaps.push({ why: `an earlier file could not be read (${message})`, remedy });
  };
}

export interface ReferenceSearch {
  readonly repository: SearchedRepository;
  /** Asked for only if history has lost something, or has a gap. */
  readonly agentFiles: () => readonly AgentFile[];
  /** A source's path from the repository's top. */
  readonly inRoot: (path: string) => string;
  /** Whether the settings say that this text is never stale. */
  readonly isExempt: (text: string) => boolean;
  /** Told of what in an agent file cannot be read. */
  readonly report: Reporter;
}

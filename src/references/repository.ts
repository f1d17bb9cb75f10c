import type { Reporter } from "../core/diagnostic";
import type { Level } from "../core/settings";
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
  /** Its changes that may break a reference of any kind, and those to pages. */
  readonly files: readonly TouchedFile[];
}

/** Why some of history was not searched. */
export interface Gap {
  /** To follow "because". */
  readonly why: string;
  readonly remedy: string;
  /** Set if only these kinds of reference are concerned. */
  readonly kinds?: readonly string[] | undefined;
  /** The commits behind which it lies, if that is known. A line that none of them has was written later. */
  readonly behind?: readonly string[] | undefined;
}

/** What needs no history. Paths start at the repository's top. */
export interface PresentRepository {
  readonly tree: Tree;
  /** The files that are there now. */
  files(): Iterable<string>;
  /** Whether a generator makes agent files from it. */
  isGeneratorSource(path: string): boolean;
  /** Shows those that the clone has, and keeps and fetches none. Gives the others. */
  readFiles(paths: readonly string[], visit: (bytes: Buffer, path: string) => void): string[];
}

/** All that the search for stale references needs from a repository. */
export interface SearchedRepository extends PresentRepository {
  /** Newest first. */
  readonly steps: readonly Step[];
  /** Set if there is no base: the commit at which the search ends. */
  readonly oldest?: string | undefined;
  /** History is so short that the steps also hold all changes for the kinds that need a base. */
  readonly hasAllChanges: boolean;
  /** Whoever cannot read a part of history adds to these. */
  readonly gaps: Gap[];
  links(): readonly string[];
  isPartial(): boolean;
  isTracked(path: string): boolean;
  isInSubmodule(path: string): boolean;
  ignored(paths: readonly string[]): ReadonlySet<string>;
  /** Fetches these blobs in one go, and gives a way to read them. */
  blobs(ids: readonly string[]): (id: string) => Buffer | undefined;
  /** The same as `readFiles`, for blobs. */
  readBlobs(ids: readonly string[], visit: (bytes: Buffer, id: string) => void): string[];
  /** One step from each commit to the files that are checked, with what it changed or removed of these. */
  stepsSince(commits: readonly string[], isWanted: (path: string) => boolean): Step[];
  /** Without a base: the steps that changed these files, the newest first. */
  stepsAt(paths: readonly string[]): Step[];
  /** The trees of earlier commits, which are true to them only for these paths. */
  treesAt(commits: readonly string[], paths: readonly string[]): ReadonlyMap<string, Tree>;
  /** Gives the blob that one of these commits had at one of these paths. */
  idsAt(commits: readonly string[], paths: readonly string[]): (commit: string, path: string) => string | undefined;
  /** What each step renamed and added. */
  arrivals(steps: readonly Step[]): ReadonlyMap<Step, readonly TouchedFile[]>;
}

/** An agent file, or the render of one. */
export interface AgentFile {
  /** From the repository's top. */
  readonly path: string;
  /** The files in which people edit it. */
  readonly sources: () => readonly string[];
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

export interface ReferenceSearch<R extends PresentRepository = SearchedRepository> {
  readonly repository: R;
  /** Asked for only if history is long, has lost something, or has a gap. */
  readonly agentFiles: () => readonly AgentFile[];
  /** The render of every generated file, whether or not a tool reads it. */
  readonly outputs: () => readonly Traced[];
  /** A source's path from the repository's top. */
  readonly inRoot: (path: string) => string;
  /** Whether the settings say that this text is never stale. */
  readonly isExempt: (text: string) => boolean;
  /** The level that the settings give a kind, if they name it. */
  readonly levelOf: (kind: string) => Level | undefined;
  /** Told of what in an agent file cannot be read. */
  readonly report: Reporter;
}

/** The agent files, and the sources of those that are generated. */
export function agentPaths({ agentFiles }: Pick<ReferenceSearch, "agentFiles">): string[] {
  return agentFiles().flatMap(({ path, sources }) => [path, ...sources()]);
}

const ORDERS = new WeakMap<readonly Step[], ReadonlyMap<Step, number>>();

/** Those of the events that came after a step, the earliest first. A summary only repeats what commits show. */
export function laterSteps<T extends { readonly step: Step }>(
  { steps }: Pick<SearchedRepository, "steps">,
  step: Step,
  events: readonly T[],
): T[] {
  const order = ORDERS.get(steps) ?? new Map(steps.map((each, at) => [each, at]));
  ORDERS.set(steps, order);
  const ageOf = (each: Step): number => order.get(each) ?? 0;
  return events
    .filter((each) => step.commit !== undefined && !each.step.isSummary && ageOf(each.step) < ageOf(step))
    .sort((a, b) => ageOf(b.step) - ageOf(a.step));
}

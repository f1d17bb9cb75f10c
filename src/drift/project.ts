import type { Change, Content } from "../core/content";
import type { ProjectCall } from "../core/findings/phrase";
import type { Dialect } from "../core/generator";
import type { Settings } from "../core/settings";
import type { Unknown } from "../core/text/placeholders";
import type { Tree } from "../core/tree";
import type { OutputPlan } from "./plan/output-plan";

/** One state of a project. The action takes its sources from the work tree and its outputs from `HEAD`. */
export interface Revision {
  readonly sources: Tree;
  readonly outputs: Tree;
  /** Set where the current sources are tried out with changes. */
  readonly changes?: readonly Change[];
}

export interface Commit {
  readonly id: string;
  readonly parent: string | undefined;
  /** The other parents of a merge. */
  readonly merged: readonly string[];
  readonly changed: readonly string[];
}

export interface MergeSide {
  readonly commit: string;
  /** What a stash holds is still uncommitted work. */
  readonly isStash: boolean;
}

export interface History {
  readonly head: string;
  /** Whether a base was named. */
  readonly hasBase: boolean;
  /** The commit that this change builds on, if one was named and can be had. */
  base(): Promise<string | undefined>;
  /** The commits that `base` lacks. */
  since(base: string): ReadonlySet<string>;
  /** The commits that touched any of the paths, newest first. */
  log(paths: readonly string[]): readonly Commit[];
  revisions(commits: readonly string[]): ReadonlyMap<string, Revision>;
  /** The commits besides `head` that an unfinished merge, or its like, may have put into the files. `labelled` are those that conflict markers name. */
  sides(labelled: readonly string[]): readonly MergeSide[];
  isShallow(): boolean;
  /** Whether more history arrived. */
  deepen(): Promise<boolean>;
}

/** What `fix` wrote on this machine, so that its own uncommitted work is not taken for a hand edit. */
export interface WriteLog {
  wrote(path: string, bytes: Buffer): boolean;
  wroteLast(path: string, bytes: Buffer): boolean;
  /** Whether the last write of the file had this among its `ownedParts`. */
  wrotePart(path: string, partKey: string): boolean;
  /** What the sources rendered from nothing at the last write. */
  lastRender(path: string): Content | undefined;
  paths(): readonly string[];
}

/** Plans any revision of a project. `reveal` names the unknowns to fill from the real environment, if there is one. */
export type Planner = (revision: Revision, reveal?: (unknown: Unknown) => boolean) => Promise<OutputPlan>;

/** Has a use for renders, and takes them as they are compared so that none is made twice or kept. */
export interface Watcher {
  /** `isPlain`: the file is in sync, and holds nothing but this. */
  see(plan: OutputPlan, path: string, expected: Content, isPlain: boolean): void;
}

/** All that the verdict needs from the world. */
export interface Project {
  readonly current: Revision;
  readonly settings: Settings;
  /** For the commands that advice names. */
  readonly call: ProjectCall;
  /** The environment names that the user declared public. */
  readonly allowEnv: readonly string[];
  readonly history: History | undefined;
  readonly writeLog: WriteLog | undefined;
  /** The usual one first. */
  readonly dialects: readonly Dialect[];
  planner(dialect: string | undefined): Planner;
  /** The current revision with some sources changed, in memory. */
  withChanges(changes: readonly Change[]): Revision;
  /** Each render is shown to these, and then dropped. A check may compare more than one plan. */
  readonly watchers: readonly Watcher[];
  isTracked(path: string): boolean;
  /** Those of the paths that git ignores and does not track. */
  ignoredByGit(paths: readonly string[]): ReadonlySet<string>;
  /** Those that only the user's own ignore rules hide, and that CI would compare. */
  ignoredPersonally(paths: readonly string[]): readonly string[];
  /** Set for `fix` and `adopt`. A git-ignored output is then like any other, and history is read in any case. */
  readonly isForRepair: boolean;
  submoduleAround(path: string): string | undefined;
  isUnmerged(path: string): boolean;
  /** Whether the path lies in a folder that has a generator of its own. */
  isInInnerProject(path: string): boolean;
  /** For a file that git lists as unmerged: the version that both sides started from. */
  commonAncestor(path: string): Buffer | undefined;
  /** Whether a source below these paths differs from `HEAD`, or else from the base. */
  changedAmong(paths: readonly string[]): Promise<"since-head" | "since-base" | "no" | "base-missing">;
  progress(message: string): void;
}

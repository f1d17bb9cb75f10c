import type { Change } from "../core/content";
import type { Dialect } from "../core/generator";
import type { Settings } from "../core/settings";
import type { Unknown } from "../core/text/placeholders";
import type { Tree } from "../core/tree";
import type { OutputPlan } from "./plan/output-plan";

/** One state of a project. The action takes its sources from the work tree and its outputs from `HEAD`. */
export interface Revision {
  readonly sources: Tree;
  readonly outputs: Tree;
}

export interface Commit {
  readonly id: string;
  readonly parent: string | undefined;
  readonly changed: readonly string[];
}

export interface History {
  readonly head: string;
  /** The commit that this change builds on, if one was named and can be had. */
  base(): Promise<string | undefined>;
  /** The commits that `base` lacks. */
  since(base: string): ReadonlySet<string>;
  /** The commits that touched any of the paths, newest first. */
  log(paths: readonly string[]): readonly Commit[];
  revisions(commits: readonly string[]): ReadonlyMap<string, Revision>;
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
}

/** Plans any revision of a project. `reveal` names the unknowns to fill from the real environment, if there is one. */
export type Planner = (revision: Revision, reveal?: (unknown: Unknown) => boolean) => Promise<OutputPlan>;

/** All that the verdict needs from the world. */
export interface Project {
  readonly current: Revision;
  readonly settings: Settings;
  readonly history: History | undefined;
  readonly writeLog: WriteLog | undefined;
  /** The usual one first. */
  readonly dialects: readonly Dialect[];
  planner(dialect: string | undefined): Planner;
  /** The current revision with some sources changed, in memory. */
  withChanges(changes: readonly Change[]): Revision;
  /** Names the outputs whose renders the comparison holds on to. The others are dropped once compared. */
  readonly keeps: ((path: string) => boolean) | undefined;
  isTracked(path: string): boolean;
  /** Those of the paths that git ignores and does not track. */
  ignoredByGit(paths: readonly string[]): ReadonlySet<string>;
  /** Whether a file below one of these paths is tracked, or was in the base, but is gone from the sources. */
  hasLostFiles(paths: readonly string[]): boolean;
  progress(message: string): void;
}

import type { Finding } from "../core/findings/finding";
import type { FailOn } from "../core/report";
import type { Level } from "../core/settings";
import type { Drift } from "../drift/check";
import type { OutputPlan } from "../drift/plan/output-plan";
import type { Watcher } from "../drift/project";
import type { OpenProject } from "../project/open";
import type { Comments } from "./comments";

export interface CheckOptions {
  readonly failOn?: FailOn | undefined;
  /** By a check's id. One that is absent goes by the settings, or its default. */
  readonly levels?: Readonly<Record<string, Level | undefined>> | undefined;
  /** The ids of the checks to make, if not all. Without "drift", the outputs are rendered but history is not read. */
  readonly only?: readonly string[] | undefined;
  /** The run is about one change, and what that does not touch is none of its business. */
  readonly isNarrowed?: boolean | undefined;
  /** References are searched in all of history, whatever the base, and a shallow clone is deepened for that. */
  readonly searchesHistory?: boolean | undefined;
  /** Advice is for people, so it is worth finding out whether `adopt` would move each hand edit. */
  readonly advises?: boolean | undefined;
  readonly watchersFor?: ((project: OpenProject) => readonly Watcher[]) | undefined;
}

/** What a check is given, once the outputs have been compared. */
export interface CheckInput {
  readonly drift: Drift;
  /** The plan of `drift`, or one that lists more of a program's outputs. */
  readonly plan: OutputPlan;
  /** What the checks before this one found, by their ids, silenced or not. */
  readonly earlier: ReadonlyMap<string, CheckResult>;
  /** Only a check that merges what it finds has to ask these itself, before it does. */
  readonly comments: Comments;
}

/** Paths start at the project's folder. An error is one only at the level `error`. */
export interface CheckResult {
  readonly findings: readonly Finding[];
  /** For the verdict, if it did look: what for, such as "lint". */
  readonly lookedFor?: string | undefined;
  readonly sawAllHistory?: boolean | undefined;
  /** How many files it read, if it knows. */
  readonly checked?: number | undefined;
}

/** One check on one project. */
export interface StartedCheck {
  /** Sees each output while it is compared, so that none is rendered twice. */
  readonly watcher?: Watcher | undefined;
  find(input: CheckInput): Promise<CheckResult>;
}

/** A check besides drift, which comes first because the others need its renders. */
export interface Check {
  readonly id: string;
  /** Its level where the caller names none. */
  level(project: OpenProject): Level;
  start(project: OpenProject, options: CheckOptions): StartedCheck;
}

import type { Content } from "../../core/content";
import { attempt, ignoreErrors } from "../../core/diagnostic";
import type { Tree } from "../../core/tree";
import { compareContent, passes, readCommitted } from "../compare/compare-file";
import type { Part } from "../compare/parts";
import type { OutputPlan } from "../plan/output-plan";
import type { Revision } from "../project";

/** An earlier revision that can be rendered. */
export interface PlannedRevision {
  readonly commit: string;
  readonly revision: Revision;
  readonly plan: OutputPlan;
}

/** One file at one earlier revision. */
export interface FileAtRevision {
  readonly commit: string;
  readonly sources: Tree;
  readonly committed: Content | undefined;
  /** The render over the file that was committed then. */
  readonly rendered: Content | undefined;
  /** The render from nothing. */
  readonly fresh: Content | undefined;
  /** The paths of its sources, the main one first. */
  readonly inputs: readonly string[];
  readonly wasInSync: boolean;
  /** Whether the file as it is now would have been in sync then. */
  readonly explainsCurrent: boolean;
}

/** What history says about one file. */
export interface FileHistory {
  readonly path: string;
  readonly committed: Content | undefined;
  /** The newest revision at which the file was in sync. For an orphan: the one that rendered it. */
  readonly baseline: FileAtRevision | undefined;
  /** Every revision seen that rendered the file, newest first. */
  readonly renders: readonly FileAtRevision[];
  /** Parts that an earlier revision rendered and this one does not, and the newest such revision. */
  readonly stale: readonly Part[];
  readonly staleSince: FileAtRevision | undefined;
  readonly atBase: FileAtRevision | undefined;
  /** The newest commit that changed the file. */
  readonly lastCommit: string | undefined;
}

/** Nothing if that revision could not render the file. */
export function readFileAt(
  { commit, revision, plan }: PlannedRevision,
  path: string,
  current: Content | undefined,
): FileAtRevision | undefined {
  return attempt(ignoreErrors, () => {
    const committed = readCommitted(revision.outputs, path);
    const compared = compareContent(plan, path, committed, ignoreErrors);
    if (compared.status === "invalid" || compared.status === "uncompared") return undefined;
    const rendered = "expected" in compared ? compared.expected : undefined;
    return {
      commit,
      sources: revision.sources,
      committed,
      rendered,
      fresh: rendered?.shared ? plan.render(path, undefined, "as-tool").content : rendered,
      inputs: plan.inputPaths(path),
      wasInSync: rendered ? passes(compared) : !committed,
      explainsCurrent: rendered !== undefined && passes(compareContent(plan, path, current, ignoreErrors)),
    };
  });
}

import { type Content, textOf } from "../../core/content";
import { attempt, ignoreErrors, type Reporter } from "../../core/diagnostic";
import { type Unknown, unknownsIn } from "../../core/text/placeholders";
import type { Tree } from "../../core/tree";
import { compareContent, passes, readCommitted } from "../compare/compare-file";
import { sameMeaning } from "../compare/equivalence";
import type { Part } from "../compare/parts";
import type { OutputPlan } from "../plan/output-plan";
import type { MergeSide, Project, Revision } from "../project";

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
  /** Those of its sources whose keys are ours, whoever had them first. */
  readonly ownersOfExistingKeys: readonly string[];
  /** That revision did not ask for the file. It is rendered as today's settings would have it. */
  readonly isAssumed?: boolean;
  /** The generator has changed since, and this is what today's makes of that revision. */
  readonly hadOtherProgram?: () => boolean;
  readonly wasInSync: boolean;
  /** Whether the file as it is now would have been in sync then. */
  readonly explainsCurrent: boolean;
}

export interface FileAtSide extends FileAtRevision, MergeSide {}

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
  /** The sides of the merge that made the file, if one did. */
  readonly sides: readonly FileAtSide[];
  /** Git ignores it, so its history is what `fix` last wrote. */
  readonly isIgnored: boolean;
  readonly atBase: FileAtRevision | undefined;
  /** The newest commit that changed the file. */
  readonly lastCommit: string | undefined;
}

/** Nothing if that revision could not render the file. */
export function readFileAt(
  { commit, revision, plan }: PlannedRevision,
  path: string,
  current: Content | undefined,
  report: Reporter,
): FileAtRevision | undefined {
  return attempt(report, () => {
    const committed = readCommitted(revision.outputs, path);
    const compared = compareContent(plan, path, committed, report);
    if (compared.status === "invalid" || compared.status === "uncompared") return undefined;
    const rendered = "expected" in compared ? compared.expected : undefined;
    return {
      commit,
      sources: revision.sources,
      committed,
      rendered,
      fresh: rendered?.shared ? plan.render(path, undefined, "as-tool").content : rendered,
      inputs: plan.inputPaths(path),
      ownersOfExistingKeys: plan
        .writesTo(path)
        .flatMap(({ ownsExistingKeys, inputs }) =>
          ownsExistingKeys ? inputs.map((input) => input.tree.label(input.path)) : [],
        ),
      isAssumed: plan.writesTo(path).some(({ isAssumed }) => isAssumed),
      hadOtherProgram: () => plan.program?.hadOtherProgram() ?? false,
      wasInSync: rendered ? passes(compared) : !committed,
      explainsCurrent: rendered !== undefined && passes(compareContent(plan, path, current, ignoreErrors)),
    };
  });
}

/** What `fix` last wrote on this machine, as if that had been committed. */
export function readLastWrite(
  project: Project,
  path: string,
  committed: Content | undefined,
): FileAtRevision | undefined {
  const { writeLog, current, allowEnv } = project;
  const fresh = writeLog?.lastRender(path);
  // It would hide a value that is public now, and git has a better account of the file.
  const isPublicNow = ({ kind, names }: Unknown): boolean =>
    kind === "environment" && names.every((name) => allowEnv.includes(name));
  if (!fresh || (project.isTracked(path) && unknownsIn(textOf(fresh)).some(isPublicNow))) return undefined;
  const explainsCurrent = committed !== undefined && sameMeaning(path, fresh, committed);
  const texts = { committed: fresh, rendered: fresh, fresh };
  return {
    commit: "",
    sources: current.sources,
    ...texts,
    inputs: [],
    ownersOfExistingKeys: [path],
    wasInSync: true,
    explainsCurrent,
  };
}

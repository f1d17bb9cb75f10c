import type { Change } from "../../core/content";
import { type Diagnostic, warning } from "../../core/diagnostic";
import { driftOf, hasErrors, type Resolution, type Report, type StaleReference } from "../../core/report";
import type { DriftedFile } from "../../drift/drifted-file";
import { mayHoldEdits, notAdopted, planAdoption } from "../../drift/repair/adopt";
import { type LeftFile, planRepair } from "../../drift/repair/repair";
import { writeCommit, writeTree } from "../../git/commit";
import type { Repository } from "../../git/repository";
import { followingRenames, type ReferenceScope } from "../../project/checks/references";
import { withGenerate } from "../../report/phrase";
import { checkProjects, referenceScopeOf } from "../check-projects";
import type { Job } from "../job";
import { type CheckedProject, combine, inRepository, referenceKey, relocateDiagnostic } from "../projects";

/** The repair of one commit, with paths relative to the repository. */
export interface RepairCommit {
  readonly parent: string;
  readonly report: Report;
  readonly changes: readonly Change[];
  readonly left: readonly LeftFile[];
  readonly warnings: readonly Diagnostic[];
  /** Outputs whose hand edits moved into the sources. */
  readonly adopted: readonly string[];
  /** The references that were rewritten. */
  readonly followed: readonly StaleReference[];
  /** The keys of those, and of the ones that an adopted edit has mended. */
  readonly mended: readonly string[];
}

function whyKept({ isAdoptable }: DriftedFile): string {
  const move = isAdoptable
    ? "Run `agloom-drift adopt` to move the edit into the source"
    : "Make the edit in the source";
  return `It may hold a hand edit, and hand-edits is \`keep\`. ${move}, or run \`agloom-drift fix\` to drop it.`;
}

function relocate<T extends { readonly path: string }>(checked: CheckedProject, items: readonly T[]): T[] {
  return items.map((item) => ({ ...item, path: inRepository(checked, item.path) }));
}

function latest(changes: readonly Change[][]): Change[] {
  return [...new Map(changes.flat().map((change) => [change.path, change])).values()];
}

/** Renders from the commit alone, so that nothing of a test merge or of other steps comes along. */
export async function planCommit(
  job: Job,
  repository: Repository,
  parent: string,
  workflows: "include" | "leave" = "include",
): Promise<RepairCommit> {
  const { handEdits, author, followRenames, mode } = job.inputs;
  const { workflowsFolder } = job.forge;
  const dirs = job.dirs.filter((dir) => dir.repository === repository);
  const isThere = ({ verdict }: CheckedProject): boolean =>
    !verdict.diagnostics.some(({ rule }) => rule === "no-project");
  // The bot's own pull request must outlive the push that broke a reference, so it looks past that push's base.
  const scope =
    followRenames && mode === "pull-request"
      ? "deep-history"
      : followRenames || handEdits === "adopt"
        ? referenceScopeOf(job)
        : "skip";
  let projects = (await checkProjects(job, dirs, { commit: parent }, scope)).filter(isThere);
  const report = combine(projects);
  const changes: Change[][] = [];
  const left: LeftFile[] = [];
  const adopted: string[] = [];
  const declined = new Map<string, string | undefined>();
  const warnings: Diagnostic[] = [];
  if (hasErrors(report)) return { parent, report, changes: [], left, warnings, adopted, followed: [], mended: [] };

  for (const checked of handEdits === "adopt" ? projects : []) {
    const adoption = await planAdoption(checked.project, checked.verdict);
    changes.push(relocate(checked, adoption.changes));
    adopted.push(...relocate(checked, adoption.adopted).map(({ path }) => path));
    for (const file of checked.verdict.files)
      declined.set(inRepository(checked, file.path), notAdopted(adoption, file));
  }
  // A commit that is never pushed: it only lets the changed sources be rendered like any other revision.
  const withChangedSources = (references: ReferenceScope | "skip"): Promise<CheckedProject[]> => {
    const tree = writeTree(repository, parent, latest(changes), job.temporary);
    const commit = writeCommit(repository, { tree, parents: [parent], message: "Change sources" }, author);
    return checkProjects(
      job,
      projects.map(({ dir }) => dir),
      { commit },
      references,
    );
  };
  if (adopted.length > 0) projects = await withChangedSources(scope);

  const { references } = combine(projects);
  const followed = references.filter(({ isFollowable }) => followRenames && isFollowable);
  const remaining = new Set(references.map(referenceKey));
  const mended = [
    ...report.references.map(referenceKey).filter((key) => !remaining.has(key)),
    ...followed.map(referenceKey),
  ];
  for (const checked of followRenames ? projects : [])
    changes.push(relocate(checked, followingRenames(checked.project, checked.verdict.references)));
  if (followed.length > 0) projects = await withChangedSources("skip");

  for (const checked of projects) {
    const spare = (finding: DriftedFile): string | undefined => {
      const path = inRepository(checked, finding.path);
      if (checked.project.submoduleAround(finding.realPath ?? finding.path) !== undefined)
        return "It lies in a submodule. Run `agloom-drift fix`, and commit it there.";
      if (workflows === "leave" && path.startsWith(workflowsFolder))
        return `The token may not change files under ${workflowsFolder}. Run \`agloom-drift fix\` yourself, or give the action a token with the workflow scope.`;
      const isDeletedByHand = finding.status === "missing" && finding.cause === "hand-edit";
      return handEdits === "keep" && (mayHoldEdits(finding) || isDeletedByHand) ? whyKept(finding) : declined.get(path);
    };
    const repair = await planRepair(checked.project, checked.verdict, { spare, local: false });
    changes.push(relocate(checked, repair.changes));
    left.push(
      ...relocate(checked, repair.left).map((file) => ({
        ...file,
        reason: withGenerate(file.reason, job.inputs.generate),
      })),
    );
    warnings.push(...repair.warnings.map((found) => relocateDiagnostic(checked, found)));
  }
  return {
    parent,
    report,
    changes: latest(changes),
    followed,
    mended,
    left,
    warnings,
    adopted,
  };
}

export function touchesWorkflows({ forge }: Job, { changes }: RepairCommit): boolean {
  return changes.some(({ path }) => path.startsWith(forge.workflowsFolder));
}

/** The paths that the commit brings in sync, and how. */
export function repairedBy(
  { report, changes, left, adopted, mended }: RepairCommit,
  resolution: Resolution,
): Map<string, Resolution> {
  const unrepaired = new Set(left.map(({ path }) => path));
  const drifted = changes.length === 0 ? [] : driftOf(report).filter(({ path }) => !unrepaired.has(path));
  return new Map([
    ...[...drifted, ...changes].map(({ path }) => [path, resolution] as const),
    ...adopted.map((path) => [path, "adopted"] as const),
    ...mended.map((key) => [key, resolution] as const),
  ]);
}

export function warningsOn({ left, warnings }: RepairCommit): Diagnostic[] {
  return [...warnings, ...left.map(({ path, reason }) => warning("left", { path }, "was left as it is", reason))];
}

import { followingRenames } from "../../checks/references";
import { inReport, relocate, relocateDiagnostic } from "../../checks/relocate";
import { type CheckedProject, reportOn } from "../../checks/report";
import type { Checked } from "../../checks/run";
import type { Change, Content } from "../../core/content";
import { type Diagnostic, warning } from "../../core/diagnostic";
import type { Resolution } from "../../core/findings/drift";
import { commandText, type ProjectCall } from "../../core/findings/phrase";
import { isFollowable, repairKeyOf, type StaleReference } from "../../core/findings/reference";
import { driftOf, type Report } from "../../core/report";
import { lfsObjectId } from "../../core/text/encoding";
import type { DriftedFile } from "../../drift/drifted-file";
import { mayHoldEdits, notAdopted, planAdoption } from "../../drift/repair/adopt";
import { type LeftFile, planRepair } from "../../drift/repair/repair";
import { writeCommit, writeTree } from "../../git/commit";
import type { Repository } from "../../git/repository";
import { referenceFindings } from "../../report/references";
import { checkProjects } from "../check-projects";
import type { Job } from "../job";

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

function whyKept({ isAdoptable }: DriftedFile, call: ProjectCall): string {
  const move = isAdoptable
    ? `Run ${commandText("adopt", call)} to move the edit into the source`
    : "Make the edit in the source";
  return `It may hold a hand edit, and hand-edits is \`keep\`. ${move}, or run ${commandText("fix", call)} to drop it.`;
}

function allRelocated<T extends { readonly path: string }>({ project }: CheckedProject, items: readonly T[]): T[] {
  return items.map((item) => relocate(project.call, item));
}

/** The job's projects as one commit has them. A folder that is no project there is left out. */
async function checkCommit(job: Job, dirs: Job["dirs"], commit: string, withReferences: boolean): Promise<Checked> {
  const { followRenames, mode, failOn } = job.inputs;
  // The bot's own pull request must outlive the push that broke a reference, so it looks past that push's base.
  const scope = followRenames && mode === "pull-request" ? { searchesHistory: true } : {};
  const only = withReferences ? ["drift", "references"] : ["drift"];
  const all = await checkProjects(job, dirs, { commit }, { ...scope, only });
  const projects = all.projects.filter(({ drift }) => !drift.diagnostics.some(({ rule }) => rule === "no-project"));
  return projects.length === all.projects.length ? all : { projects, report: reportOn(projects, failOn) };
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
  const { handEdits, author, followRenames } = job.inputs;
  const { workflowsFolder } = job.forge;
  const dirs = job.dirs.filter((dir) => dir.repository === repository);
  let now = await checkCommit(job, dirs, parent, followRenames || handEdits === "adopt");
  const { report } = now;
  const changes: Change[][] = [];
  const left: LeftFile[] = [];
  const adopted: string[] = [];
  const declined = new Map<string, string | undefined>();
  const warnings: Diagnostic[] = [];
  if (report.errors.length > 0)
    return { parent, report, changes: [], left, warnings, adopted, followed: [], mended: [] };

  for (const checked of handEdits === "adopt" ? now.projects : []) {
    const project = checked.project.forDrift();
    const adoption = await planAdoption(project, checked.drift);
    changes.push(allRelocated(checked, adoption.changes));
    adopted.push(...allRelocated(checked, adoption.adopted).map(({ path }) => path));
    for (const file of checked.drift.files)
      declined.set(inReport(checked.project.call, file.path), notAdopted(project, adoption, file));
  }
  // A commit that is never pushed: it only lets the changed sources be rendered like any other revision.
  const withChangedSources = (withReferences: boolean): Promise<Checked> => {
    const tree = writeTree(repository, parent, latest(changes), job.temporary);
    const commit = writeCommit(repository, { tree, parents: [parent], message: "Change sources" }, author);
    return checkCommit(
      job,
      now.projects.map(({ project }) => project.dir),
      commit,
      withReferences,
    );
  };
  if (adopted.length > 0) now = await withChangedSources(true);

  const stale = referenceFindings(now.report);
  const followed = stale.filter(({ reference }) => followRenames && isFollowable(reference));
  const remaining = new Set(stale.map(({ key }) => key));
  const mended = [...referenceFindings(report).filter(({ key }) => !remaining.has(key)), ...followed].map(
    ({ reference }) => repairKeyOf(reference),
  );
  for (const checked of followRenames ? now.projects : [])
    changes.push(allRelocated(checked, followingRenames(checked)));
  if (followed.length > 0) now = await withChangedSources(false);

  for (const checked of now.projects) {
    const { call, files } = checked.project;
    const spare = (file: DriftedFile): string | undefined => {
      const path = inReport(call, file.path);
      if (files.submoduleAround(file.realPath ?? file.path) !== undefined)
        return `It lies in a submodule. Run ${commandText("fix", call)}, and commit it there.`;
      const isPointer = (content: Content | undefined): boolean =>
        content !== undefined && lfsObjectId(content.bytes()) !== undefined;
      if (isPointer(file.committed) && file.expected && !isPointer(file.expected))
        return `It is kept in Git LFS, to which the bot cannot upload. Run ${commandText("fix", call)}, and commit it.`;
      if (workflows === "leave" && path.startsWith(workflowsFolder))
        return `The token may not change files under ${workflowsFolder}. Run ${commandText("fix", call)} yourself, or give the action a token with the workflow scope.`;
      const isDeletedByHand = file.status === "missing" && file.cause === "hand-edit";
      return handEdits === "keep" && (mayHoldEdits(file) || isDeletedByHand) ? whyKept(file, call) : declined.get(path);
    };
    const repair = await planRepair(checked.project.forDrift(), checked.drift, { spare, local: false });
    changes.push(allRelocated(checked, repair.changes));
    left.push(...allRelocated(checked, repair.left));
    warnings.push(...repair.warnings.map((found) => relocateDiagnostic(call, found)));
  }
  return {
    parent,
    report,
    changes: latest(changes),
    followed: followed.map(({ reference }) => reference),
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

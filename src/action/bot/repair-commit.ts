import type { Change } from "../../core/content";
import { type Diagnostic, warning } from "../../core/diagnostic";
import { driftOf, hasErrors, type Outcome, type Report } from "../../core/report";
import type { Finding } from "../../drift/finding";
import { mayHoldEdits, notAdopted, planAdoption } from "../../drift/repair/adopt";
import { type LeftFile, planRepair } from "../../drift/repair/repair";
import { writeCommit, writeTree } from "../../git/commit";
import type { Repository } from "../../git/repository";
import { checkProjects } from "../check-projects";
import type { Job } from "../job";
import { type CheckedProject, combine, inRepository, relocateDiagnostic } from "../projects";

/** The repair of one commit, with paths relative to the repository. */
export interface RepairCommit {
  readonly parent: string;
  readonly report: Report;
  readonly changes: readonly Change[];
  readonly left: readonly LeftFile[];
  readonly warnings: readonly Diagnostic[];
  /** Outputs whose hand edits moved into the sources. */
  readonly adopted: readonly string[];
}

function whyKept({ isAdoptable }: Finding): string {
  const move = isAdoptable
    ? "Run `agloom-drift adopt` to move the edit into the source"
    : "Make the edit in the source";
  return `It may hold a hand edit, and hand-edits is \`keep\`. ${move}, or run \`agloom-drift fix\` to drop it.`;
}

function relocate<T extends { readonly path: string }>(checked: CheckedProject, items: readonly T[]): T[] {
  return items.map((item) => ({ ...item, path: inRepository(checked, item.path) }));
}

/** Renders from the commit alone, so that nothing of a test merge or of other steps comes along. */
export async function planCommit(
  job: Job,
  repository: Repository,
  parent: string,
  workflows: "include" | "leave" = "include",
): Promise<RepairCommit> {
  const { handEdits, author } = job.inputs;
  const { workflowsFolder } = job.forge;
  const dirs = job.dirs.filter((dir) => dir.repository === repository);
  const isThere = ({ verdict }: CheckedProject): boolean =>
    !verdict.diagnostics.some(({ rule }) => rule === "no-project");
  let projects = (await checkProjects(job, dirs, { commit: parent })).filter(isThere);
  const report = combine(projects);
  const changes: Change[][] = [];
  const left: LeftFile[] = [];
  const adopted: string[] = [];
  const declined = new Map<string, string | undefined>();
  const warnings: Diagnostic[] = [];
  if (hasErrors(report)) return { parent, report, changes: [], left, warnings, adopted };

  for (const checked of handEdits === "adopt" ? projects : []) {
    const adoption = await planAdoption(checked.project, checked.verdict);
    changes.push(relocate(checked, adoption.changes));
    adopted.push(...relocate(checked, adoption.adopted).map(({ path }) => path));
    for (const file of checked.verdict.files)
      declined.set(inRepository(checked, file.path), notAdopted(adoption, file));
  }
  if (adopted.length > 0) {
    // A commit that is never pushed: it only lets the adopted sources be rendered like any other revision.
    const tree = writeTree(repository, parent, changes.flat(), job.temporary);
    projects = await checkProjects(
      job,
      projects.map(({ dir }) => dir),
      { commit: writeCommit(repository, { tree, parents: [parent], message: "Adopt" }, author) },
    );
  }
  for (const checked of projects) {
    const spare = (finding: Finding): string | undefined => {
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
    left.push(...relocate(checked, repair.left));
    warnings.push(...repair.warnings.map((found) => relocateDiagnostic(checked, found)));
  }
  return {
    parent,
    report,
    changes: [...new Map(changes.flat().map((change) => [change.path, change])).values()],
    left,
    warnings,
    adopted,
  };
}

export function touchesWorkflows({ forge }: Job, { changes }: RepairCommit): boolean {
  return changes.some(({ path }) => path.startsWith(forge.workflowsFolder));
}

/** The paths that the commit brings in sync, and how. */
export function repairedBy({ report, changes, left, adopted }: RepairCommit, outcome: Outcome): Map<string, Outcome> {
  const unrepaired = new Set(left.map(({ path }) => path));
  const drifted = changes.length === 0 ? [] : driftOf(report).filter(({ path }) => !unrepaired.has(path));
  return new Map([
    ...[...drifted, ...changes].map(({ path }) => [path, outcome] as const),
    ...adopted.map((path) => [path, "adopted"] as const),
  ]);
}

export function warningsOn({ left, warnings }: RepairCommit): Diagnostic[] {
  return [...warnings, ...left.map(({ path, reason }) => warning("left", { path }, "was left as it is", reason))];
}

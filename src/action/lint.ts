import type { Diagnostic } from "../core/diagnostic";
import { hasErrors, type StaleReference } from "../core/report";
import { withoutRepeats } from "../lint/findings";
import type { OutputPlan } from "../drift/plan/output-plan";
import type { ProjectLint } from "../project/checks/lint";
import type { OpenProject } from "../project/open";
import type { ChangedFiles } from "./event/changed-files";
import type { Job } from "./job";
import { type CheckedProject, inRepository, relocateDiagnostic } from "./projects";

/** An import whose file is gone is one mistake, and the stale reference says more about it. */
function isToldAsReference({ rule, path, line }: Diagnostic, references: readonly StaleReference[]): boolean {
  return rule === "claude-md-import" && references.some((each) => each.path === path && each.line === line);
}

/** On a pull request, only what its own sources cause. */
async function lintProject(
  checked: CheckedProject,
  lint: ProjectLint,
  changedFiles: ChangedFiles,
): Promise<Diagnostic[]> {
  const {
    project,
    verdict: { comparison, files, references },
  } = checked;
  const orphans = new Set(files.flatMap(({ status, path }) => (status === "orphan" ? [path] : [])));
  const findingsIn = async (plan: OutputPlan): Promise<Diagnostic[]> => {
    const found = lint
      .finish({ ...comparison, plan }, orphans)
      .diagnostics.filter((each) => !isToldAsReference(each, references));
    const changed = found.length > 0 ? await changedFiles() : undefined;
    return found.filter(({ path = "" }) => changed?.has(inRepository(checked, path)) ?? true);
  };
  const found = await findingsIn(comparison.plan);
  const unlisted = new Set(found.length > 0 ? comparison.plan.unlisted : []);
  if (!found.some(({ path = "" }) => unlisted.has(path))) return found;
  // The file may be an output, and the finding then belongs to its source.
  project.listAll();
  return findingsIn(await comparison.planner(project.current));
}

/** Under `lint: warn` nothing is an error. */
export async function lintProjects(
  job: Job,
  projects: readonly CheckedProject[],
  lints: ReadonlyMap<OpenProject, ProjectLint>,
  changedFiles: ChangedFiles,
): Promise<Diagnostic[]> {
  const found: Diagnostic[] = [];
  for (const checked of projects) {
    const lint = hasErrors(checked.verdict) ? undefined : lints.get(checked.project);
    for (const each of lint ? await lintProject(checked, lint, changedFiles) : [])
      found.push(relocateDiagnostic(checked, { ...each, namesRule: true }));
  }
  return withoutRepeats(found).map((each) =>
    job.inputs.lint === "warn" && each.severity === "error" ? { ...each, severity: "warning" } : each,
  );
}

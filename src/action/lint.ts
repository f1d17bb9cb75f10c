import type { Diagnostic } from "../core/diagnostic";
import { hasErrors, type StaleReference } from "../core/report";
import { withoutRepeats } from "../lint/findings";
import { type ProjectLint } from "../project/lint";
import { type OpenProject } from "../project/open";
import { changedFiles } from "./event/changed-files";
import type { Job } from "./job";
import { type CheckedProject, relocateDiagnostic } from "./projects";

/** An import whose file is gone is one mistake, and the stale reference says more about it. */
function isToldAsReference({ rule, path, line }: Diagnostic, references: readonly StaleReference[]): boolean {
  return rule === "claude-md-import" && references.some((each) => each.path === path && each.line === line);
}

/** On a pull request, only what its own sources cause. Under `lint: warn` nothing is an error. */
export async function lintProjects(
  job: Job,
  projects: readonly CheckedProject[],
  lints: ReadonlyMap<OpenProject, ProjectLint>,
): Promise<Diagnostic[]> {
  const { lint } = job.inputs;
  const found = projects
    .filter(({ verdict }) => !hasErrors(verdict))
    .flatMap((checked) => {
      const { comparison, files, references } = checked.verdict;
      const orphans = new Set(files.flatMap(({ status, path }) => (status === "orphan" ? [path] : [])));
      return (lints.get(checked.project)?.finish(comparison, orphans).diagnostics ?? [])
        .filter((each) => !isToldAsReference(each, references))
        .map((each) => relocateDiagnostic(checked, { ...each, namesRule: true }));
    });
  const changed = found.length > 0 ? await changedFiles(job, projects) : undefined;
  return withoutRepeats(found.filter(({ path = "" }) => changed?.has(path) ?? true)).map((each) =>
    lint === "warn" && each.severity === "error" ? { ...each, severity: "warning" } : each,
  );
}

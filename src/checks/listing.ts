import { check, type Drift } from "../drift/check";
import type { OutputPlan } from "../drift/plan/output-plan";
import type { Watcher } from "../drift/project";
import type { OpenProject } from "../project/open";
import type { CheckResult } from "./check";

// One run of a program does not show which of the files that it left alone are its outputs. Listing them takes another,
// so that is done only where something would be laid to such a file, and may belong to its source.

function isAnyUnlisted({ unlisted }: OutputPlan, paths: () => readonly (string | undefined)[]): boolean {
  const known = new Set<string | undefined>(unlisted);
  return known.size > 0 && paths().some((path) => known.has(path));
}

/** The drift. A copy of a program's output leads to that output's source. */
export async function driftAtSources(project: OpenProject, watchers: readonly Watcher[]): Promise<Drift> {
  const drift = await check(project.forDrift({ watchers }));
  const { plan } = drift.comparison;
  const copied = (): string[] => drift.files.flatMap(({ path }) => (plan.isAligned(path) ? [] : plan.inputPaths(path)));
  return isAnyUnlisted(plan, copied) ? check(project.forDrift({ watchers, listsAll: true })) : drift;
}

/** The result of any other check. */
export async function atSources(
  project: OpenProject,
  { comparison: { plan } }: Drift,
  find: (plan: OutputPlan) => Promise<CheckResult>,
): Promise<CheckResult> {
  const result = await find(plan);
  if (!isAnyUnlisted(plan, () => result.findings.map(({ path }) => path))) return result;
  return find(await project.forDrift({ listsAll: true }).planner(undefined)(project.files.current));
}

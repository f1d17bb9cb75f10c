import { check, type Drift } from "../drift/check";
import type { OutputPlan } from "../drift/plan/output-plan";
import type { Watcher } from "../drift/project";
import type { ExtraRuns, OpenProject } from "../project/open";
import type { CheckResult } from "./check";

// One run of a program does not show which of the files that it left alone are its outputs. Listing them takes another,
// so that is done only where something would be laid to such a file, and may belong to its source.

function planWith(project: OpenProject, runs: ExtraRuns): Promise<OutputPlan> {
  return project.forDrift(runs).planner(undefined)(project.files.current);
}

function isAnyUnlisted({ unlisted }: OutputPlan, paths: () => readonly (string | undefined)[]): boolean {
  const known = new Set<string | undefined>(unlisted);
  return known.size > 0 && paths().some((path) => known.has(path));
}

/** A file that has never been seen in sync may hold a line that differs on every run. */
function mayHoldStamp({ files, comparison: { plan } }: Drift): boolean {
  return files.some(
    ({ path, status, history }) => status === "changed" && !history.baseline?.committed && plan.isAligned(path),
  );
}

/** The drift. A copy of a program's output leads to that output's source, and a program's time stamp is no drift. */
export async function driftAtSources(project: OpenProject, watchers: readonly Watcher[]): Promise<Drift> {
  const drift = await check(project.forDrift({ watchers }));
  const { plan } = drift.comparison;
  const copied = (): string[] => drift.files.flatMap(({ path }) => (plan.isAligned(path) ? [] : plan.inputPaths(path)));
  const stamped = mayHoldStamp(drift) ? await planWith(project, { findsStamps: true }) : undefined;
  const runs = {
    ...(isAnyUnlisted(plan, copied) && { listsAll: true }),
    ...(stamped?.program?.hasStamps && { findsStamps: true }),
  };
  return Object.keys(runs).length > 0 ? check(project.forDrift({ watchers, ...runs })) : drift;
}

/** The result of any other check. */
export async function atSources(
  project: OpenProject,
  { comparison: { plan } }: Drift,
  find: (plan: OutputPlan) => Promise<CheckResult>,
): Promise<CheckResult> {
  const result = await find(plan);
  if (!isAnyUnlisted(plan, () => result.findings.map(({ path }) => path))) return result;
  return find(await planWith(project, { listsAll: true }));
}

import { groupBy } from "../../core/lazy";
import { folderOf, isWithin, nameOf } from "../../core/paths";
import type { ProjectComparison } from "../../drift/compare/compare-project";
import { OutputPlan } from "../../drift/plan/output-plan";
import type { Hit } from "../../lint/findings";
import type { OpenProject } from "../../project/open";
import { linterFor } from "./linter";

/**
 * What lint finds where the change began. What cannot be read there only makes a finding count as new.
 * A program is not run for this, and its committed outputs stand in.
 */
async function hitsAtStart(project: OpenProject, { plan, planner }: ProjectComparison): Promise<readonly Hit[]> {
  const { dir, change, agentFiles } = project;
  const start = await change.start();
  const revision = start === undefined ? undefined : change.history()?.revisions([start]).get(start);
  if (!revision || !dir.repository) return [];
  const listing = [...dir.repository.storeAt(start).entries.keys()].flatMap((path) =>
    isWithin(dir.prefix, path) ? [dir.inProject(path)] : [],
  );
  const then = plan.isCheap ? await planner(revision) : undefined;
  const usable = then?.isUsable ? then : new OutputPlan([], []);
  usable.expect(usable.paths());
  const linted = {
    outputs: revision.outputs,
    plan: usable,
    found: agentFiles.foundIn(revision.outputs, listing, usable),
  };
  return linterFor(linted, project).finish().hits;
}

/** Those of the hits that the change's start had too: in the same file, or in one that has since gone, as by a rename. */
export async function inheritedAmong(
  project: OpenProject,
  comparison: ProjectComparison,
  hits: readonly Hit[],
): Promise<ReadonlySet<Hit>> {
  const { outputs } = project.files.current;
  const exists = (path: string): boolean => comparison.plan.has(path) || outputs.list(folderOf(path)).has(nameOf(path));
  const keyOf = ({ rule, tool, what }: Hit, output: string): string => JSON.stringify([rule.id, tool, what, output]);
  const before = groupBy(await hitsAtStart(project, comparison), (hit) =>
    keyOf(hit, exists(hit.output) ? hit.output : ""),
  );
  return new Set(hits.filter((hit) => before.get(keyOf(hit, hit.output))?.pop() ?? before.get(keyOf(hit, ""))?.pop()));
}

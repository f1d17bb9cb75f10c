import { findAgentFiles } from "../../agents/search";
import { ignoreErrors } from "../../core/diagnostic";
import { isWithin } from "../../core/paths";
import type { ProjectComparison } from "../../drift/compare/compare-project";
import { OutputPlan } from "../../drift/plan/output-plan";
import type { Hit } from "../../lint/findings";
import type { OpenProject } from "../../project/open";
import { linterFor } from "./linter";

/** It names no source and no line, so it holds across a change to either. */
export function keyOfHit({ rule, output, what }: Hit): string {
  return JSON.stringify([rule.id, output, what]);
}

/**
 * The keys of what lint finds where the change began. What cannot be read there only makes a finding count as new.
 * A program is not run for this, and its committed outputs stand in.
 */
export async function hitsAtStart(
  { dir, change, settings }: OpenProject,
  { plan, planner }: ProjectComparison,
): Promise<ReadonlySet<string>> {
  const start = await change.start();
  const revision = start === undefined ? undefined : change.history()?.revisions([start]).get(start);
  if (!revision || !dir.repository) return new Set();
  const listing = [...dir.repository.storeAt(start).entries.keys()].flatMap((path) =>
    isWithin(dir.prefix, path) ? [dir.inProject(path)] : [],
  );
  const then = plan.isCheap ? await planner(revision) : undefined;
  const linted = {
    outputs: revision.outputs,
    plan: then?.isUsable ? then : new OutputPlan([], []),
    found: findAgentFiles(revision.outputs, listing, ignoreErrors),
  };
  linted.plan.expect(linted.plan.paths());
  return new Set(linterFor(linted, settings).finish().hits.map(keyOfHit));
}

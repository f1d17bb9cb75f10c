import { distinct } from "../../core/diagnostic";
import type { Drift } from "../../drift/check";
import { compareInDialect } from "../../drift/compare/dialect";
import type { Watcher } from "../../drift/project";
import { withAdoptionAdvice } from "../../drift/repair/adopt";
import type { OpenProject } from "../../project/open";
import type { CheckOptions } from "../check";
import { driftAtSources } from "../listing";

/** These are about comparing files, and say nothing to a run that does not. */
const ABOUT_COMPARING = ["no-project", "nothing-compared"];

async function onlyRender(project: OpenProject, watchers: readonly Watcher[]): Promise<Drift> {
  const comparison = await compareInDialect(project.forDrift({ watchers }));
  const diagnostics = distinct(comparison.diagnostics).filter(({ rule }) => !ABOUT_COMPARING.includes(rule));
  return { checked: 0, files: [], unreported: [], diagnostics, comparison };
}

export async function findDrift(
  project: OpenProject,
  watchers: readonly Watcher[],
  { only, advises }: CheckOptions,
): Promise<Drift> {
  if (only?.includes("drift") === false) return onlyRender(project, watchers);
  const drift = await driftAtSources(project, watchers);
  return advises ? withAdoptionAdvice(project.forDrift(), drift) : drift;
}

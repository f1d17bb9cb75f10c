import type { CheckOptions } from "../checks/check";
import { type Checked, runChecks } from "../checks/run";
import { joinPath } from "../core/paths";
import type { CheckTarget } from "../project/files";
import { below, type ProjectFolder } from "../project/folder";
import { openProject } from "../project/open";
import { Workplaces } from "../project/program/workplace";
import type { Job } from "./job";

/** Checks the job's projects, or some of them. `options` go before what its inputs and its event ask for. */
export function checkProjects(
  job: Job,
  dirs: readonly ProjectFolder[],
  target: CheckTarget,
  options: CheckOptions,
): Promise<Checked> {
  const { inputs, event, checkout, workspace } = job;
  const workplaces = new Workplaces(dirs);
  const projects = dirs.map((dir) => {
    const isEventsOwn = dir.repository === checkout?.repository;
    const commit = isEventsOwn ? checkout?.base : undefined;
    const base = commit === undefined ? undefined : { commit, isAncestor: event.name === "merge_group" };
    // A project's paths start at its repository, or without one at the workspace.
    const prefix = dir.repository ? dir.prefix : (below(workspace, dir.path) ?? "");
    const second = checkout && !isEventsOwn ? below(workspace, dir.root) : undefined;
    const call = {
      prefix,
      checkout: second,
      folder: joinPath(second ?? "", prefix) || undefined,
      generate: inputs.generate,
    };
    // A workflow that a whole organisation must run meets repositories with no agent files.
    const mayBeEmpty =
      isEventsOwn && checkout !== undefined && inputs.paths.length === 1 && dir.path === workspace && prefix === "";
    return openProject(dir, { target, call, mayBeEmpty, base, allowEnv: inputs.allowEnv, siblings: dirs, workplaces });
  });
  return runChecks(projects, {
    failOn: inputs.failOn,
    levels: { references: inputs.references, lint: inputs.lint },
    isNarrowed: event.isProposal,
    // Runs that have no change to look at search history, and may fetch it.
    searchesHistory: event.name === "schedule" || event.name === "workflow_dispatch",
    advises: true,
    ...options,
  }).finally(() => workplaces.close());
}

/** Runs that have no change to look at search history, and may fetch it. */
export function referenceScopeOf({ event }: Job): ReferenceScope {
  return event.name === "schedule" || event.name === "workflow_dispatch" ? "deep-history" : "usual";
}

import type { Watcher } from "../drift/project";
import { withAdoptionAdvice } from "../drift/repair/adopt";
import { examine } from "../project/checks/examine";
import { below, type ProjectFolder } from "../project/folder";
import { type OpenProject, openProject } from "../project/open";
import type { ReferenceScope } from "../project/checks/references";
import type { CheckTarget } from "../project/target";
import type { Job } from "./job";
import type { CheckedProject } from "./projects";

export async function checkProjects(
  job: Job,
  dirs: readonly ProjectFolder[],
  target: CheckTarget,
  references: ReferenceScope | "skip" = "skip",
  watchersFor: (project: OpenProject) => readonly Watcher[] = () => [],
): Promise<CheckedProject[]> {
  const checked: CheckedProject[] = [];

  for (const dir of dirs) {
    const base = dir.repository === job.checkout?.repository ? job.checkout?.base : undefined;
    const project = openProject(dir, {
      target,
      allowEnv: job.inputs.allowEnv,
      base,
      generate: job.inputs.generate,
      siblings: dirs,
      references: references === "skip" ? "off" : job.inputs.references,
    });
    project.watchers.push(...watchersFor(project));
    const folder = dir.repository ? dir.prefix : (below(job.workspace, dir.path) ?? "");
    const isSecond = job.checkout !== undefined && dir.repository !== job.checkout.repository;
    const checkout = isSecond ? below(job.workspace, dir.root) : undefined;
    checked.push({
      checkout,
      dir,
      project,
      verdict: await withAdoptionAdvice(project, await examine(project, references === "skip" ? "usual" : references)),
      folder,
    });
  }
  return checked;
}

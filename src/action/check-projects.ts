import { check } from "../drift/check";
import { withAdoptionAdvice } from "../drift/repair/adopt";
import { below, type ProjectFolder } from "../project/folder";
import { openProject } from "../project/open";
import type { CheckTarget } from "../project/target";
import type { Job } from "./job";
import type { CheckedProject } from "./projects";

export async function checkProjects(
  job: Job,
  dirs: readonly ProjectFolder[],
  target: CheckTarget,
): Promise<CheckedProject[]> {
  const checked: CheckedProject[] = [];

  for (const dir of dirs) {
    const base = dir.repository === job.checkout?.repository ? job.checkout?.base : undefined;
    const project = openProject(dir, {
      target,
      allowEnv: job.inputs.allowEnv,
      base,

      forLint: job.inputs.lint !== "off" && target === "against-head",
    });
    const folder = dir.repository ? dir.prefix : (below(job.workspace, dir.path) ?? "");
    checked.push({ dir, project, verdict: await withAdoptionAdvice(project, await check(project)), folder });
  }
  return checked;
}

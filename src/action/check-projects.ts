import { check } from "../drift/check";
import { below, type ProjectFolder } from "../project/folder";
import { type CheckTarget, openProject } from "../project/open";
import { knownChanges } from "./event/changed-files";
import type { Job } from "./job";
import type { CheckedProject } from "./projects";

export async function checkProjects(
  job: Job,
  dirs: readonly ProjectFolder[],
  target: CheckTarget,
): Promise<CheckedProject[]> {
  const checked: CheckedProject[] = [];
  const changed = await knownChanges(job);
  for (const dir of dirs) {
    const base = dir.repository === job.checkout?.repository ? job.checkout?.base : undefined;
    const project = openProject(dir, {
      target,
      allowEnv: job.inputs.allowEnv,
      base,
      changed: base === undefined ? undefined : changed,
      forLint: job.inputs.lint !== "off" && target === "against-head",
    });
    const folder = dir.repository ? dir.prefix : (below(job.workspace, dir.path) ?? "");
    checked.push({ dir, project, verdict: await check(project), folder });
  }
  return checked;
}

import { check } from "../../src/drift/check";
import { planRepair } from "../../src/drift/repair";
import { Host } from "../../src/project/host";
import { openProject } from "../../src/project/open";
import { Site } from "../../src/project/site";
import { writeChanges } from "../../src/tree/write";

/** The command's own parts without a process for each call, for tests that run hundreds of times. */
export async function examine(sandbox, viewpoint = "work-tree") {
  const site = new Site(new Host({ env: sandbox.env, progress() {} }), sandbox.dir);
  const project = openProject(site, { viewpoint });
  return { site, project, verdict: await check(project) };
}

export async function repair(sandbox) {
  const { project, verdict } = await examine(sandbox);
  const planned = await planRepair(project, verdict, { spare: () => undefined, local: true });
  writeChanges(sandbox.dir, planned.changes);
  return { ...planned, verdict };
}

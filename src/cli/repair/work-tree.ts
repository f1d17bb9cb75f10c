import type { CheckedProject } from "../../checks/report";
import { runChecksOn } from "../../checks/run";
import type { Change } from "../../core/content";
import type { Report } from "../../core/report";
import { check, type Drift } from "../../drift/check";
import type { Project } from "../../drift/project";
import type { ProjectFolder } from "../../project/folder";
import { openProject } from "../../project/open";
import { openFolder, optionsOf, type Session } from "../session";
import { writeToWorkTree } from "../writing";

export interface CheckedWorkTree {
  readonly dir: ProjectFolder;
  readonly project: Project;
  readonly drift: Drift;
  readonly checked: CheckedProject;
  readonly report: Report;
  /** The sources that this run has changed, if any. */
  readonly newSources?: readonly string[];
}

/** A repair checks before it starts, again after it has changed sources, and when it is done. */
type Stage = "first" | "new-sources" | "done";

/** References are searched only where they are to be followed, or would fail the check. */
export async function checkWorkTree(session: Session, stage: Stage = "first"): Promise<CheckedWorkTree> {
  const dir = openFolder(session);
  const options = optionsOf(session, dir);
  const listsAll = stage === "first" && options.listsAll;
  const project = openProject(dir, { ...options, target: "work-tree", isForRepair: stage !== "done", listsAll });
  const isFollowed = stage === "first" && session.call.has("follow-renames");
  const { references: level, referenceKinds } = project.settings;
  const mayFail = level !== "off" && [...referenceKinds.values()].includes("error");
  const references = level === "error" ? "error" : isFollowed || mayFail ? "warn" : "off";
  const { report, ...checked } = await runChecksOn(project, { only: ["drift", "references"], levels: { references } });
  return { dir, project: project.forDrift(), drift: checked.drift, checked, report };
}

/** Writes changed sources, and checks them. A dry run only shows what their drift would be. */
export async function changeSources(
  session: Session,
  before: CheckedWorkTree,
  changes: readonly Change[],
): Promise<CheckedWorkTree> {
  const { dir, project } = before;
  if (changes.length === 0) return before;
  const newSources = changes.map(({ path }) => path);
  if (session.call.has("dry-run")) {
    const changed = { ...project, current: project.withChanges(changes) };
    return { ...before, project: changed, drift: await check(changed), newSources };
  }
  writeToWorkTree(session, dir, changes, () => false);
  return { ...(await checkWorkTree(session, "new-sources")), newSources };
}

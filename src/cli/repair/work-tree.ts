import type { Change } from "../../core/content";
import { check, type Drift } from "../../drift/check";
import type { ProjectFolder } from "../../project/folder";
import { openProject, type OpenProject } from "../../project/open";
import { openFolder, optionsOf, type Session } from "../session";
import { writeToWorkTree } from "../writing";

export interface CheckedWorkTree {
  readonly dir: ProjectFolder;
  readonly project: OpenProject;
  readonly verdict: Drift;
  /** This run has changed sources. */
  readonly hasNewSources?: boolean;
}

export async function checkWorkTree(
  session: Session,
  isForRepair = true,
  isRepeat = !isForRepair,
): Promise<CheckedWorkTree> {
  const dir = openFolder(session);
  const project = openProject(dir, {
    target: "work-tree",
    ...optionsOf(session, dir),
    isForRepair,
    ...(isRepeat && { listsAll: false }),
  });
  return { dir, project, verdict: await check(project) };
}

/** Writes changed sources, and gives the verdict on them. A dry run only shows what that would be. */
export async function changeSources(
  session: Session,
  before: CheckedWorkTree,
  changes: readonly Change[],
): Promise<CheckedWorkTree> {
  const { dir, project } = before;
  if (changes.length === 0) return before;
  if (session.call.has("dry-run")) {
    const changed = { ...project, current: project.withChanges(changes) };
    return { dir, project: changed, verdict: await check(changed), hasNewSources: true };
  }
  writeToWorkTree(session, dir, changes, () => false);
  return { ...(await checkWorkTree(session, true, true)), hasNewSources: true };
}

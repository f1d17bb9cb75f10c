import { check, type Verdict } from "../../drift/check";
import type { Project } from "../../drift/project";
import type { ProjectFolder } from "../../project/folder";
import { openProject } from "../../project/open";
import { openFolder, optionsOf, type Session } from "../session";

export interface CheckedWorkTree {
  readonly dir: ProjectFolder;
  readonly project: Project;
  readonly verdict: Verdict;
}

export async function checkWorkTree(session: Session, isForRepair = true): Promise<CheckedWorkTree> {
  const dir = openFolder(session);
  const project = openProject(dir, { target: "work-tree", ...optionsOf(session, dir), isForRepair });
  return { dir, project, verdict: await check(project) };
}

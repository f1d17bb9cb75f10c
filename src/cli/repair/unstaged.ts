import { runChecksOn } from "../../checks/run";
import { attempt, fullMessage, ignoreErrors } from "../../core/diagnostic";
import type { FileReport } from "../../core/findings/drift";
import { driftOf } from "../../core/report";
import { shellWord } from "../../core/text/wording";
import type { LeftFile } from "../../drift/repair/repair";
import { openProject } from "../../project/open";
import { openFolder, optionsOf, type Session } from "../session";
import type { CheckedWorkTree } from "./work-tree";

/** For a pre-commit hook. Its runner notices a changed file, but not a new one. */
export async function unstaged(session: Session, { project, drift }: CheckedWorkTree): Promise<LeftFile[]> {
  const dir = openFolder(session);
  const index = openProject(dir, { target: "staged", ...optionsOf(session, dir) });
  const { report: staged } = await runChecksOn(index, { only: ["drift"] });
  const [now, { plan }] = [dir.tree(dir.workTree()), drift.comparison];
  const differs = (path: string): boolean => {
    const [ours, theirs] = [now, index.files.current.sources].map((tree) =>
      attempt(ignoreErrors, () => tree.read(path)),
    );
    return ours && theirs ? !ours.equals(theirs) : ours !== theirs;
  };
  const toAdd = ({ path, sources }: FileReport): string[] => {
    const behind = [...plan.inputPaths(path), ...sources.map((source) => source.path), ...plan.configPaths];
    const found = [path, ...behind].filter((each) => differs(each) && project.ignoredByGit([each]).size === 0);
    return found.length > 0 ? found : [path];
  };
  return [
    ...staged.errors.map((found) => ({ path: found.path ?? ".", reason: `As it is staged: ${fullMessage(found)}` })),
    ...[...new Set(driftOf(staged).flatMap(toAdd))].map((path) => ({
      path,
      reason: `It is not staged. Run \`git add ${shellWord(path)}\`, and commit again.`,
    })),
  ];
}

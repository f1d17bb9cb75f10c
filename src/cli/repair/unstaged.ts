import { attempt, ignoreErrors, isError } from "../../core/diagnostic";
import { driftOf, type FileReport } from "../../core/report";
import { shellWord } from "../../core/text/wording";
import { check } from "../../drift/check";
import type { LeftFile } from "../../drift/repair/repair";
import { openProject } from "../../project/open";
import { fullMessage } from "../../report/json";
import { openFolder, optionsOf, type Session } from "../session";
import type { CheckedWorkTree } from "./work-tree";

/** For a pre-commit hook. Its runner notices a changed file, but not a new one. */
export async function unstaged(session: Session, { project, verdict }: CheckedWorkTree): Promise<LeftFile[]> {
  const dir = openFolder(session);
  const index = openProject(dir, { target: "staged", ...optionsOf(session, dir) });
  const staged = await check(index);
  const [now, { plan }] = [dir.tree(dir.workTree()), verdict.comparison];
  const differs = (path: string): boolean => {
    const [ours, theirs] = [now, index.current.sources].map((tree) => attempt(ignoreErrors, () => tree.read(path)));
    return ours && theirs ? !ours.equals(theirs) : ours !== theirs;
  };
  const toAdd = ({ path, sources }: FileReport): string[] => {
    const behind = [...plan.inputPaths(path), ...sources.map((source) => source.path), ...plan.configPaths];
    const found = [path, ...behind].filter((each) => differs(each) && project.ignoredByGit([each]).size === 0);
    return found.length > 0 ? found : [path];
  };
  return [
    ...staged.diagnostics
      .filter(isError)
      .map((found) => ({ path: found.path ?? ".", reason: `As it is staged: ${fullMessage(found)}` })),
    ...[...new Set(driftOf(staged).flatMap(toAdd))].map((path) => ({
      path,
      reason: `It is not staged. Run \`git add ${shellWord(path)}\`, and commit again.`,
    })),
  ];
}

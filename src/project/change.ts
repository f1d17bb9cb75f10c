import { isAgentFile } from "../agents/places";
import { attempt, ignoreErrors } from "../core/diagnostic";
import { isAbsolutePath, isWithin } from "../core/paths";
import type { Project } from "../drift/project";
import { differencesSince, type RawChange } from "../git/changes";
import { readCommit } from "../git/commit";
import { obtainCommit } from "../git/fetch";
import { mayBreakReference } from "../references/kinds";
import type { OpenProject } from "./open";

/** Where the change left its base. Nothing if the base cannot be had. Only a change that may have lost a file is worth fetching history for. */
export async function startOfChange(project: OpenProject, named: string): Promise<string | undefined> {
  const {
    history,
    dir: { repository },
  } = project;
  if (!repository || !history || !(await obtainCommit(repository, named))) return undefined;
  const matters = project
    .changesSince(named)
    .some(({ path, status }) => mayBreakReference(path, status) || (status === "M" && isAgentFile(path)));
  if (!matters || named === history.head || readCommit(repository, history.head).parents.includes(named)) return named;
  return (await history.base()) ?? named;
}

/** What is removed or changed since `HEAD`, and since the base, with paths from the project's folder. */
export async function changeLists(project: OpenProject): Promise<RawChange[][]> {
  const { history, base, dir } = project;
  const starts = new Set([history?.head, base && (await startOfChange(project, base))]);
  return [...starts]
    .filter((commit) => commit !== undefined)
    .map((commit) =>
      project
        .changesSince(commit)
        .filter(({ path }) => isWithin(dir.prefix, path))
        .map((change) => ({ ...change, path: dir.inProject(change.path) })),
    );
}

/** Whether a source below `paths` differs from `HEAD`, or else from the base. */
export async function changedAmong(
  project: OpenProject,
  paths: readonly string[],
): ReturnType<Project["changedAmong"]> {
  const {
    dir,
    target,
    base,
    current: { sources },
  } = project;
  const { repository } = dir;
  const head = repository?.head();
  const inside = paths.filter((path) => !isAbsolutePath(path)).map((path) => dir.inRoot(path));
  if (!repository || head === undefined || inside.length === 0) return "no";
  const differsFrom = (commit: string): boolean =>
    (target === "against-head" ? differencesSince(repository, commit, "work-tree") : project.changesSince(commit)).some(
      ({ path, oldId }) => {
        if (!inside.some((each) => isWithin(each, path))) return false;
        const bytes = attempt(ignoreErrors, () => sources.read(dir.inProject(path)));
        return !bytes || !repository.blobs.matches(oldId, bytes);
      },
    );
  if (typeof target === "string" && differsFrom(head)) return "since-head";
  if (base === undefined) return "no";
  if (!(await obtainCommit(repository, base))) return "base-missing";
  return differsFrom(base) ? "since-base" : "no";
}

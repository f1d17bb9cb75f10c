import { amended } from "../../checks/report";
import type { FileReport } from "../../core/findings/drift";
import { driftOf, type Report } from "../../core/report";
import { obtainCommit } from "../../git/fetch";
import { differencesSince } from "../../git/history/changes";
import { checkProjects } from "../check-projects";
import type { Job } from "../job";

function changedLines({ diff }: FileReport): string[] {
  const { a, b, edits } = diff();
  return edits.flatMap(({ aStart, aEnd, bStart, bEnd }) => [
    ...a.slice(aStart, aEnd).map((line) => `-${line}`),
    ...b.slice(bStart, bEnd).map((line) => `+${line}`),
  ]);
}

/** The files with drift that the checkout has and the branch itself has not, even if only in some of their lines. */
export function beyondBranch(found: Report, onBranch: Report | undefined): string[] {
  const twins = new Map(onBranch ? driftOf(onBranch).map((file) => [file.path, file]) : []);
  const isBeyond = (file: FileReport): boolean => {
    const twin = twins.get(file.path);
    const known = new Set(twin ? changedLines(twin) : []);
    return !twin || changedLines(file).some((line) => !known.has(line));
  };
  return driftOf(found)
    .filter(isBeyond)
    .map(({ path }) => path);
}

/** Marks the drift that the test merge has and the pull request's own head has not. Regenerating there would do nothing. */
export async function withMergeDrift(job: Job, found: Report): Promise<Report> {
  const {
    checkout,
    event: { pullRequest },
  } = job;
  const dirs = job.dirs.filter(({ repository }) => repository === checkout?.repository);
  if (!checkout?.isTestMerge || !pullRequest || dirs.length < job.dirs.length || driftOf(found).length === 0)
    return found;
  const { repository, head } = checkout;
  if (
    !(await obtainCommit(repository, pullRequest.headSha)) ||
    repository.changedBetween(pullRequest.headSha, head).size === 0
  )
    return found;
  const driftAt = async (commit: string): Promise<Report> =>
    (await checkProjects(job, dirs, { commit }, { only: ["drift"], advises: false })).report;
  const onBranch = await driftAt(pullRequest.headSha);
  const own = new Set(driftOf(onBranch).map(({ path }) => path));
  // An earlier step that changed a source makes drift that no commit has.
  const inMerge = new Set(
    driftOf(differencesSince(repository, head, "work-tree").length > 0 ? await driftAt(head) : found).map(
      ({ path }) => path,
    ),
  );
  const isOnlyInMerge = ({ path }: FileReport): boolean =>
    onBranch.errors.length === 0 && inMerge.has(path) && !own.has(path);
  return amended(found, { file: (file) => ({ isOnlyInMerge: isOnlyInMerge(file) }) });
}

import { rawDifference } from "../git/commit";
import { fieldsOf } from "../git/run";
import { ApiError } from "../github/api";
import type { Job } from "./job";
import type { Checked } from "./projects";

/** The paths that the pull request changes: from git if it has the base, else from the API, else by deepening. */
export async function changedFiles(
  job: Job,
  projects: readonly Checked[],
  mayDeepen: boolean,
): Promise<ReadonlySet<string> | undefined> {
  const { checkout, event, inputs } = job;
  if (!event.pullRequest) return undefined;
  const fromGit = async (): Promise<Set<string> | undefined> => {
    const base = await projects.find(({ site }) => site.repository === checkout?.repository)?.project.history?.base();
    if (!checkout || base === undefined) return undefined;
    return new Set(
      fieldsOf(rawDifference(checkout.repository, base, checkout.head)).filter((_, index) => index % 2 === 1),
    );
  };
  if (checkout?.base !== undefined && checkout.repository.commitOf(checkout.base) !== undefined) return fromGit();
  try {
    if (inputs.token !== "" && inputs.comment) return new Set((await job.pullFiles()).keys());
  } catch (thrown) {
    if (!(thrown instanceof ApiError)) throw thrown;
  }
  return mayDeepen ? fromGit() : undefined;
}

import { obtainCommit } from "../../git/fetch";
import type { Job } from "../job";
import type { CheckedProject } from "../projects";

/** `changedFiles`, asked at most once in a run. */
export type ChangedFiles = () => ReturnType<typeof changedFiles>;

/** The paths that a pull request changes, there or in its merge queue. Nothing for other events, or if git cannot tell. */
export async function changedFiles(
  { checkout, event }: Job,
  projects: readonly CheckedProject[],
): Promise<ReadonlySet<string> | undefined> {
  if (checkout?.base === undefined || !event.isProposal) return undefined;
  const { repository, head, isTestMerge } = checkout;
  // These two are built on their base. A pull request's own head may have left it long ago.
  const isOnBase = isTestMerge || event.name === "merge_group";
  const base = isOnBase
    ? (await obtainCommit(repository, checkout.base))
      ? checkout.base
      : undefined
    : await projects.find(({ dir }) => dir.repository === repository)?.project.history?.base();
  return base === undefined ? undefined : repository.changedBetween(base, head);
}

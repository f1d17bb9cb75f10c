import { ForgeError } from "../../core/forge";
import type { Job } from "../job";
import type { CheckedProject } from "../projects";

/** The paths that the pull request changes, if git has the base or the API tells. No history is fetched. */
export async function knownChanges({
  checkout,
  event,
  inputs,
  pullFiles,
}: Job): Promise<ReadonlySet<string> | undefined> {
  if (!event.pullRequest) return undefined;
  const base =
    checkout?.isTestMerge && checkout.base !== undefined ? checkout.repository.commitOf(checkout.base) : undefined;
  if (checkout && base !== undefined) return checkout.repository.changedBetween(base, checkout.head);
  try {
    return inputs.token !== "" && inputs.comment ? new Set((await pullFiles()).keys()) : undefined;
  } catch (thrown) {
    if (thrown instanceof ForgeError) return undefined;
    throw thrown;
  }
}

/** The same, deepening the checkout if nothing else can tell. */
export async function changedFiles(
  job: Job,
  projects: readonly CheckedProject[],
): Promise<ReadonlySet<string> | undefined> {
  const { checkout, event } = job;
  const known = await knownChanges(job);
  if (known || !checkout || !event.pullRequest) return known;
  const base = await projects.find(({ dir }) => dir.repository === checkout.repository)?.project.history?.base();
  return base === undefined ? undefined : checkout.repository.changedBetween(base, checkout.head);
}

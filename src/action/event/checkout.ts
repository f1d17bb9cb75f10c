import { fail } from "../../core/diagnostic";
import { readCommit } from "../../git/commit";
import { remoteName } from "../../git/fetch";
import { RemoteBranch } from "../../git/remote/branch";
import type { Repository } from "../../git/repository";
import type { Event } from ".";

/** How a checkout stands to the event. */
export interface Checkout {
  readonly repository: Repository;
  readonly head: string;
  readonly base: string | undefined;
  /** `HEAD` is GitHub's trial merge of a pull request, and not a commit of any branch. */
  readonly isTestMerge: boolean;
}

function isEventRepository(
  repository: Repository,
  event: Event,
  commits: readonly string[],
  workspace: string,
): boolean {
  const name = `/${event.repository.toLowerCase()}`;
  const urls = [...repository.settings()]
    .filter(([key]) => key.endsWith(".url"))
    .map(([, url]) =>
      url
        .toLowerCase()
        .replace(/(?:\.git)?\/?$/, "")
        .replace(":", "/"),
    );
  const isNamed = commits.includes(event.sha) || commits.includes(event.pullRequest?.headSha ?? "");
  return isNamed || urls.some((url) => url.endsWith(name)) || (urls.length === 0 && repository.root === workspace);
}

/** Nothing for a checkout of some other repository, which has no base, review or bot. */
export function checkoutOf(repository: Repository | undefined, event: Event, workspace: string): Checkout | undefined {
  const head = repository?.head();
  if (!repository || head === undefined) return undefined;
  const parents = readCommit(repository, head).parents;
  const pullHead = event.pullRequest?.headSha;
  if (!isEventRepository(repository, event, [head, ...parents], workspace)) return undefined;
  const isTestMerge =
    !event.pullRequest?.isClosed && head !== pullHead && parents.length === 2 && parents[1] === pullHead;
  return {
    repository,
    head,
    base: parents[1] === pullHead && head !== pullHead && pullHead !== undefined ? parents[0] : event.baseSha,
    isTestMerge,
  };
}

/** A new branch is measured against the default one. If that cannot be read, the check will say that it has no base. */
export async function withBase(checkout: Checkout, { baseBranch }: Event): Promise<Checkout> {
  if (baseBranch === undefined) return checkout;
  const { repository, head } = checkout;
  const known = (): string =>
    repository.commitOf(`refs/remotes/${remoteName(repository) ?? ""}/${baseBranch}`) ?? "0".repeat(head.length);
  return { ...checkout, base: await new RemoteBranch(repository, baseBranch).id().catch(known) };
}

/** On two events the default checkout is the default branch, and checking that would pass any change. */
export function requireEventFiles(
  checkout: Checkout | undefined,
  { name, pullRequest, earlierRun, sha, ref }: Event,
): void {
  if (
    name === "pull_request_target" &&
    !checkout?.isTestMerge &&
    (!checkout || checkout.head !== pullRequest?.headSha)
  ) {
    const message =
      "this pull_request_target run has the base checked out, so nothing of the pull request would be checked";
    fail(
      "event",
      undefined,
      message,
      "Run on `pull_request`, or check out the pull request's head with `ref: ${{ github.event.pull_request.head.sha }}`.",
    );
  }
  // If the earlier run was on the default branch too, this commit is a later one of the same line.
  if (
    earlierRun &&
    checkout?.head === sha &&
    sha !== earlierRun.sha &&
    ref !== `refs/heads/${earlierRun.branch ?? ""}`
  ) {
    const message = `this workflow_run has the default branch checked out, and not the commit ${earlierRun.sha.slice(0, 12)} that started it`;
    fail("event", undefined, message, "Check that out with `ref: ${{ github.event.workflow_run.head_sha }}`.");
  }
}

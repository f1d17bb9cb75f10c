import { fail } from "../../core/diagnostic";
import { readCommit } from "../../git/commit";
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
    .filter(([key]) => key.startsWith("remote."))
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
  const isTestMerge = head !== pullHead && parents.length === 2 && parents[1] === pullHead;
  return { repository, head, base: isTestMerge ? parents[0] : event.baseSha, isTestMerge };
}

/** On `pull_request_target` the default checkout is the base, and checking that would pass any pull request. */
export function requirePullRequestFiles(checkout: Checkout | undefined, event: Event): void {
  if (
    event.name !== "pull_request_target" ||
    checkout?.isTestMerge ||
    (checkout && checkout.head === event.pullRequest?.headSha)
  )
    return;
  const message =
    "this pull_request_target run has the base checked out, so nothing of the pull request would be checked";
  fail(
    "event",
    undefined,
    message,
    "Run on `pull_request`, or check out the pull request's head with `ref: ${{ github.event.pull_request.head.sha }}`.",
  );
}

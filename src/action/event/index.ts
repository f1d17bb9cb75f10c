import { existsSync, readFileSync } from "node:fs";
import { fail } from "../../core/diagnostic";
import { get } from "../../core/formats/data";
import type { ProcessEnvironment } from "../../core/invocation";
import { isGitRef } from "../../core/text/url";

export interface PullRequest {
  readonly number: number;
  readonly headSha: string;
  readonly headRef: string;
  readonly isFork: boolean;
  readonly isClosed: boolean;
}

/** What started the run. */
export interface Event {
  readonly name: string;
  /** As `owner/name`. */
  readonly repository: string;
  readonly sha: string;
  readonly ref: string;
  readonly actor: string;
  /** The commit that this change is measured against. */
  readonly baseSha: string | undefined;
  /** For the first push of a new branch, which has no commit before it: the default branch. */
  readonly baseBranch: string | undefined;
  readonly defaultBranch: string | undefined;
  /** For `workflow_run`: the commit that the earlier run was for, and its branch if that is one of this repository. */
  readonly earlierRun: { readonly sha: string; readonly branch: string | undefined } | undefined;
  readonly pullRequest: PullRequest | undefined;
  /** A pull request, or its place in a merge queue. Some checks are then narrowed to what it changes. */
  readonly isProposal: boolean;
  /** Dependabot keeps the branch that the run is for. */
  readonly isDependabots: boolean;
}

/** A scheduled run may have none. One that cannot be read would leave the run without its base. */
function readPayload(path: string | undefined): unknown {
  const text = path && existsSync(path) ? readFileSync(path, "utf8") : "";
  if (text.trim() === "") return {};
  try {
    return JSON.parse(text);
  } catch {
    return fail(
      "event",
      undefined,
      "the event in GITHUB_EVENT_PATH is not valid JSON",
      "Check what the runner, or an earlier step, wrote there.",
    );
  }
}

export function readEvent(env: ProcessEnvironment): Event {
  const payload = readPayload(env.GITHUB_EVENT_PATH);
  const field = (path: string): unknown => path.split(".").reduce(get, payload);
  const text = (path: string): string => (typeof field(path) === "string" ? String(field(path)) : "");
  const sha = (path: string): string | undefined =>
    /^(?!0+$)[0-9a-f]{40,64}$/.test(text(path)) ? text(path) : undefined;
  const name = env.GITHUB_EVENT_NAME ?? "";
  const repository = env.GITHUB_REPOSITORY ?? "";
  const number = field("pull_request.number") ?? field("number");
  const headSha = sha("pull_request.head.sha");
  const home = text("pull_request.base.repo.full_name") || repository;
  const pullRequest =
    name.startsWith("pull_request") && typeof number === "number" && headSha !== undefined
      ? {
          number,
          headSha,
          headRef: text("pull_request.head.ref"),
          isClosed: text("pull_request.state") === "closed" || text("action") === "closed",
          // A deleted fork has no repository at all.
          isFork: text("pull_request.head.repo.full_name").toLowerCase() !== home.toLowerCase(),
        }
      : undefined;
  const ref = env.GITHUB_REF ?? "";
  const main = text("repository.default_branch");
  const isNewBranch =
    name === "push" &&
    /^0+$/.test(text("before")) &&
    ref.startsWith("refs/heads/") &&
    isGitRef(main) &&
    ref !== `refs/heads/${main}`;
  const earlierSha = name === "workflow_run" ? sha("workflow_run.head_sha") : undefined;
  const isOwnRun = [repository.toLowerCase(), ""].includes(
    text("workflow_run.head_repository.full_name").toLowerCase(),
  );
  return {
    name,
    repository,
    defaultBranch: main || undefined,
    baseBranch: isNewBranch ? main : undefined,
    earlierRun:
      earlierSha === undefined
        ? undefined
        : { sha: earlierSha, branch: isOwnRun ? text("workflow_run.head_branch") : undefined },
    sha: env.GITHUB_SHA ?? "",
    ref,
    actor: env.GITHUB_ACTOR ?? "",
    baseSha:
      sha("pull_request.base.sha") ??
      sha("merge_group.base_sha") ??
      sha("workflow_run.pull_requests.0.base.sha") ??
      (name === "push" ? sha("before") : undefined),
    pullRequest,
    isProposal: pullRequest !== undefined || name === "merge_group",
    isDependabots: pullRequest
      ? text("pull_request.user.login") === "dependabot[bot]"
      : /^refs\/heads\/dependabot[/_-]/.test(ref),
  };
}

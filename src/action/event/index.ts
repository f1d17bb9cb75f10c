import { readFileSync } from "node:fs";
import { get } from "../../core/formats/data";
import type { ProcessEnvironment } from "../../core/invocation";

export interface PullRequest {
  readonly number: number;
  readonly headSha: string;
  readonly headRef: string;
  readonly baseRef: string;
  readonly isFork: boolean;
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
  readonly pullRequest: PullRequest | undefined;
}

function readPayload(path: string | undefined): unknown {
  try {
    return JSON.parse(readFileSync(path ?? "", "utf8"));
  } catch {
    // A scheduled run may have none.
    return {};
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
          baseRef: text("pull_request.base.ref"),
          // A deleted fork has no repository at all.
          isFork: text("pull_request.head.repo.full_name").toLowerCase() !== home.toLowerCase(),
        }
      : undefined;
  return {
    name,
    repository,
    sha: env.GITHUB_SHA ?? "",
    ref: env.GITHUB_REF ?? "",
    actor: env.GITHUB_ACTOR ?? "",
    baseSha:
      sha("pull_request.base.sha") ?? sha("merge_group.base_sha") ?? (name === "push" ? sha("before") : undefined),
    pullRequest,
  };
}

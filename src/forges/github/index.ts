import type { Forge } from "../../core/forge";
import type { ProcessEnvironment } from "../../core/invocation";
import type { Location } from "../../core/text/origin";
import { urlPath } from "../../core/text/url";
import { Api, type Connection } from "../api";
import { pulls } from "../pulls";
import { listPullFiles } from "./pull-files";
import { rejectionOf } from "./rejections";
import { GitHubReview } from "./review";
import { createSignedCommit, moveBranch } from "./signed-commit";

/** GitHub refuses a body over 65,536 characters, and does not say how it counts them. The marker brings this to 60,000. */
const BODY_BYTES = 59_800;
const ALLOW_CREATION =
  'Turn on "Allow GitHub Actions to create and approve pull requests" under Settings > Actions > General, for the organisation and the repository.';
const PERSONAL_TOKEN = /^(?:ghp_|github_pat_)/;
const CHECKS_MAY_WAIT =
  "With the default `GITHUB_TOKEN`, the checks of the new commit may not start by themselves. Approve the waiting run, or push another commit.";

/** `plain=1` shows a Markdown file's lines instead of its rendering. */
function linesIn({ path, line, endLine }: Location): string {
  if (line === undefined) return "";
  return `${/\.(?:md|markdown)$/i.test(path) ? "?plain=1" : ""}#L${line}${endLine && endLine > line ? `-L${endLine}` : ""}`;
}

export function github(connection: Connection, env: ProcessEnvironment): Forge {
  const api = new Api(connection, { per_page: 100 });
  const home = `${connection.server}/${connection.repository}`;
  return {
    name: "GitHub",
    bodyBytes: BODY_BYTES,
    hasSuggestions: true,
    workflowsFolder: ".github/workflows/",
    cures: {
      review: "Give the job `permissions: pull-requests: write`, or set `comment: false`.",
      pull: "Give the job `permissions: pull-requests: write`.",
      push: "Give the job `permissions: contents: write`.",
      labels: "Create the labels first, or give the job `permissions: issues: write`, which a new label needs.",
      teams:
        "The default token cannot see teams. Pass a token that may read the organisation's members as `token`, and check that each team has access to the repository.",
      signature: "Set `sign-commits: true`, with the default token or an app's.",
    },
    afterPush: PERSONAL_TOKEN.test(connection.token) ? undefined : CHECKS_MAY_WAIT,
    afterOpening: PERSONAL_TOKEN.test(connection.token)
      ? undefined
      : "With the default `GITHUB_TOKEN`, its checks may not start by themselves. Approve the waiting run, or close and reopen it.",
    links: {
      run: env.GITHUB_RUN_ID ? `${home}/actions/runs/${env.GITHUB_RUN_ID}` : undefined,
      file: (commit, location) => `${home}/blob/${commit}/${urlPath(location.path)}${linesIn(location)}`,
      pullRequest: (number) => `${home}/pull/${number}`,
      compare: (base, branch) => `${home}/compare/${urlPath(base)}...${urlPath(branch)}?expand=1`,
    },
    pullFiles: (pull) => listPullFiles(api, pull),
    ensureReview: (review) => new GitHubReview(api, review).ensure(),
    ...pulls(api, {
      cureForOpening: ({ message }) =>
        message.includes("not permitted to create or approve pull requests") ? ALLOW_CREATION : undefined,
      mergedHead: ({ head }) => Promise.resolve(head.sha),
    }),
    createSignedCommit: (commit) => createSignedCommit(api, commit),
    moveBranch: (branch, commit, how) => moveBranch(api, branch, commit, how),
    rejectionOf,
  };
}

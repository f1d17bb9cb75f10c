import { type Forge, ForgeError, type Rejection } from "../../core/forge";
import { get } from "../../core/formats/data";
import type { ProcessEnvironment } from "../../core/invocation";
import type { Location } from "../../core/text/origin";
import { urlPath } from "../../core/text/url";
import { Api, type Connection } from "../api";
import { pulls } from "../pulls";
import { filesInDiff } from "./pull-files";
import { GiteaReview } from "./review";

/** Gitea sets no limit, but MySQL's default column for it holds 65,535 bytes. */
const BODY_BYTES = 59_800;
const PERSONAL_TOKEN = "Pass a personal access token with `write:repository` and `write:issue` as `token`";
const NO_SIGNING = "Set `sign-commits: false`. Where signatures are required, regenerate on your own machine.";

/** In order: the first that fits is the cause. The job's own token gets a bare server error from a protected branch. */
const REJECTIONS: readonly (readonly [Rejection, RegExp])[] = [
  ["unsigned", /unverified commit/i],
  ["name-taken", /exists; cannot create/i],
  ["protected", /protected branch|is protected|Internal Server Error/i],
  ["moved", /non-fast-forward|fetch first|cannot lock ref|stale info|failed to update ref/i],
  ["denied", /permission denied|\b40[13]\b|could not read Username|Authentication failed/i],
];

/** `display=source` shows a Markdown file's lines instead of its rendering. */
function linesIn({ line, endLine }: Location): string {
  return line === undefined ? "" : `?display=source#L${line}${endLine && endLine > line ? `-L${endLine}` : ""}`;
}

/** Gitea, or its fork Forgejo. */
export function gitea(connection: Connection, env: ProcessEnvironment): Forge {
  const api = new Api({ ...connection, writeGapMs: 0 }, { limit: 50 });
  const home = `${connection.server}/${connection.repository}`;
  const name = env.FORGEJO_ACTIONS ? "Forgejo" : "Gitea";
  const cannotSign = (): Promise<never> =>
    Promise.reject(new ForgeError(`${name} has no API for sign-commits`, true, NO_SIGNING));
  return {
    name,
    bodyBytes: BODY_BYTES,
    hasSuggestions: false,
    workflowsFolder: `.${name.toLowerCase()}/workflows/`,
    cures: {
      review: `${PERSONAL_TOKEN}, or set \`comment: false\`.`,
      pull: `${PERSONAL_TOKEN}.`,
      push: `${PERSONAL_TOKEN}.`,
      labels: `${PERSONAL_TOKEN}.`,
      teams: "Pass a token that can see these teams as `token`, and check that each has access to the repository.",
      signature: "The bot cannot sign here, so regenerate on your own machine.",
    },
    afterPush: "If the checks of the new commit do not start, push another one. The job's own token starts none.",
    afterOpening: undefined,
    links: {
      run: env.GITHUB_RUN_NUMBER ? `${home}/actions/runs/${env.GITHUB_RUN_NUMBER}` : undefined,
      file: (commit, location) => `${home}/src/commit/${commit}/${urlPath(location.path)}${linesIn(location)}`,
      pullRequest: (number) => `${home}/pulls/${number}`,
      compare: (base, branch) => `${home}/compare/${urlPath(base)}...${urlPath(branch)}`,
    },
    pullFiles: (pull) => filesInDiff(api, pull),
    ensureReview: (review) => new GiteaReview(api, review).ensure(),
    ...pulls(api, {
      cureForOpening: ({ isRefusal }) =>
        isRefusal ? `On ${name}, the job's own token cannot open pull requests. ${PERSONAL_TOKEN}.` : undefined,
      // The head that Gitea reports goes on following the branch after the merge, and this ref does not.
      async mergedHead({ number }) {
        const refs = await api.call<unknown>(({ request }, here) =>
          request(`GET /repos/{owner}/{repo}/git/refs/pull/${number}/head`, here),
        );
        const sha = get(get([refs].flat()[0], "object"), "sha");
        return typeof sha === "string" ? sha : undefined;
      },
    }),
    createSignedCommit: cannotSign,
    moveBranch: cannotSign,
    rejectionOf: (said) => REJECTIONS.find(([, pattern]) => pattern.test(said))?.[0] ?? "failed",
  };
}

import type { Forge } from "../core/forge";
import type { ProcessEnvironment } from "../core/invocation";
import { gitea } from "./gitea";
import { github } from "./github";

/** The forge that the runner's environment names. */
export function forgeOf(env: ProcessEnvironment, token: string, writeGapMs: number): Forge {
  const server = serverOf(env);
  const isGitea = Boolean(env.GITEA_ACTIONS || env.FORGEJO_ACTIONS);
  const usual = server === "https://github.com" ? "https://api.github.com" : `${server}/api/${isGitea ? "v1" : "v3"}`;
  const api = (env.GITHUB_API_URL || usual).replace(/\/$/, "");
  const graphql = env.GITHUB_GRAPHQL_URL || `${api.replace(/\/v3$/, "")}/graphql`;
  return (isGitea ? gitea : github)(
    { token, server, api, graphql, repository: env.GITHUB_REPOSITORY ?? "", writeGapMs },
    env,
  );
}

export function serverOf(env: ProcessEnvironment): string {
  return (env.GITHUB_SERVER_URL ?? "https://github.com").replace(/\/$/, "");
}

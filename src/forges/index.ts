import type { Forge } from "../core/forge";
import type { ProcessEnvironment } from "../core/invocation";
import { github } from "./github";

/** The forge that the runner's environment names. */
export function forgeOf(env: ProcessEnvironment, token: string): Forge {
  const server = serverOf(env);
  const api = env.GITHUB_API_URL ?? (server === "https://github.com" ? "https://api.github.com" : `${server}/api/v3`);
  const graphql = env.GITHUB_GRAPHQL_URL ?? `${api.replace(/\/v3$/, "")}/graphql`;
  return github({ token, server, api, graphql, repository: env.GITHUB_REPOSITORY ?? "" }, env);
}

export function serverOf(env: ProcessEnvironment): string {
  return (env.GITHUB_SERVER_URL ?? "https://github.com").replace(/\/$/, "");
}

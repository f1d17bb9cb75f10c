import { getOctokit } from "@actions/github";

/** In a file of its own, so that a run which calls no API never loads Octokit. It honours the runner's proxy. */
export function connect(token: string, baseUrl: string): ReturnType<typeof getOctokit> {
  const silent = (): void => undefined;
  return getOctokit(token, {
    baseUrl,
    userAgent: "agloom-transpile-action",
    log: { debug: silent, info: silent, warn: silent, error: silent },
  });
}

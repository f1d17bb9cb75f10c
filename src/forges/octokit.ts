import { getOctokit } from "@actions/github";
import { retry } from "@octokit/plugin-retry";
import { throttling } from "@octokit/plugin-throttling";
import Bottleneck from "bottleneck/light.js";
import { type FailedCall, isRateLimit, TRIES } from "./api-error";

export type Octokit = ReturnType<typeof getOctokit>;
type Plugin = (octokit: Pick<Octokit, "hook">) => void;

const TIMEOUT_SECONDS = 30;

/** Runs once for each try, so each has the whole time. */
const timeout: Plugin = ({ hook }) =>
  hook.before("request", (options) => {
    options.request = { ...options.request, signal: AbortSignal.timeout(TIMEOUT_SECONDS * 1000) };
  });

/** The throttling plugin knows a secondary limit only by its name, and reads `retry-after: 0` as no answer. */
const nameRateLimits: Plugin = ({ hook }) =>
  hook.error("request", (thrown) => {
    const { response } = thrown as FailedCall;
    if (response && isRateLimit(response) && response.headers["retry-after"] === "0")
      response.headers["retry-after"] = "0.001";
    if (
      response &&
      isRateLimit(response) &&
      (response.headers["retry-after"] || response.headers["x-ratelimit-remaining"] !== "0")
    )
      thrown.message += " (secondary rate limit)";
    throw thrown;
  });

/**
 * In a file of its own, so that a run which calls no API never loads Octokit. It honours the runner's proxy.
 * `mayWait` is asked before each wait for a rate limit.
 */
export function connect(token: string, baseUrl: string, mayWait: (seconds: number) => boolean): Octokit {
  const silent = (): void => undefined;
  const onLimit = (seconds: number, _options: unknown, _octokit: unknown, retries: number): boolean =>
    retries < TRIES - 1 && mayWait(seconds);
  // The plugin's own queues are shared by the whole process.
  const unpaced = new Bottleneck.Group({});
  return getOctokit(
    token,
    {
      baseUrl,
      userAgent: "agloom-transpile-action",
      log: { debug: silent, info: silent, warn: silent, error: silent },
      retry: { retries: TRIES - 1, doNotRetry: Array.from({ length: 100 }, (_, index) => 400 + index) },
      throttle: { onRateLimit: onLimit, onSecondaryRateLimit: onLimit, write: unpaced, notifications: unpaced },
    },
    timeout,
    nameRateLimits,
    retry,
    throttling,
  );
}

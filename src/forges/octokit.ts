import { getOctokit } from "@actions/github";
import { retry } from "@octokit/plugin-retry";
import { throttling } from "@octokit/plugin-throttling";
import Bottleneck from "bottleneck/light.js";
import { type FailedCall, isRateLimit, secondsToWait, TRIES } from "./api-error";

export type Octokit = ReturnType<typeof getOctokit>;
type Plugin = (octokit: Pick<Octokit, "hook">) => void;

const TIMEOUT_SECONDS = 30;

/** The tries of one call, whichever plugin starts them. It travels in the call's `request` options. */
export interface Tries {
  count: number;
}

const triesOf = (request: object | undefined): Tries =>
  (request as { tries?: Tries } | undefined)?.tries ?? { count: TRIES };

/** Runs once for each try, so each has the whole time. */
const eachTry: Plugin = ({ hook }) =>
  hook.before("request", (options) => {
    const isLast = ++triesOf(options.request).count >= TRIES;
    options.request = {
      ...options.request,
      ...(isLast && { retries: 0 }),
      signal: AbortSignal.timeout(TIMEOUT_SECONDS * 1000),
    };
  });

/** The throttling plugin waits as long as we say only for a 429 that names a secondary limit, and never for no time. */
const nameRateLimits: Plugin = ({ hook }) =>
  hook.error("request", (thrown, options) => {
    const { response } = thrown as FailedCall;
    if (!response || !isRateLimit(response)) throw thrown;
    response.headers["retry-after"] = String(secondsToWait(response, triesOf(options.request).count) || 0.001);
    throw Object.assign(thrown, { status: 429, message: "secondary rate limit" });
  });

/**
 * In a file of its own, so that a run which calls no API never loads Octokit. It honours the runner's proxy.
 * `mayWait` is asked before each wait for a rate limit.
 */
export function connect(
  { token, api, writeGapMs }: { token: string; api: string; writeGapMs: number },
  mayWait: (seconds: number) => boolean,
): Octokit {
  const silent = (): void => undefined;
  const onLimit = (seconds: number, { request }: { request?: object }): boolean =>
    triesOf(request).count < TRIES && mayWait(seconds);
  // The plugin's own queues are shared by the whole process.
  const [write, notifications] = [writeGapMs, 0].map((minTime) => new Bottleneck.Group({ maxConcurrent: 1, minTime }));
  return getOctokit(
    token,
    {
      baseUrl: api,
      userAgent: "agloom-transpile-action",
      log: { debug: silent, info: silent, warn: silent, error: silent },
      retry: { retries: TRIES - 1, doNotRetry: Array.from({ length: 100 }, (_, index) => 400 + index) },
      throttle: { onRateLimit: onLimit, onSecondaryRateLimit: onLimit, write, notifications },
    },
    eachTry,
    nameRateLimits,
    retry,
    throttling,
  );
}

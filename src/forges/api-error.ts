import { messageOf } from "../core/diagnostic";
import { ForgeError } from "../core/forge";
import { get, isList } from "../core/formats/data";

/** How often a call is made before its failure stands. */
export const TRIES = 3;

interface Answer {
  readonly status: number;
  readonly headers: Record<string, string | undefined>;
  readonly data: unknown;
}

/** What Octokit throws. Without an answer, the server could not be reached. */
export interface FailedCall {
  readonly response?: Answer;
}

function reasonIn({ data }: Answer): string {
  const errors = get(data, "errors");
  const details = (isList(errors) ? errors : []).map((each) =>
    typeof each === "string" ? each : get(each, "message"),
  );
  return [get(data, "message"), ...details]
    .filter((detail) => typeof detail === "string")
    .join(": ")
    .slice(0, 300);
}

export function isRateLimit(answer: Answer): boolean {
  const { status, headers } = answer;
  const saysSo =
    headers["retry-after"] !== undefined ||
    headers["x-ratelimit-remaining"] === "0" ||
    /rate limit/i.test(reasonIn(answer));
  return status === 429 || (status === 403 && saysSo) || isTooQuick(answer);
}

function isTooQuick(answer: Answer): boolean {
  return answer.status === 422 && /too quickly/i.test(reasonIn(answer));
}

/** How long a rate limit asks us to wait after so many tries. */
export function secondsToWait(answer: Answer, tries: number): number {
  const { "retry-after": after, "x-ratelimit-remaining": remaining, "x-ratelimit-reset": reset } = answer.headers;
  const until = (moment: number): number => Math.max(1, Math.ceil((moment - Date.now()) / 1000));
  const named = after === undefined ? NaN : /^[\d.]+$/.test(after) ? Number(after) : until(Date.parse(after));
  if (!Number.isNaN(named)) return named;
  if (remaining === "0" && Number(reset) > 0) return until(Number(reset) * 1000);
  return isTooQuick(answer) ? 3 * tries : 60;
}

/** A `ForgeError` with the status that the API gave, or 0 if it gave no answer. */
export class ApiError extends ForgeError {
  readonly status: number;
  readonly isRateLimit: boolean;

  constructor(thrown: unknown) {
    const { response } = thrown as FailedCall;
    const isLimited = response !== undefined && isRateLimit(response);
    super(
      response ? `${response.status} ${reasonIn(response)}`.trim() : messageOf(thrown),
      [401, 403, 404].includes(response?.status ?? 0) && !isLimited,
    );
    this.status = response?.status ?? 0;
    this.isRateLimit = isLimited;
  }

  /** After such a failure, a write may have happened all the same. */
  get isUncertain(): boolean {
    return this.status === 0 || this.status >= 500;
  }
}

/** Gives nothing in place of a failure with this status. */
export async function tolerating<T>(status: number, work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (thrown) {
    if (thrown instanceof ApiError && thrown.status === status && !thrown.isRateLimit) return undefined;
    throw thrown;
  }
}

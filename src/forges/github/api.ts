import { setTimeout as sleep } from "node:timers/promises";
import { messageOf } from "../../core/diagnostic";
import { get, isList } from "../../core/formats/data";
import { lazy } from "../../core/lazy";

export interface ApiOptions {
  readonly token: string;
  readonly url: string;
  readonly graphqlUrl: string;
  /** As `owner/name`. */
  readonly repository: string;
}

/** A call that GitHub refused or did not answer. Status 0 means no answer. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    message: string,
    /** How long a rate limit asks us to wait. */
    readonly waitSeconds?: number,
  ) {
    super(message);
  }

  get isRefusal(): boolean {
    return [401, 403, 404].includes(this.status) && this.waitSeconds === undefined;
  }

  /** After such a failure, a write may have happened all the same. */
  get isUncertain(): boolean {
    return this.status === 0 || this.status >= 500;
  }
}

const RETRIES = { tries: 3, mostWaitSeconds: 90, timeoutSeconds: 30 };
const UNSTATED_WAIT_SECONDS = 60;
const MOST_PAGES = 30;

type Parameters = Readonly<Record<string, unknown>>;

function rateLimitWait(status: number, message: string, headers: unknown): number | undefined {
  const header = (name: string): number => Number(get(headers, name) ?? NaN);
  if (status !== 403 && status !== 429) return undefined;
  if (header("retry-after") >= 0) return header("retry-after");
  if (header("x-ratelimit-remaining") === 0)
    return Math.max(1, Math.ceil(header("x-ratelimit-reset") - Date.now() / 1000) || UNSTATED_WAIT_SECONDS);
  return status === 429 || /rate limit/i.test(message) ? UNSTATED_WAIT_SECONDS : undefined;
}

function apiErrorOf(thrown: unknown): ApiError {
  const { response } = thrown as { response?: { status: number; headers: unknown; data: unknown } };
  if (!response) return new ApiError(0, messageOf(thrown));
  const errors = get(response.data, "errors");
  const details = [response.data, ...(isList(errors) ? errors : [])].map((each, index) =>
    index > 0 && typeof each === "string" ? each : get(each, "message"),
  );
  const message = details
    .filter((detail) => typeof detail === "string")
    .join(": ")
    .slice(0, 300);
  return new ApiError(
    response.status,
    `${response.status} ${message}`.trim(),
    rateLimitWait(response.status, message, response.headers),
  );
}

/** Calls to one repository, one at a time. Rate limits and server errors are tried again, within a bound. */
export class Api {
  private waited = 0;
  private readonly octokit = lazy(async () =>
    (await import("./octokit")).connect(this.options.token, this.options.url),
  );

  constructor(private readonly options: ApiOptions) {}

  get owner(): string {
    return this.options.repository.split("/")[0] ?? "";
  }

  /** `route` is a method and a path below the repository, such as `GET /pulls/1`. */
  async call<T>(route: string, parameters: Parameters = {}): Promise<T> {
    return (await this.persist(() => this.send(this.inRepository(route), parameters))).data as T;
  }

  /** For a call that must not happen twice: after an uncertain failure, `find` looks for its result first. */
  async create<T>(route: string, parameters: Parameters, find: () => Promise<T | undefined>): Promise<T> {
    return this.persist(
      async (last) =>
        (last?.isUncertain ? await find() : undefined) ??
        ((await this.send(this.inRepository(route), parameters)).data as T),
    );
  }

  async list<T>(path: string, parameters: Parameters = {}): Promise<T[]> {
    const items: T[] = [];
    for (let page = 1, hasMore = true; hasMore && page <= MOST_PAGES; page++) {
      const { data, link } = await this.persist(() =>
        this.send(this.inRepository(`GET ${path}`), { ...parameters, per_page: 100, page }),
      );
      items.push(...(data as T[]));
      hasMore = link.includes('rel="next"');
    }
    return items;
  }

  /** The login of a personal token. The token of an app, which the default one is too, has none to ask for. */
  async userLogin(): Promise<string | undefined> {
    return this.options.token.startsWith("ghs_") ? undefined : this.loginFrom("GET /user", {}, ["login"]);
  }

  appLogin(): Promise<string | undefined> {
    return this.loginFrom(`POST ${this.options.graphqlUrl}`, { query: "query { viewer { login } }" }, [
      "data",
      "viewer",
      "login",
    ]);
  }

  private async loginFrom(route: string, parameters: Parameters, keys: readonly string[]): Promise<string | undefined> {
    try {
      const login = keys.reduce(get, (await this.persist(() => this.send(route, parameters))).data);
      return typeof login === "string" ? login : undefined;
    } catch (thrown) {
      if (thrown instanceof ApiError && !thrown.isUncertain && thrown.waitSeconds === undefined) return undefined;
      throw thrown;
    }
  }

  private inRepository(route: string): string {
    return route.replace(" /", () => ` /repos/${this.options.repository}/`);
  }

  private async send(route: string, parameters: Parameters): Promise<{ data: unknown; link: string }> {
    const octokit = await this.octokit();
    try {
      const response = await octokit.request(route, {
        ...parameters,
        request: { signal: AbortSignal.timeout(RETRIES.timeoutSeconds * 1000) },
      });
      return { data: response.data as unknown, link: response.headers.link ?? "" };
    } catch (thrown) {
      throw apiErrorOf(thrown);
    }
  }

  private async persist<T>(work: (last: ApiError | undefined) => Promise<T>): Promise<T> {
    for (let attempt = 1, last: ApiError | undefined; ; attempt++) {
      try {
        return await work(last);
      } catch (thrown) {
        if (!(thrown instanceof ApiError)) throw thrown;
        const seconds = thrown.waitSeconds ?? (thrown.isUncertain ? attempt : Infinity);
        if (attempt === RETRIES.tries || this.waited + seconds > RETRIES.mostWaitSeconds) throw thrown;
        this.waited = this.waited + seconds;
        last = last?.isUncertain ? last : thrown;
        await sleep(seconds * 1000);
      }
    }
  }
}

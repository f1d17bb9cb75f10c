import { setTimeout as sleep } from "node:timers/promises";
import { lazy } from "../core/lazy";
import { ApiError, TRIES } from "./api-error";
import type { Octokit, Tries } from "./octokit";

/** Where a forge is, and who we are to it. */
export interface Connection {
  readonly token: string;
  readonly server: string;
  readonly api: string;
  readonly graphql: string;
  /** As `owner/name`. */
  readonly repository: string;
  /** The least time between two writes. */
  readonly writeGapMs: number;
}

/** The parameters that every call to the repository has. */
type Here = {
  readonly owner: string;
  readonly repo: string;
  readonly request: { readonly tries: Tries; readonly retries?: number };
};
type Answered<T> = { readonly data: T; readonly headers: Readonly<Record<string, string | number | undefined>> };
type ApiCall<T, Extra = unknown> = (octokit: Octokit, here: Here & Extra) => Promise<Answered<T>>;

/** For rate limits, in one run. */
const MOST_WAIT_SECONDS = 90;
const MOST_PAGES = 30;

/** Calls to one repository. Octokit's plugins pace the writes, and try rate limits and server errors again. */
export class Api {
  private waited = 0;
  private readonly octokit = lazy(async () =>
    (await import("./octokit")).connect(this.connection, (seconds) => this.mayWait(seconds)),
  );

  constructor(
    readonly connection: Connection,
    /** The parameter that asks this forge for its largest pages. */
    private readonly pageSize: Readonly<Record<string, number>>,
  ) {}

  async call<T>(call: ApiCall<T>): Promise<T> {
    return (await this.send(call, { tries: { count: 0 } })).data;
  }

  /** For a call that must not happen twice: after an uncertain failure, `find` looks for its result first. */
  async create<T>(call: ApiCall<T>, find: () => Promise<T | undefined>): Promise<T> {
    for (const tries = { count: 0 }; ;) {
      try {
        return (await this.send(call, { tries, retries: 0 })).data;
      } catch (thrown) {
        if (!(thrown instanceof ApiError) || !thrown.isUncertain || tries.count >= TRIES || tries.count === 0)
          throw thrown;
      }
      await sleep(tries.count * 1000);
      const found = await find();
      if (found !== undefined) return found;
    }
  }

  /** Pages are asked for by number. The address in a `Link` could take the token to another host. */
  async list<T>(call: ApiCall<readonly T[], { readonly page: number }>, mostPages = MOST_PAGES): Promise<T[]> {
    const all: T[] = [];
    for (let page = 1; page <= mostPages; page++) {
      const { data, headers } = await this.send((octokit, here) => call(octokit, { ...here, ...this.pageSize, page }), {
        tries: { count: 0 },
      });
      all.push(...data);
      const hasMore = String(headers.link).includes('rel="next"') || Number(headers["x-total-count"]) > all.length;
      if (data.length === 0 || !hasMore) break;
    }
    return all;
  }

  private async send<T>(call: ApiCall<T>, request: Here["request"]): Promise<Answered<T>> {
    const [owner = "", repo = ""] = this.connection.repository.split("/");
    const octokit = await this.octokit();
    try {
      return await call(octokit, { owner, repo, request });
    } catch (thrown) {
      throw new ApiError(thrown);
    }
  }

  private mayWait(seconds: number): boolean {
    if (this.waited + seconds > MOST_WAIT_SECONDS) return false;
    this.waited += seconds;
    return true;
  }
}

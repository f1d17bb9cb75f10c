import { setTimeout as sleep } from "node:timers/promises";
import { lazy } from "../core/lazy";
import { ApiError, TRIES } from "./api-error";
import type { Octokit } from "./octokit";

/** Where a forge is, and who we are to it. */
export interface Connection {
  readonly token: string;
  readonly server: string;
  readonly api: string;
  readonly graphql: string;
  /** As `owner/name`. */
  readonly repository: string;
}

/** The parameters that every call to the repository has. */
type Here = { readonly owner: string; readonly repo: string; readonly request?: { readonly retries: number } };
type Call<T> = (octokit: Octokit, here: Here) => Promise<{ readonly data: T }>;

/** For rate limits, in one run. */
const MOST_WAIT_SECONDS = 90;
const MOST_PAGES = 30;

/** Calls to one repository. Octokit's plugins try rate limits and server errors again. */
export class Api {
  readonly here: Here;
  private waited = 0;
  private readonly octokit = lazy(async () =>
    (await import("./octokit")).connect(this.connection.token, this.connection.api, (seconds) => this.mayWait(seconds)),
  );

  constructor(readonly connection: Connection) {
    const [owner = "", repo = ""] = connection.repository.split("/");
    this.here = { owner, repo };
  }

  async call<T>(call: Call<T>, here = this.here): Promise<T> {
    const octokit = await this.octokit();
    try {
      return (await call(octokit, here)).data;
    } catch (thrown) {
      throw new ApiError(thrown);
    }
  }

  /** For a call that must not happen twice: after an uncertain failure, `find` looks for its result first. */
  async create<T>(call: Call<T>, find: () => Promise<T | undefined>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.call(call, { ...this.here, request: { retries: 0 } });
      } catch (thrown) {
        if (!(thrown instanceof ApiError) || !thrown.isUncertain || attempt === TRIES) throw thrown;
      }
      await sleep(attempt * 1000);
      const found = await find();
      if (found !== undefined) return found;
    }
  }

  /** The items on the pages that `octokit.paginate.iterator` gives. */
  list<T>(
    pages: (
      octokit: Octokit,
      here: Here & { readonly per_page: number },
    ) => AsyncIterable<{ readonly data: readonly T[] }>,
  ): Promise<T[]> {
    return this.call(async (octokit, here) => {
      const all: (readonly T[])[] = [];
      for await (const { data } of pages(octokit, { ...here, per_page: 100 })) if (all.push(data) === MOST_PAGES) break;
      return { data: all.flat() };
    });
  }

  private mayWait(seconds: number): boolean {
    if (this.waited + seconds > MOST_WAIT_SECONDS) return false;
    this.waited += seconds;
    return true;
  }
}

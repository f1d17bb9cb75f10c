import pLimit from "p-limit";
import { fail, messageOf } from "../core/diagnostic";
import type { Remote, RemoteRequest } from "../core/generator";
import type { ProcessEnvironment } from "../core/invocation";
import { lazy, remember } from "../core/lazy";
import { enforce } from "../core/limits";
import { withoutCredentials } from "../core/text/url";
import { type Fetched, RemoteCache } from "../git/remote/cache";
import type { Credential } from "../git/remote/credentials";
import { confinedTree } from "../tree/confined";

const AT_ONCE = 8;

interface Options {
  readonly env: ProcessEnvironment;
  readonly pluginCredential?: Credential | undefined;
  readonly progress: (message: string) => void;
}

/** The remote repositories of one run. Each is fetched once, and a few at a time. */
export class Remotes {
  private readonly cache: () => RemoteCache;
  private readonly inTurn = lazy(() => pLimit(AT_ONCE));
  private readonly trees = new Map<string, Promise<Fetched>>();
  private readonly tagLists = new Map<string, Promise<readonly string[]>>();
  private started = 0;

  constructor(
    folder: () => string,
    private readonly options: Options,
  ) {
    this.cache = lazy(() => new RemoteCache(folder(), options.env, options.pluginCredential));
  }

  async remote(request: RemoteRequest): Promise<Remote> {
    const { url, ref, pin, archived } = request;
    const fetched = await this.once(this.trees, `${url} ${ref ?? ""}`, request, () => this.cache().fetch(url, ref));
    const label = (path: string): string => `${withoutCredentials(url)}//${path}`;
    const tree = confinedTree(archived ? fetched.archived() : fetched.store, "", {
      boundary: "its repository",
      label,
      pin,
    });
    return { tree, commit: fetched.commit, pinned: fetched.pinned };
  }

  tags(request: RemoteRequest): Promise<readonly string[]> {
    return this.once(this.tagLists, request.url, request, () => this.cache().tags(request.url));
  }

  private async once<T>(
    known: Map<string, Promise<T>>,
    key: string,
    { url, pin }: RemoteRequest,
    fetch: () => Promise<T>,
  ): Promise<T> {
    const start = (): Promise<T> => {
      enforce("remotes", known.size + 1, pin);
      return this.inTurn()(() => {
        const total = this.trees.size + this.tagLists.size;
        this.options.progress(`Fetching ${withoutCredentials(url)} (${++this.started} of ${total})`);
        return fetch();
      });
    };
    return remember(known, key, start).catch((thrown: unknown) => {
      const remedy =
        "Check the address, the ref and the network. A private repository needs plugin-token (AGLOOM_GIT_TOKEN for the command) or your git credentials.";
      return fail("fetch-failed", pin(), `cannot fetch ${url}: ${messageOf(thrown)}`, remedy);
    });
  }
}

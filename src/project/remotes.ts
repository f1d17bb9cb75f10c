import { fail, messageOf } from "../core/diagnostic";
import type { Remote, RemoteRequest } from "../core/generator";
import type { ProcessEnvironment } from "../core/invocation";
import { lazy } from "../core/lazy";
import { enforce } from "../core/limits";
import { withoutCredentials } from "../core/text/url";
import type { Credential } from "../git/credentials";
import { type Fetched, RemoteCache } from "../git/remote-cache";
import { confinedTree } from "../tree/confined";

const AT_ONCE = 8;

interface Options {
  readonly env: ProcessEnvironment;
  readonly pluginCredential?: Credential | undefined;
  readonly progress: (message: string) => void;
}

type FetchResult<T> = { readonly value: T } | { readonly failure: string };

/** Lets pure generators use remote repositories: what they ask for is noted, fetched, and there on their next run. */
export class Remotes {
  private readonly cache: () => RemoteCache;
  private readonly trees = new Map<string, FetchResult<Fetched>>();
  private readonly tagLists = new Map<string, FetchResult<readonly string[]>>();
  private readonly wanted = new Map<string, { readonly url: string; readonly fetch: () => Promise<void> }>();

  constructor(
    folder: () => string,
    private readonly options: Options,
  ) {
    this.cache = lazy(() => new RemoteCache(folder(), options.env, options.pluginCredential));
  }

  remote(request: RemoteRequest): Remote | undefined {
    const { url, ref, pin, archived } = request;
    const fetched = this.ask(this.trees, `${url} ${ref ?? ""}`, request, () => this.cache().fetch(url, ref));
    if (!fetched) return undefined;
    const label = (path: string): string => `${withoutCredentials(url)}//${path}`;
    const tree = confinedTree(archived ? fetched.archived() : fetched.store, "", {
      boundary: "its repository",
      label,
      pin,
    });
    return { tree, commit: fetched.commit, pinned: fetched.pinned };
  }

  tags(request: RemoteRequest): readonly string[] | undefined {
    return this.ask(this.tagLists, request.url, request, () => this.cache().tags(request.url));
  }

  /** Whether anything was wanted. */
  async fetchWanted(): Promise<boolean> {
    const queue = [...this.wanted.values()];
    const total = queue.length;
    this.wanted.clear();
    const work = async (): Promise<void> => {
      for (let next = queue.shift(); next; next = queue.shift()) {
        this.options.progress(`Fetching ${withoutCredentials(next.url)} (${total - queue.length} of ${total})`);
        await next.fetch();
      }
    };
    await Promise.all(Array.from({ length: Math.min(AT_ONCE, total) }, work));
    return total > 0;
  }

  private ask<T>(
    known: Map<string, FetchResult<T>>,
    key: string,
    { url, pin }: RemoteRequest,
    fetch: () => Promise<T>,
  ): T | undefined {
    const outcome = known.get(key);
    if (outcome && "value" in outcome) return outcome.value;
    if (outcome) {
      const remedy =
        "Check the address, the ref and the network. A private repository needs plugin-token (AGLOOM_GIT_TOKEN for the command) or your git credentials.";
      return fail("fetch-failed", pin(), `cannot fetch ${url}: ${outcome.failure}`, remedy);
    }
    enforce("remotes", known.size + this.wanted.size + 1, pin);
    const settle = (result: FetchResult<T>): void => void known.set(key, result);
    this.wanted.set(key, {
      url,
      fetch: () =>
        fetch().then(
          (value) => settle({ value }),
          (thrown: unknown) => settle({ failure: messageOf(thrown) }),
        ),
    });
    return undefined;
  }
}

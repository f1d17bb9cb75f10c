import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { ProcessEnvironment } from "../../core/invocation";
import { lazy, remember } from "../../core/lazy";
import { sha256 } from "../../core/text/hash";
import { ListedStore, MODES } from "../../tree/listed";
import { replaceFile } from "../../tree/write";
import { GitBlobs, listCommit } from "../objects";
import { fieldsOf, Git, type GitResult } from "../run";
import { type Credential, credentialConfig } from "./credentials";

export interface Fetched {
  readonly commit: string;
  readonly pinned: boolean;
  readonly store: ListedStore;
  /** The files that `git archive` keeps, without links. */
  readonly archived: () => ListedStore;
}

class FetchFailure extends Error {}

const FULL_ID = /^(?:[0-9a-f]{40}|[0-9a-f]{64})$/;
const SHORT_ID = /^[0-9a-f]{7,39}$/;
// Set by git for its hooks, these would point every command at the project's repository.
const REPOSITORY_VARIABLES =
  /^GIT_(?:DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|OBJECT_DIRECTORY|ALTERNATE_OBJECT_DIRECTORIES|PREFIX|NAMESPACE|SHALLOW_FILE)$/;

const NAME_DIGITS = 32;

/**
 * Remote plugins and molds, as one bare repository per commit. Each is built under a temporary name and renamed, so
 * several runs can share the cache. A tag's commit is remembered; a branch is looked up every time.
 */
export class RemoteCache {
  private readonly git: Git;
  private readonly listings = new Map<string, Promise<Map<string, string>>>();
  private readonly downloads = new Map<string, Promise<string>>();

  constructor(
    private readonly folder: string,
    env: ProcessEnvironment,
    credential: Credential | undefined,
  ) {
    const clean = Object.fromEntries(Object.entries(env).filter(([name]) => !REPOSITORY_VARIABLES.test(name)));
    this.git = new Git(folder, { ...clean, GIT_CEILING_DIRECTORIES: join(folder, "..") }, credentialConfig(credential));
  }

  async tags(url: string): Promise<string[]> {
    const names = [...(await this.refs(url)).keys()];
    return names.flatMap((name) => /^refs\/tags\/([^^]+)$/.exec(name)?.[1] ?? []);
  }

  async fetch(url: string, ref: string | undefined): Promise<Fetched> {
    const home = join(this.folder, sha256(url, NAME_DIGITS));
    const memo = join(home, `ref-${sha256(ref ?? "", NAME_DIGITS)}`);
    const remembered = FULL_ID.test(ref ?? "") ? ref : existsSync(memo) ? readFileSync(memo, "utf8") : undefined;
    if (remembered !== undefined && FULL_ID.test(remembered) && existsSync(join(home, remembered))) {
      return this.open(home, remembered, true);
    }
    const { wanted, pinned } = await this.resolve(url, ref);
    const commit = existsSync(join(home, wanted))
      ? wanted
      : await remember(this.downloads, `${home} ${wanted}`, () => this.download(url, home, wanted, ref));
    if (pinned) replaceFile(memo, Buffer.from(commit));
    return this.open(home, commit, pinned);
  }

  private async resolve(url: string, ref: string | undefined): Promise<{ wanted: string; pinned: boolean }> {
    if (ref !== undefined && FULL_ID.test(ref)) return { wanted: ref, pinned: true };
    const refs = await this.refs(url);
    const names = ref === undefined ? ["HEAD"] : [`refs/tags/${ref}^{}`, `refs/tags/${ref}`, `refs/heads/${ref}`, ref];
    const name = names.find((candidate) => refs.has(candidate));
    if (name !== undefined) return { wanted: refs.get(name) ?? "", pinned: name.startsWith("refs/tags/") };
    if (ref !== undefined && SHORT_ID.test(ref)) return { wanted: ref, pinned: true };
    throw new FetchFailure(ref === undefined ? "it has no default branch" : `it has no tag or branch "${ref}"`);
  }

  private refs(url: string): Promise<Map<string, string>> {
    return remember(this.listings, url, async () => {
      mkdirSync(this.folder, { recursive: true });
      const lines = this.succeeded(await this.git.start(["ls-remote", "--", url])).split("\n");
      return new Map(lines.map((line) => line.split("\t").reverse() as [string, string]));
    });
  }

  private async download(url: string, home: string, wanted: string, ref: string | undefined): Promise<string> {
    mkdirSync(home, { recursive: true });
    const temporary = mkdtempSync(join(home, "fetching-"));
    try {
      const format = `--object-format=${wanted.length === 64 ? "sha256" : "sha1"}`;
      this.succeeded(await this.git.start(["init", "--quiet", "--bare", "--template=", format, temporary]));
      const git = this.bare(temporary);
      const fetch = (options: string[], ...refs: string[]): Promise<GitResult> =>
        git.start(["fetch", "--progress", "--no-tags", "--no-write-fetch-head", ...options, "--", url, ...refs]);
      const shallow = FULL_ID.test(wanted) ? await fetch(["--depth=1"], wanted) : undefined;
      // A short id cannot be asked for, and some servers give no commit by id.
      if (!shallow || /unadvertised|not our ref|shallow capabilities/.test(shallow.stderr)) {
        this.succeeded(await fetch([], "+refs/heads/*:refs/heads/*", "+refs/tags/*:refs/tags/*"));
      } else this.succeeded(shallow);
      const found = git.try(["rev-parse", "--quiet", "--verify", `${wanted}^{commit}`]);
      if (!found.ok) throw new FetchFailure(`it has no commit ${ref ?? wanted}`);
      const commit = found.stdout.toString().trim();
      publish(temporary, join(home, commit));
      return commit;
    } finally {
      rmSync(temporary, { recursive: true, force: true });
    }
  }

  private open(home: string, commit: string, pinned: boolean): Fetched {
    const git = this.bare(join(home, commit));
    const entries = listCommit(git, commit);
    const blobs = new GitBlobs(git);
    const store = new ListedStore(entries, blobs);
    const archived = lazy(() => {
      const dropped = exportIgnored(git, commit, [...entries.keys()]);
      return new ListedStore(
        new Map([...entries].filter(([path, { mode }]) => mode !== MODES.link && !dropped(path))),
        blobs,
      );
    });
    return { commit, pinned, store, archived };
  }

  private bare(folder: string): Git {
    return this.git.in(folder, [["safe.bareRepository", "all"]]);
  }

  private succeeded(result: GitResult): string {
    if (!result.ok) throw new FetchFailure(this.git.reason(result));
    return result.stdout.toString();
  }
}

/** Another run may have got there first, with the same commit. */
function publish(temporary: string, final: string): void {
  try {
    renameSync(temporary, final);
  } catch (thrown) {
    if (!existsSync(final)) throw thrown;
  }
}

/** A bare repository has no index to take attributes from, so a private one is filled from the commit. */
function exportIgnored(git: Git, commit: string, files: readonly string[]): (path: string) => boolean {
  if (!files.some((path) => path.endsWith(".gitattributes"))) return () => false;
  const withFolders = (path: string): string[] => [
    path,
    ...Array.from(path.matchAll(/\//g), (at) => path.slice(0, at.index + 1)),
  ];
  const env = { GIT_INDEX_FILE: join(git.cwd, `index-${process.pid}`), GIT_DIR: git.cwd, GIT_WORK_TREE: git.cwd };
  try {
    git.text(["read-tree", commit], { env });
    const input = [...new Set(files.flatMap(withFolders))].map((path) => `${path}\0`).join("");
    const fields = fieldsOf(git.text(["check-attr", "--cached", "-z", "--stdin", "export-ignore"], { env, input }));
    const ignored = new Set(fields.filter((_, at) => at % 3 === 0 && fields[at + 2] === "set"));
    return (path) => withFolders(path).some((each) => ignored.has(each));
  } finally {
    rmSync(env.GIT_INDEX_FILE, { force: true });
  }
}

import { existsSync, readFileSync } from "node:fs";
import { join, sep } from "node:path";
import type { Invocation } from "../core/invocation";
import { lazy, remember } from "../core/lazy";
import { composed, folderOf } from "../core/paths";
import { ChangedStore } from "../tree/changed";
import { DiskStore } from "../tree/disk";
import { type GitEntry, ListedStore, MODES, submoduleAt } from "../tree/listed";
import type { Store } from "../tree/store";
import { anchored, folderWithGit, looseHead } from "./discovery";
import { deltasAt } from "./history/deltas";
import { GitBlobs, listCommit } from "./objects";
import { looseObject } from "./objects/loose";
import { fieldsOf, Git, type GitConfig } from "./run";

export interface Index {
  readonly entries: ReadonlyMap<string, GitEntry>;
  /** Files that a sparse checkout may have left out. */
  readonly skipped: readonly string[];
  readonly links: readonly string[];
  readonly submodules: readonly string[];
  /** The files with a conflict, each with the blob that both sides started from, if they had one. */
  readonly unmerged: ReadonlyMap<string, string | undefined>;
}

const LIST_INDEX = ["ls-files", "--stage", "-t", "-z"];
const LIST_OTHERS = ["ls-files", "--others", "--exclude-standard", "-z"];
const SETTINGS_PATTERN = String.raw`^(core\.(autocrlf|eol|filemode|ignorecase|symlinks)|remote\..*\.(url|promisor|partialclonefilter))$`;

/** The repository that holds a project. Nothing here changes it. */
export class Repository {
  readonly blobs: GitBlobs;
  readonly disk: DiskStore;
  readonly head = lazy(() => looseHead(this.gitFolder) ?? this.commitOf("HEAD"));
  readonly index = lazy(() => readIndex(this.listing?.toString() ?? this.git.text(LIST_INDEX)));
  readonly settings = lazy(() => readSettings(this.git));
  private readonly others = lazy(() => this.git.try(LIST_OTHERS));
  private readonly listings = new Map<string, ListedStore>();
  private readonly prepared = new Map<string, Promise<void>>();
  private answers = new Map<string, string | undefined>();
  private readonly composedNames = lazy(() => new Set(Array.from(this.index().entries.keys(), composed)));

  private constructor(
    readonly git: Git,
    /** The top folder, with `/` on every system. */
    readonly root: string,
    readonly gitFolder: string,
    private readonly listing: Buffer | undefined,
  ) {
    this.blobs = new GitBlobs(
      git,
      () =>
        [...this.settings()].flatMap(([key, value]) =>
          value === "true" ? (/^remote\.(.*)\.promisor$/.exec(key)?.[1] ?? []) : [],
        )[0],
      (id) => looseObject(gitFolder, "blob", id),
    );
    this.disk = new DiskStore(root);
  }

  /** The repository around `folder`, or nothing if there is none or git is not installed. */
  static around(
    folder: string,
    { cwd, env }: Pick<Invocation, "cwd" | "env">,
    known: Map<string, Repository>,
    config: GitConfig = [],
  ): Repository | undefined {
    const top = folderWithGit(folder);
    const git = new Git(folder, anchored(env, cwd), config);
    if (env.GIT_DIR === undefined && top === undefined) return undefined;
    // A plain clone shows where its top is, and listing its index proves that git accepts it. That saves a start of git.
    const isPlain =
      top !== undefined &&
      !(env.GIT_DIR ?? env.GIT_WORK_TREE ?? env.GIT_CEILING_DIRECTORIES) &&
      existsSync(join(top, ".git/HEAD"));
    const plainRoot = isPlain ? top.replaceAll(sep, "/") : "";
    if (known.has(plainRoot)) return known.get(plainRoot);
    const listing = isPlain ? git.in(plainRoot).try(LIST_INDEX) : undefined;
    if (listing?.ok)
      return remember(
        known,
        plainRoot,
        () => new Repository(git.in(plainRoot), plainRoot, `${plainRoot}/.git`, listing.stdout),
      );

    const args = ["rev-parse", "--show-toplevel", "--absolute-git-dir"];
    const result = git.try(args);
    if (result.fault === "not-installed" || /not a git repository|must be run in a work tree/.test(result.stderr)) {
      return undefined;
    }
    if (!result.ok) throw git.failure(args, result);
    const [root = "", gitFolder = ""] = result.stdout.toString().split("\n");
    return remember(known, root, () => new Repository(git.in(root), root, gitFolder, undefined));
  }

  commitOf(ref: string): string | undefined {
    if (looseObject(this.gitFolder, "commit", ref)) return ref;
    return this.ask("rev-parse", "--quiet", "--verify", "--end-of-options", `${ref}^{commit}`)?.trim();
  }

  /** What git prints for a question about commits, or nothing if it fails. Only a fetch can change the answer. */
  ask(...args: string[]): string | undefined {
    return remember(this.answers, args.join("\0"), () => {
      const result = this.git.try(args);
      return result.ok ? result.stdout.toString() : undefined;
    });
  }

  /** The same for a question that must have an answer. */
  answer(...args: string[]): string {
    return this.ask(...args) ?? this.git.text(args);
  }

  /** Has git work out an answer while we do something else. Once this ends, `ask` need not start it, unless it failed. */
  prepare(...args: string[]): Promise<void> {
    const [key, { answers }] = [args.join("\0"), this];
    return remember(this.prepared, key, async () => {
      const output = await this.git.inBackground(args);
      if (output !== undefined) answers.set(key, output);
    });
  }

  /** To be called after a fetch. */
  forgetAnswers(): void {
    this.answers = new Map();
  }

  /** Nothing if `HEAD` is detached. */
  branch(): string | undefined {
    return /^refs\/heads\/(.+)/.exec(this.git.try(["symbolic-ref", "--quiet", "HEAD"]).stdout.toString())?.[1];
  }

  /** The files that git neither tracks nor ignores. `onClosed` is told of each folder that it could not enter. */
  untracked(onClosed: (folder: string, reason: string) => void = () => undefined): string[] {
    const result = this.others();
    if (!result.ok) throw this.git.failure(LIST_OTHERS, result);
    for (const [, folder = "", reason = ""] of result.stderr.matchAll(
      /^warning: could not open directory '(.*)\/': (.*)/gm,
    ))
      onClosed(folder, reason);
    return fieldsOf(result.stdout.toString()).filter((path) => !path.endsWith("/"));
  }

  /** A clone without trees would fetch them commit by commit. */
  lacksTrees(): boolean {
    const own = join(this.gitFolder, "config");
    // Reading the file saves a start of git.
    if (existsSync(own)) return /partialclonefilter\s*=.*tree:/i.test(readFileSync(own, "utf8"));
    return [...this.settings()].some(([key, value]) => key.endsWith(".partialclonefilter") && value.includes("tree:"));
  }

  isTracked(path: string): boolean {
    return (
      this.index().entries.has(path) ||
      (path.normalize("NFD") !== composed(path) && this.composedNames().has(composed(path)))
    );
  }

  /** The submodule that holds `path`, whose files belong to another repository. */
  submoduleAround(path: string): string | undefined {
    return submoduleAt(this.index().entries, folderOf(path));
  }

  listed(entries: ReadonlyMap<string, GitEntry>): ListedStore {
    return new ListedStore(entries, this.blobs, this.disk);
  }

  /** What a commit would hold. `git add --intent-to-add` leaves an empty entry that it would not. */
  staged(): ListedStore {
    const intended = new Set(
      fieldsOf(this.git.text(["diff-files", "--name-only", "-z", "--diff-filter=A", "--ita-invisible-in-index"])),
    );
    return this.listed(new Map([...this.index().entries].filter(([path]) => !intended.has(path))));
  }

  changedBetween(from: string, to: string): Set<string> {
    return new Set(fieldsOf(this.answer("diff-tree", "-r", "-z", "--name-only", "--no-renames", from, to)));
  }

  /** The files of a commit; none before the first one. */
  storeAt(commit: string | undefined): ListedStore {
    if (commit === undefined) return this.listed(new Map());
    return remember(this.listings, commit, () => this.listed(listCommit(this.git, commit)));
  }

  /** The files of many commits, each as its difference from `reference`, from one run of git. With `paths`, only those are true to the commit. */
  storesAt(commits: readonly string[], reference: string, paths: readonly string[] = []): Map<string, Store> {
    const base = this.storeAt(reference);
    return new Map(
      Array.from(deltasAt(this.git, commits, reference, paths), ([id, { added, removed }]) => [
        id,
        new ChangedStore(base, this.listed(added), removed),
      ]),
    );
  }
}

function readIndex(listing: string): Index {
  const entries = new Map<string, GitEntry>();
  const skipped: string[] = [];
  const links: string[] = [];
  const submodules: string[] = [];
  const unmerged = new Map<string, string | undefined>();
  for (const line of fieldsOf(listing)) {
    const tab = line.indexOf("\t");
    const path = line.slice(tab + 1);
    const mode = line.slice(2, 8);
    entries.set(path, { mode, id: line.slice(9, tab - 2) });
    if (mode === MODES.link) links.push(path);
    if (mode === MODES.submodule) submodules.push(path);
    if (line.startsWith("S")) skipped.push(path);
    if (line[tab - 1] !== "0" && !unmerged.has(path))
      unmerged.set(path, line[tab - 1] === "1" ? line.slice(9, tab - 2) : undefined);
  }
  return { entries, skipped, links, submodules, unmerged };
}

function readSettings(git: Git): ReadonlyMap<string, string> {
  const fields = fieldsOf(git.try(["config", "-z", "--get-regexp", SETTINGS_PATTERN]).stdout.toString());
  return new Map(
    fields.map((field) => {
      const [key = "", value = "true"] = field.split("\n");
      return [key, /^(?:yes|on|1|true)$/i.test(value) ? "true" : /^(?:no|off|0|false)$/i.test(value) ? "false" : value];
    }),
  );
}

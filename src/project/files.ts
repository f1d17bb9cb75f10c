import type { Change } from "../core/content";
import { attempt, type Diagnostic, error, fail } from "../core/diagnostic";
import { lazy } from "../core/lazy";
import { enforce } from "../core/limits";
import { byBytes, composed, folderOf, isWithin, joinPath, nameOf } from "../core/paths";
import { mayHaveOurComments } from "../core/text/comments";
import type { Revision } from "../drift/project";
import { differencesSince, type DiffTarget, type RawChange } from "../git/history/changes";
import { withChanges } from "../tree/changed";
import { type GitEntry, submoduleAt } from "../tree/listed";
import type { Store } from "../tree/store";
import type { ProjectFolder } from "./folder";
import { IgnoredPaths } from "./ignored";

/** Which files are checked. `against-head` takes sources from the work tree and outputs from `HEAD`. */
export type CheckTarget = "work-tree" | "staged" | "committed" | "against-head" | { readonly commit: string };

interface Stores {
  readonly sources: Store;
  readonly outputs: Store;
  readonly tracked: ReadonlyMap<string, GitEntry>;
}

function storesOf({ repository, workTree }: ProjectFolder, target: CheckTarget): Stores {
  if (target === "work-tree" || (target === "against-head" && !repository)) {
    return { sources: workTree(), outputs: workTree(), tracked: repository?.index().entries ?? new Map() };
  }
  if (!repository)
    return fail("usage", undefined, "--committed and --staged need a git repository", "Leave the flag out.");
  if (target === "committed" && repository.head() === undefined) {
    fail(
      "usage",
      undefined,
      "--committed needs a commit, and this repository has none yet",
      "Use --staged, or leave the flag out.",
    );
  }
  const listed =
    target === "staged"
      ? repository.staged()
      : repository.storeAt(typeof target === "object" ? target.commit : repository.head());
  return { sources: target === "against-head" ? workTree() : listed, outputs: listed, tracked: listed.entries };
}

/** The files that one run checks, and how git sees them. */
export class ProjectFiles {
  readonly stores: Stores;
  readonly current: Revision;
  readonly ignored: IgnoredPaths;
  /** The folders that `all` could not enter. */
  readonly unread: Diagnostic[] = [];
  /** The files that were read as sources and have none of our comments, from the repository's top. That saves reading them again. */
  readonly uncommented = new Set<string>();
  /** The files of the whole repository, from its top. In the work tree: those that git tracks or would add. */
  readonly all = lazy((): readonly string[] => this.list());
  /** Those below the project, from its folder. */
  readonly own = lazy((): readonly string[] => {
    const { dir } = this;
    return dir.prefix === ""
      ? this.all()
      : this.all().flatMap((path) => (isWithin(dir.prefix, path) ? [dir.inProject(path)] : []));
  });
  private readonly trackedNames = lazy(() => new Set(Array.from(this.stores.tracked.keys(), composed)));

  constructor(
    readonly dir: ProjectFolder,
    readonly target: CheckTarget,
    /** A program's sources are not known, so none may come from an earlier step. */
    hasProgram: boolean,
  ) {
    const stores = storesOf(dir, target);
    const { outputs, tracked } = stores;
    const sources = hasProgram ? outputs : stores.sources;
    const note = (path: string, bytes: Buffer): void => void (mayHaveOurComments(bytes) || this.uncommented.add(path));
    const treeOf = (store: Store): Revision["sources"] =>
      dir.tree(store, store === dir.workTree(), store === sources ? note : undefined);
    const outputTree = treeOf(outputs);
    this.stores = { sources, outputs, tracked };
    this.current = { sources: sources === outputs ? outputTree : treeOf(sources), outputs: outputTree };
    this.ignored = new IgnoredPaths(
      dir,
      outputTree,
      (path) => this.isTracked(path),
      outputs === dir.workTree() ? undefined : outputs,
    );
    // The generators read sources one by one, and in a partial clone each would be a fetch.
    if (sources !== dir.workTree() || dir.repository?.index().skipped.length)
      sources.expect(() => [...tracked.keys()].filter((path) => dir.looksLikeSource(path)));
  }

  /** Whether they may come from a merge that is under way. */
  get areUncommitted(): boolean {
    return this.target === "work-tree" || this.target === "staged";
  }

  get diffTarget(): DiffTarget {
    const { target, dir } = this;
    if (target === "work-tree") return target;
    return target === "staged"
      ? "index"
      : typeof target === "object"
        ? target
        : { commit: dir.repository?.head() ?? "HEAD" };
  }

  isTracked(path: string): boolean {
    const full = this.dir.inRoot(path);
    return this.stores.tracked.has(full) || this.trackedNames().has(composed(full));
  }

  submoduleAround(path: string): string | undefined {
    return submoduleAt(this.stores.tracked, folderOf(this.dir.inRoot(path)));
  }

  /** What they have changed since a commit, from the repository's top. */
  changesSince(commit: string): readonly RawChange[] {
    const [{ repository }, to] = [this.dir, this.diffTarget];
    return !repository || (typeof to === "object" && to.commit === commit)
      ? []
      : differencesSince(repository, commit, to);
  }

  /** The current revision with some sources changed, in memory. */
  withChanges(changes: readonly Change[]): Revision {
    const { dir, stores, current } = this;
    const store = withChanges(
      stores.sources,
      changes.map((change) => ({ ...change, path: dir.inRoot(change.path) })),
    );
    return { sources: dir.tree(store, stores.sources === dir.workTree()), outputs: current.outputs, changes };
  }

  private list(): string[] {
    const { repository } = this.dir;
    const { outputs, tracked } = this.stores;
    if (!repository) return this.walk("", 0);
    if (this.target !== "work-tree") return [...tracked.keys()];
    return [
      ...[...tracked.keys()].filter((path) => outputs.list(folderOf(path)).has(nameOf(path))),
      ...repository.untracked((folder, reason) => {
        if (isWithin(this.dir.prefix, folder))
          this.unread.push(
            error(
              "unreadable",
              { path: this.dir.inProject(folder) },
              `cannot be read (${reason})`,
              "Check its permissions, or have git ignore it.",
            ),
          );
      }),
    ];
  }

  /** Without git. A folder that cannot be read hides only what is in it. */
  private walk(folder: string, depth: number): string[] {
    const entries = attempt(
      (found) => this.unread.push(found),
      () => (enforce("folderDepth", depth, () => ({ path: folder })), [...this.current.outputs.list(folder)]),
    );
    return (entries ?? [])
      .sort(([a], [b]) => byBytes(a, b))
      .flatMap(([name, kind]) =>
        kind !== "folder"
          ? [joinPath(folder, name)]
          : name === "node_modules"
            ? []
            : this.walk(joinPath(folder, name), depth + 1),
      );
  }
}

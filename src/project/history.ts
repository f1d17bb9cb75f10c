import { remember } from "../core/lazy";
import { climbsOut, isAbsolutePath } from "../core/paths";
import type { Commit, History, MergeSide, Revision } from "../drift/project";
import { fetchCommits } from "../git/fetch";
import { GitHistory, HISTORY_DEPTHS } from "../git/history";
import { sidesOf } from "../git/history/sides";
import type { Repository } from "../git/repository";
import type { Store } from "../tree/store";
import type { ProjectFolder } from "./folder";

/** A repository's history, seen from one project's folder. */
export class ProjectHistory implements History {
  private readonly git: GitHistory;
  private readonly known = new Map<string, Revision>();
  private mergeBase: Promise<string | undefined> | undefined;

  constructor(
    private readonly dir: ProjectFolder,
    private readonly repository: Repository,
    readonly head: string,
    /** A commit id, which may still have to be fetched. */
    private readonly target: string | undefined,
    /** Whether the files that are checked may come from a merge that is under way. */
    private readonly isLocal: boolean,
  ) {
    this.git = new GitHistory(repository, head);
  }

  get hasBase(): boolean {
    return this.target !== undefined;
  }

  base(): Promise<string | undefined> {
    return (this.mergeBase ??= this.findBase());
  }

  since(base: string): ReadonlySet<string> {
    return this.git.since(base);
  }

  log(paths: readonly string[]): Commit[] {
    const inside = paths
      .filter((path) => !isAbsolutePath(path))
      .map((path) => this.dir.inRoot(path))
      .filter((path) => !climbsOut(path));
    return this.git
      .log(inside)
      .map((commit) => ({ ...commit, changed: commit.changed.map((path) => this.dir.inProject(path)) }));
  }

  revisions(commits: readonly string[]): Map<string, Revision> {
    const stores = this.repository.storesAt(
      commits.filter((id) => !this.known.has(id) && id !== this.head),
      this.head,
    );
    const revisionOf = (store: Store): Revision => {
      const tree = this.dir.tree(store);
      return { sources: tree, outputs: tree };
    };
    return new Map(
      commits.map((id) => [
        id,
        remember(this.known, id, () => revisionOf(stores.get(id) ?? this.repository.storeAt(id))),
      ]),
    );
  }

  sides(labelled: readonly string[]): readonly MergeSide[] {
    return this.isLocal ? sidesOf(this.repository, labelled) : [];
  }

  isShallow(): boolean {
    return this.git.isShallow();
  }

  deepen(): Promise<boolean> {
    return this.git.deepen();
  }

  /** Where this change left the target. If a shallow clone cannot show that, the target itself has to do. */
  private async findBase(): Promise<string | undefined> {
    const { target, repository, git } = this;
    if (target === undefined) return undefined;
    const isHere = (): boolean => repository.commitOf(target) !== undefined;
    const found = (): string | undefined => (isHere() ? git.mergeBase(target) : undefined);
    let base = found();
    for (const depth of HISTORY_DEPTHS) {
      if (base !== undefined) break;
      const isDeeper = await git.deepen();
      base = found();
      if (base !== undefined) break;
      const isFetched = (git.isShallow() || !isHere()) && (await fetchCommits(repository, [[target]], depth));
      base = found();
      if (!isDeeper && !isFetched) break;
    }
    return base ?? (isHere() ? target : undefined);
  }
}

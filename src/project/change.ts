import { isAgentFile } from "../agents/places";
import { attempt, ignoreErrors } from "../core/diagnostic";
import { lazy, remember } from "../core/lazy";
import { ancestorsOf, folderOf, isAbsolutePath, isWithin, nameOf } from "../core/paths";
import { isObjectId } from "../core/text/hash";
import type { History, Project } from "../drift/project";
import { readCommit } from "../git/commit";
import { obtainCommit } from "../git/fetch";
import { differencesSince, type RawChange } from "../git/history/changes";
import { mayBreakReference } from "../references/kinds";
import type { ProjectFiles } from "./files";
import { ProjectHistory } from "./history";

/** What a change is measured against. */
export interface Base {
  /** A commit id, which may still have to be fetched. */
  readonly commit: string;
  /** The checked files are known to be built on it, as a merge queue's are. */
  readonly isAncestor?: boolean | undefined;
}

/** How the checked files stand to history, and to the base if there is one. */
export class ProjectChange {
  private readonly differing = new Map<string, boolean>();
  readonly history = lazy((): History | undefined => {
    const { dir, target, areUncommitted } = this.files;
    const head = typeof target === "object" ? target.commit : dir.repository?.head();
    return dir.repository && head !== undefined
      ? new ProjectHistory(dir, dir.repository, head, this.base?.commit, areUncommitted)
      : undefined;
  });

  /** The commit at which the change began: where it left its base, or for the index `HEAD`. Nothing if that cannot be had. */
  readonly start = lazy(async (): Promise<string | undefined> => {
    const [{ base, files }, history] = [this, this.history()];
    const { repository } = files.dir;
    if (!base || !repository || !history) return files.target === "staged" ? history?.head : undefined;
    if (!this.isBuiltOn(base)) return history.base();
    return (await obtainCommit(repository, base.commit)) ? base.commit : undefined;
  });

  constructor(
    private readonly files: ProjectFiles,
    readonly base: Base | undefined,
  ) {}

  /** Like `start`, but only a change that may have lost a file is worth fetching history for. */
  async startOfLosses(): Promise<string | undefined> {
    const { base, files } = this;
    const { repository } = files.dir;
    if (!base || !repository || !this.history() || !(await obtainCommit(repository, base.commit))) return undefined;
    const matters = files
      .changesSince(base.commit)
      .some(({ path, status }) => mayBreakReference(path, status) || (status === "M" && isAgentFile(path)));
    return (matters ? await this.start() : undefined) ?? base.commit;
  }

  /** Tells whether the change touches a path of the project. Nothing if it has no start. */
  async touched(): Promise<((path: string) => boolean) | undefined> {
    const [{ files }, start] = [this, await this.start()];
    if (start === undefined) return undefined;
    const changes = new Map(files.changesSince(start).map((change) => [change.path, change]));
    const lostFrom = lazy(
      () => new Set([...changes.values()].flatMap(({ path, status }) => (status === "D" ? ancestorsOf(path) : []))),
    );
    return (path) => {
      const change = changes.get(files.dir.inRoot(path));
      // What is not there can only have been removed, perhaps as a folder.
      if (!change && !attempt(ignoreErrors, () => files.current.outputs.list(folderOf(path)).has(nameOf(path))))
        return lostFrom().has(files.dir.inRoot(path));
      if (files.target !== "work-tree") return change !== undefined;
      return change
        ? this.differs(change) || this.hasOtherMode(change)
        : !files.isTracked(path) && files.submoduleAround(path) === undefined;
    };
  }

  /** What is removed or changed since `HEAD`, and since the base, with paths from the project's folder. */
  async changes(): Promise<RawChange[]> {
    const { dir } = this.files;
    return [...new Set([this.history()?.head, await this.startOfLosses()])]
      .flatMap((commit) => (commit === undefined ? [] : this.files.changesSince(commit)))
      .filter(({ path }) => isWithin(dir.prefix, path))
      .map((change) => ({ ...change, path: dir.inProject(change.path) }));
  }

  /** Whether a source below `paths` differs from `HEAD`, or else from the base. */
  async changedAmong(paths: readonly string[]): ReturnType<Project["changedAmong"]> {
    const { base, files } = this;
    const { dir, target } = files;
    const { repository } = dir;
    const head = repository?.head();
    const inside = paths.filter((path) => !isAbsolutePath(path)).map((path) => dir.inRoot(path));
    if (!repository || head === undefined || inside.length === 0) return "no";
    const differsFrom = (commit: string): boolean =>
      (target === "against-head" ? differencesSince(repository, commit, "work-tree") : files.changesSince(commit)).some(
        (change) => inside.some((each) => isWithin(each, change.path)) && this.differs(change),
      );
    if (typeof target === "string" && differsFrom(head)) return "since-head";
    if (base === undefined) return "no";
    if (!(await obtainCommit(repository, base.commit))) return "base-missing";
    return differsFrom(base.commit) ? "since-base" : "no";
  }

  /** The wanted changes since a commit, without files that only have a new timestamp, as all do in a copied checkout. */
  editsSince(commit: string, isWanted: (path: string, status: string) => boolean): RawChange[] {
    const isUnsure = ({ status, oldMode, newId }: RawChange): boolean =>
      status === "M" && oldMode.startsWith("100") && !isObjectId(newId);
    return this.files
      .changesSince(commit)
      .filter((change) => isWanted(change.path, change.status) && (!isUnsure(change) || this.differs(change)));
  }

  /** In the work tree git goes by timestamps, so the content decides. A file that cannot be read counts as changed. */
  private differs({ path, oldId }: RawChange): boolean {
    const { dir, current } = this.files;
    return remember(this.differing, `${oldId} ${path}`, () => {
      const bytes = attempt(ignoreErrors, () => current.sources.read(dir.inProject(path)));
      return !bytes || !dir.repository?.blobs.matches(oldId, bytes);
    });
  }

  private hasOtherMode({ path, oldMode }: RawChange): boolean {
    const { dir, current } = this.files;
    return attempt(ignoreErrors, () => current.sources.executable(dir.inProject(path))) === !oldMode.endsWith("755");
  }

  private isBuiltOn({ commit, isAncestor }: Base): boolean {
    const [{ repository }, head] = [this.files.dir, this.history()?.head];
    return (
      isAncestor === true ||
      commit === head ||
      (!!repository && !!head && readCommit(repository, head).parents.includes(commit))
    );
  }
}

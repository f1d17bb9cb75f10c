import { textOf } from "../../core/content";
import { type Diagnostic, ignoreErrors, isError } from "../../core/diagnostic";
import { lazy, remember } from "../../core/lazy";
import { MOST_LOGGED } from "../../core/limits";
import { isWithin } from "../../core/paths";
import { labelledCommits } from "../../core/text/conflicts";
import type { ProjectComparison } from "../compare/compare-project";
import { isText } from "../compare/equivalence";
import type { Commit, History, MergeSide, Project, Revision } from "../project";
import { type FileAtRevision, type FileHistory, type PlannedRevision, readFileAt } from "./file-history";
import type { FileSearch } from "./file-search";
import { HistoryGaps } from "./gaps";
import { commitsByPath, isInHead, newestFirst } from "./revisions";

/** How many changes to the configuration or to overlays are searched for outputs that they dropped. */
const MOST_CONFIG_CHANGES = 10;

/** How many earlier states of its source a git-ignored output is held against. */
const MOST_SOURCE_CHANGES = 5;

/** How many more revisions a generator that is not cheap may plan, over all walks. */
export class PlanBudget {
  left = 3;
  /** The commits that a later walk gets again at no cost. */
  readonly paid = new Set<string>();
}

export interface WalkResult {
  readonly files: readonly FileHistory[];
  /** Some search was still open when its history ran out. */
  readonly isUnanswered: boolean;
  /** The files that nothing renders, whose search was ended by a bound and not by an answer. */
  readonly cutOff: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

/** One walk over history, newest first. Each revision is planned once, and only if some file needs it. */
export class HistoryWalk {
  private readonly searches: FileSearch[];
  private readonly commitsTouching: Map<string, Commit[]>;
  /** The revisions just before a change to the configuration, which may have dropped outputs. */
  private readonly beforeConfigChanges: Set<string>;
  /** For a file whose own commits may not show its render: the revisions that declared it, and those just before its source came or changed. */
  private readonly otherRevisions = new Map<FileSearch, readonly string[]>();
  private readonly planned = new Map<string, Promise<PlannedRevision>>();
  private readonly gaps = new HistoryGaps();
  private readonly atBase = new Map<FileSearch, FileAtRevision>();
  private readonly order: string[];
  private readonly isLogCut: boolean;

  constructor(
    private readonly project: Project,
    private readonly history: History,
    private readonly comparison: ProjectComparison,
    private readonly base: string | undefined,
    searches: readonly FileSearch[],
    /** Starts searches for those of an earlier revision's outputs that are still there but no longer rendered. */
    private readonly searchFormer: (paths: readonly string[]) => FileSearch[],
    private readonly budget: PlanBudget,
  ) {
    const { plan } = comparison;
    const { configPaths } = plan;
    const paths = searches.map(({ path }) => path);
    // A copy may have come to match by a change to its source alone, and a left-over file may be older than its source.
    const followsSource = ({ path, isIgnored, expected }: FileSearch): boolean =>
      isIgnored ||
      (!expected && plan.mainSourceOf(path) !== undefined) ||
      plan.writesTo(path).some(({ ownText }) => ownText);
    const missing = searches.filter((search) =>
      search.committed && followsSource(search) ? search.isOpen : !search.committed && !search.isIgnored,
    );
    const sourceOf = ({ path }: FileSearch): string => plan.mainSourceOf(path) ?? path;
    const log = history.log([...paths, ...missing.map(sourceOf), ...configPaths]);
    const configChanges = log.filter(({ changed }) =>
      changed.some((path) => configPaths.some((config) => isWithin(config, path))),
    );
    this.isLogCut = log.length >= MOST_LOGGED;
    this.searches = [...searches];
    this.commitsTouching = commitsByPath(log);
    this.beforeConfigChanges = new Set(
      configChanges.slice(0, MOST_CONFIG_CHANGES).flatMap(({ parent }) => parent ?? []),
    );
    for (const search of missing) {
      const changes = this.commitsTouching.get(sourceOf(search)) ?? [];
      const chosen = search.committed
        ? changes.slice(0, MOST_SOURCE_CHANGES)
        : this.commitsTouching.has(search.path)
          ? []
          : changes.slice(-1);
      // The commit that declared a copy may be the only one that shows it in sync.
      const declaring =
        search.committed && !search.isIgnored && changes.length > 0 ? configChanges.slice(0, MOST_CONFIG_CHANGES) : [];
      this.otherRevisions.set(search, [
        ...chosen.flatMap(({ parent }) => parent ?? []),
        ...declaring.map(({ id }) => id),
      ]);
    }
    const wanted = new Set([...this.beforeConfigChanges, ...[...this.otherRevisions.values()].flat()]);
    const own = new Set(paths.flatMap((path) => this.commitsTouching.get(path) ?? []).map(({ id }) => id));
    const commits = log.flatMap(({ id, parent }) => [
      ...(own.has(id) || wanted.has(id) ? [id] : []),
      ...(parent && wanted.has(parent) ? [parent] : []),
    ]);
    this.order = newestFirst(history, commits, base);
  }

  async run(): Promise<WalkResult> {
    const revisions = this.history.revisions(this.order);
    const lastCommits = new Map(this.searches.map(({ path }) => [path, this.commitsTouching.get(path)?.[0]?.id]));
    for (const [commit, revision] of revisions) this.announceReads(commit, revision);
    await this.showSides();
    const { isCheap } = this.comparison.plan;
    const passedOver = new Set<FileSearch>();
    for (const commit of this.order) {
      const mayHaveOtherOutputs =
        commit === this.history.head || commit === this.base || this.beforeConfigChanges.has(commit);
      const concerned = (): FileSearch[] =>
        this.searches.filter(
          (search) => commit === this.base || (search.isOpen && (!isCheap || this.concerns(search, commit))),
        );
      const isWorthIt = isCheap
        ? mayHaveOtherOutputs || concerned().length > 0
        : this.searches.some((search) => (search.isOpen || commit === this.base) && this.concerns(search, commit));
      if (!isWorthIt) continue;
      const planned = await this.plan(commit);
      if (!planned) {
        for (const search of concerned()) passedOver.add(search);
        continue;
      }
      if (!planned.plan.isUsable) {
        this.gaps.note(commit, planned.plan.diagnostics.filter(isError), concerned(), commit === this.base);
        continue;
      }
      if (mayHaveOtherOutputs) this.addFormerOutputs(planned);
      this.show(planned, concerned());
    }
    return {
      files: this.searches.map((search) => search.result(this.atBase.get(search), lastCommits.get(search.path))),
      isUnanswered: this.searches.some((search) => search.isOpen && !this.hasSeenFirstCommit(search)),
      cutOff: this.searches
        .filter(
          (search) =>
            search.isOpen &&
            !search.expected &&
            (passedOver.has(search) || (this.isLogCut && !this.hasSeenFirstCommit(search))),
        )
        .map(({ path }) => path),
      diagnostics: this.gaps.warnings(),
    };
  }

  /** Nothing once a generator that is not cheap has had its share. The last plan is kept for the base. */
  private plan(commit: string): Promise<PlannedRevision> | undefined {
    const { base, budget, planned, comparison, history } = this;
    const revision = history.revisions([commit]).get(commit);
    const reserved = base !== undefined && commit !== base && !planned.has(base) ? 1 : 0;
    const isSpent =
      !comparison.plan.isCheap && budget.left <= reserved && !planned.has(commit) && !budget.paid.has(commit);
    if (!revision || isSpent) return undefined;
    return remember(planned, commit, async () => {
      this.project.progress(`Reading commit ${commit.slice(0, 7)}`);
      const plan = await comparison.planner(revision);
      if (!budget.paid.has(commit) && !plan.program?.isReused) budget.left--;
      budget.paid.add(commit);
      return { commit, revision, plan };
    });
  }

  /** The sides of the merge that made each file: one that is under way, or else the file's last commit. */
  private async showSides(): Promise<void> {
    const { head } = this.history;
    const underWay = lazy(() => {
      const conflicted = this.searches.filter(
        ({ path, committed }) => committed && this.project.isUnmerged(path) && isText(committed),
      );
      return this.history.sides([
        ...new Set(conflicted.flatMap(({ committed }) => labelledCommits(textOf(committed)))),
      ]);
    });
    const sidesOf = ({ path, committed }: FileSearch): readonly MergeSide[] => {
      if (!committed || !isInHead(this.project, path, committed.bytes()))
        return underWay().length === 0 ? [] : [{ commit: head, isStash: false }, ...underWay()];
      const { parent, merged = [] } = this.commitsTouching.get(path)?.[0] ?? {};
      return parent === undefined || merged.length === 0
        ? []
        : [parent, ...merged].map((commit) => ({ commit, isStash: false }));
    };
    for (const search of this.searches.filter(({ isOpen, isIgnored }) => isOpen && !isIgnored)) {
      for (const side of sidesOf(search)) {
        const planned = await this.plan(side.commit);
        const then = planned?.plan.isUsable
          ? readFileAt(planned, search.path, search.committed, ignoreErrors)
          : undefined;
        // Our own side is the start of the file's line of commits, and the walk comes to it.
        if (then) search.visitSide({ ...then, ...side }, side.commit !== head);
      }
    }
  }

  /** Lets git deliver the files of all revisions in one go. */
  private announceReads(commit: string, { sources, outputs }: Revision): void {
    const { plan } = this.comparison;
    const paths = this.searches.filter((search) => this.concerns(search, commit)).map(({ path }) => path);
    outputs.expect(() => paths);
    sources.expect(() => [...plan.configPaths, ...paths.flatMap((path) => plan.inputPaths(path))]);
  }

  /** Whether the commit is `HEAD` or changed the file. */
  private isOwn({ path }: FileSearch, commit: string): boolean {
    return commit === this.history.head || (this.commitsTouching.get(path)?.some(({ id }) => id === commit) ?? false);
  }

  private concerns(search: FileSearch, commit: string): boolean {
    if (this.isOwn(search, commit) || commit === this.base || this.otherRevisions.get(search)?.includes(commit))
      return true;
    const wasNeverCommitted = !search.committed && !this.commitsTouching.has(search.path);
    return this.beforeConfigChanges.has(commit) && (!search.expected || search.isIgnored || wasNeverCommitted);
  }

  private addFormerOutputs({ plan }: PlannedRevision): void {
    const known = new Set(this.searches.map(({ path }) => path));
    for (const search of this.searchFormer(plan.paths().filter((path) => !known.has(path)))) this.searches.push(search);
  }

  private show(planned: PlannedRevision, searches: readonly FileSearch[]): void {
    const paths = searches.map(({ path }) => path);
    planned.plan.expect(paths);
    planned.revision.outputs.expect(() => paths);
    for (const search of searches) {
      const found: Diagnostic[] = [];
      const then = readFileAt(planned, search.path, search.committed, (each) => found.push(each));
      if (!then) {
        this.gaps.note(planned.commit, found.filter(isError), [search], false);
        continue;
      }
      if (planned.commit === this.base) this.atBase.set(search, then);
      if (search.isOpen) search.visit(then, this.isOwn(search, planned.commit));
    }
  }

  /** If so, deepening the clone would bring nothing older about the file. */
  private hasSeenFirstCommit({ path, committed }: FileSearch): boolean {
    const oldest = this.commitsTouching.get(path)?.at(-1);
    return committed !== undefined && (!oldest || oldest.parent !== undefined);
  }
}

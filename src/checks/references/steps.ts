import { isAgentFile } from "../../agents/places";
import { remember } from "../../core/lazy";
import { figure } from "../../core/text/wording";
import { isShallow, shallowEdges } from "../../git/fetch";
import { changesInHistory, lossesInCommits, MOST_COMMITS, prepareHistory } from "../../git/history/changes";
import type { Repository } from "../../git/repository";
import type { OpenProject } from "../../project/open";
import { mayBreakReference, REFERENCE_KINDS } from "../../references/kinds";
import { isPage } from "../../references/pages";
import type { Gap, Step } from "../../references/repository";
import { stepsSinceFirstPage } from "../../references/statements/horizon";

/** How many merges are also compared with the branch that they brought in. */
const MOST_MERGES = 1000;

/** Without a base, so many changes are kept for the kinds that would need too many. */
const MOST_PLAIN_CHANGES = 1000;

const MANY_FILES = 200;

const BY_EYE = "Look at those lines yourself.";
const FETCH_ALL = "Set `fetch-depth: 0` on the checkout (on GitLab `GIT_DEPTH: 0`), or run `git fetch --unshallow`.";
const NO_REPOSITORY: Gap = {
  why: "there is no git repository here, or no git",
  remedy: "Check the files out with git. In a container, install git before the checkout step.",
};
const MANY_COMMITS: Gap = { why: `only the newest ${figure(MOST_COMMITS)} commits are searched`, remedy: BY_EYE };
const NO_TREES: Gap = {
  why: "this clone has no trees of earlier commits",
  remedy: "Clone with `--filter=blob:none`, or name a base.",
};
const NO_BASE: Gap = {
  why: "the base of this change could not be had",
  remedy: "Set `fetch-depth: 0` on the checkout, and give the job `contents: read`.",
};

/** The part of history that is searched, and why the rest is not. */
export interface Searched {
  readonly steps: readonly Step[];
  readonly gaps: Gap[];
  readonly oldest?: string | undefined;
  readonly hasAllChanges?: boolean;
  /** A shallow clone lacks commits of the change, so only its sum was looked at. */
  readonly isOnlySum?: boolean;
}

type Verdict = "always" | "if-few" | "never";

/** Tells the changes that matter. A long history has the same files again and again. */
class ChangeFilter {
  private readonly verdicts = new Map<string, Map<string, Verdict>>();
  private room: number;

  constructor(hasBase: boolean) {
    this.room = hasBase ? Infinity : MOST_PLAIN_CHANGES;
  }

  /** Whether it let through all that matters to any kind. */
  get isWhole(): boolean {
    return this.room >= 0;
  }

  readonly isWanted = (path: string, status: string): boolean => {
    const known = this.verdicts.get(status) ?? remember(this.verdicts, status, () => new Map<string, Verdict>());
    let verdict = known.get(path);
    if (verdict === undefined) {
      const isAlways = mayBreakReference(path, status, false) || isPage(path);
      known.set(
        path,
        (verdict = isAlways ? "always" : this.isWhole && mayBreakReference(path, status) ? "if-few" : "never"),
      );
    }
    return verdict === "always" || (verdict === "if-few" && --this.room >= 0);
  };
}

/** One step for each commit. A merge that brought in agent files gets another, since their lines are older than it. */
function logged(repository: Repository, head: string, base: string | undefined): Searched {
  const filter = new ChangeFilter(base !== undefined);
  const { isWanted } = filter;
  const listed = changesInHistory(repository, head, base, isWanted);
  // Where the list runs into the edge of a shallow clone, its older commits may be the base's too.
  if (base !== undefined && isShallow(repository) && listed.some(({ parents }) => parents.length === 0))
    return { steps: [], gaps: [], isOnlySum: true };
  const commits = listed.filter(({ changes }) => changes.length > 0);
  const [isCut, oldest] = [listed.length === MOST_COMMITS && listed.at(-1)?.parents.length !== 0, listed.at(-1)?.id];
  const all = commits.flatMap(({ id, parents: [, other], changes }) =>
    other !== undefined && changes.some(({ path }) => isAgentFile(path)) ? [[id, other] as const] : [],
  );
  const merges = all.slice(0, MOST_MERGES);
  const lostBySide = lossesInCommits(repository, merges, isWanted);
  const sides = new Map(
    merges.map(([commit, before], at) => [commit, { before, commit, isSummary: true, files: lostBySide[at] ?? [] }]),
  );
  const steps = commits.flatMap(({ id, parents: [before, other], changes }): Step[] => {
    const own = before === undefined ? [] : [{ before, commit: id, isSummary: other !== undefined, files: changes }];
    return [...own, ...[sides.get(id) ?? []].flat()];
  });
  const behind = all.slice(MOST_MERGES, MOST_MERGES + 1).map(([commit]) => commit);
  const kinds = REFERENCE_KINDS.flatMap(({ id, needsBase }) => (needsBase ? [] : [id]));
  const gaps = [
    ...(isCut ? [MANY_COMMITS] : []),
    ...(behind.length > 0
      ? [
          {
            why: `only the newest ${figure(MOST_MERGES)} merges of agent files are searched`,
            remedy: BY_EYE,
            behind,
            kinds,
          },
        ]
      : []),
  ];
  // A merge may bring in a line and drop the code that it names, which only its other side shows.
  const hidesSide = commits.some(
    ({ id, parents, changes }) => parents.length > 1 && !sides.has(id) && changes.some(({ path }) => isPage(path)),
  );
  return { steps, gaps, oldest: base === undefined ? oldest : undefined, hasAllChanges: filter.isWhole && !hidesSide };
}

/** The same without what happened before the first agent file was written. */
export function sinceFirstPage(searched: Searched, committed: () => readonly string[]): Searched {
  const isWhole = searched.oldest !== undefined && searched.steps.length > 0;
  const steps = isWhole ? stepsSinceFirstPage(searched.steps, committed()) : undefined;
  const gaps = searched.gaps.filter((gap) => gap !== MANY_COMMITS);
  return steps ? { ...searched, steps, gaps, oldest: steps.at(-1)?.before } : searched;
}

/** Has git read all of history while the outputs are compared. In a small repository that saves nothing. */
export function startReading({
  dir: { repository },
  change,
}: Pick<OpenProject, "dir" | "change">): Promise<void> | undefined {
  const head = change.history()?.head;
  const isLarge = repository !== undefined && repository.index().entries.size >= MANY_FILES;
  return isLarge && head !== undefined && !repository.lacksTrees() ? prepareHistory(repository, head) : undefined;
}

/** The steps that may have made a reference stale: since the base, or without one in all of history. */
export async function searchedHistory({ dir, change }: OpenProject, named: string | undefined): Promise<Searched> {
  const [{ repository }, history] = [dir, change.history()];
  // Before the first commit nothing can have been lost.
  if (!repository || !history) return { steps: [], gaps: repository ? [] : [NO_REPOSITORY] };
  const { head } = history;
  const { isWanted } = new ChangeFilter(true);
  const since = (before: string, isSummary: boolean): Step => ({
    before,
    commit: undefined,
    isSummary,
    files: change.editsSince(before, isWanted),
  });
  const joined = (newest: readonly Step[], { steps, ...rest }: Searched): Searched => ({
    steps: [...newest, ...steps].filter((step) => step.files.length > 0),
    ...rest,
  });

  if (named === head) return joined([since(head, false)], { steps: [], gaps: [] });
  if (named === undefined) {
    if (repository.lacksTrees()) return { steps: [], gaps: [NO_TREES] };
    await startReading({ dir, change });
    const { gaps, ...found } = logged(repository, head, undefined);
    const behind = shallowEdges(repository, head);
    const cut = behind.length > 0 ? [{ why: "this clone is shallow", remedy: FETCH_ALL, behind }] : [];
    return joined([since(head, false)], { ...found, gaps: [...cut, ...gaps] });
  }
  const base = await change.startOfLosses();
  if (base === undefined) return { steps: [], gaps: [NO_BASE] };
  const net = since(base, true);
  // A shallow clone cannot tell which of its commits the base has too.
  const isUnknown = base === named && net.files.length === 0 && history.isShallow();
  return joined([since(head, false), net], isUnknown ? { steps: [], gaps: [] } : logged(repository, head, base));
}

import { isAgentFile } from "../../agents/places";
import { figure } from "../../core/text/wording";
import { changesInHistory, lossesIn, MOST_COMMITS } from "../../git/changes";
import { shallowEdges } from "../../git/fetch";
import type { Repository } from "../../git/repository";
import type { OpenProject } from "../../project/open";
import { mayBreakReference } from "../../references/kinds";
import type { Gap, Step } from "../../references/repository";

/** How many merges are also compared with the branch that they brought in. */
const MOST_MERGES = 100;

const BY_EYE = "Look at those lines yourself.";
const FETCH_ALL = "Set `fetch-depth: 0` on the checkout (on GitLab `GIT_DEPTH: 0`), or run `git fetch --unshallow`.";
const NO_REPOSITORY: Gap = {
  why: "there is no git repository here, or no git",
  remedy: "Check the files out with git. In a container, install git before the checkout step.",
};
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
}

/** One step for each commit. A merge that brought in agent files gets another, since their lines are older than it. */
function logged(repository: Repository, head: string, base: string | undefined): Searched {
  const isWanted = (path: string, status: string): boolean => mayBreakReference(path, status) || isAgentFile(path);
  const { commits, isCut } = changesInHistory(repository, head, base, isWanted);
  const all = commits.flatMap(({ id, parents: [, other], changes }) =>
    other !== undefined && changes.some(({ path }) => isAgentFile(path)) ? [[id, other] as const] : [],
  );
  const merges = all.slice(0, MOST_MERGES);
  const lostBySide = lossesIn(repository, merges, mayBreakReference);
  const steps = [
    ...commits.flatMap(({ id, parents: [before, other], changes }) => {
      const files = changes.filter(({ path, status }) => mayBreakReference(path, status));
      return before === undefined ? [] : [{ before, commit: id, isSummary: other !== undefined, files }];
    }),
    ...merges.map(([commit, before], index) => ({ before, commit, isSummary: true, files: lostBySide[index] ?? [] })),
  ];
  const behind = all.slice(MOST_MERGES, MOST_MERGES + 1).map(([commit]) => commit);
  const gaps = [
    ...(isCut ? [{ why: `only the newest ${figure(MOST_COMMITS)} commits are searched`, remedy: BY_EYE }] : []),
    ...(behind.length > 0
      ? [{ why: `only the newest ${MOST_MERGES} merges of agent files are searched`, remedy: BY_EYE, behind }]
      : []),
  ];
  return { steps, gaps };
}

/** The steps that may have made a reference stale: since the base, or without one in all of history. */
export async function searchedHistory(
  { dir, files, change }: OpenProject,
  named: string | undefined,
): Promise<Searched> {
  const [{ repository }, history] = [dir, change.history()];
  // Before the first commit nothing can have been lost.
  if (!repository || !history) return { steps: [], gaps: repository ? [] : [NO_REPOSITORY] };
  const { head } = history;
  const since = (before: string, isSummary: boolean): Step => {
    const changes = files.changesSince(before).filter(({ path, status }) => mayBreakReference(path, status));
    return { before, commit: undefined, isSummary, files: changes };
  };
  const joined = (net: Step, { steps, gaps }: Searched): Searched => ({
    steps: [net, ...steps].filter((step) => step.files.length > 0),
    gaps,
  });

  if (named === head) return joined(since(head, false), { steps: [], gaps: [] });
  if (named === undefined) {
    if (repository.lacksTrees()) return { steps: [], gaps: [NO_TREES] };
    const { steps, gaps } = logged(repository, head, undefined);
    const behind = shallowEdges(repository, head);
    const cut = behind.length > 0 ? [{ why: "this clone is shallow", remedy: FETCH_ALL, behind }] : [];
    return joined(since(head, false), { steps, gaps: [...cut, ...gaps] });
  }
  const base = await change.startOfLosses();
  if (base === undefined) return { steps: [], gaps: [NO_BASE] };
  const net = since(base, true);
  // A shallow clone cannot tell which of its commits the base has too.
  const isUnknown = base === named && net.files.length === 0 && history.isShallow();
  return joined(net, isUnknown ? { steps: [], gaps: [] } : logged(repository, head, base));
}

import { isAgentFile } from "../../agents/places";
import { attempt, ignoreErrors } from "../../core/diagnostic";
import { groupBy, lazy } from "../../core/lazy";
import { nameOf } from "../../core/paths";
import type { Tree } from "../../core/tree";
import type { History } from "../../drift/project";
import { arrivalsIn, arrivalsSince, changesInHistory, lossesIn } from "../../git/changes";
import { ignoredByFiles, ignoredInWorkTree } from "../../git/ignore-rules";
import { blobIdsFor } from "../../git/objects";
import type { Repository } from "../../git/repository";
import type { OpenProject } from "../../project/open";
import { mayBreakReference } from "../../references/kinds";
import type { SearchedRepository, Step, TouchedFile } from "../../references/repository";
import { MODES, submoduleAt } from "../../tree/listed";
import type { Store } from "../../tree/store";

/** Past this many untracked files, none is read to see whether it is a moved one. */
const MOST_UNTRACKED = 500;

/** How many merges are also compared with the branch that they brought in. */
const MOST_MERGES = 100;

/** One step for each commit. A merge that brought in agent files gets another, since their lines are older than it. */
function loggedSteps(repository: Repository, head: string, base: string | undefined): Step[] {
  const commits = changesInHistory(
    repository,
    head,
    base,
    (path, status) => mayBreakReference(path, status) || isAgentFile(path),
  );
  const merges = commits
    .flatMap(({ id, parents: [, other], changes }) =>
      other !== undefined && changes.some(({ path }) => isAgentFile(path)) ? [[id, other] as const] : [],
    )
    .slice(0, MOST_MERGES);
  const lostBySide = lossesIn(repository, merges, mayBreakReference);
  return [
    ...commits.flatMap(({ id, parents: [before, other], changes }) =>
      before === undefined
        ? []
        : [
            {
              before,
              commit: id,
              isSummary: other !== undefined,
              files: changes.filter(({ path, status }) => mayBreakReference(path, status)),
            },
          ],
    ),
    ...merges.map(([commit, before], index) => ({ before, commit, isSummary: true, files: lostBySide[index] ?? [] })),
  ];
}

/** The steps that may have made a reference stale: since the base, or without one in all of history. Nothing if the base cannot be had. */
export async function stepsOf(
  project: OpenProject,
  repository: Repository,
  history: History,
  named: string | undefined,
): Promise<Step[] | undefined> {
  const { head } = history;

  const since = (before: string, isSummary: boolean): Step => {
    const files = project.files.changesSince(before);
    return {
      before,
      commit: undefined,
      isSummary,
      files: files.filter(({ path, status }) => mayBreakReference(path, status)),
    };
  };
  const logged = (base: string | undefined): Step[] => loggedSteps(repository, head, base);
  if (named === undefined || named === head) {
    const steps = [since(head, false), ...(named === undefined ? logged(undefined) : [])];
    return steps.filter(({ files }) => files.length > 0);
  }
  const base = await project.change.startOfLosses();
  if (base === undefined) return undefined;
  const net = since(base, true);
  // A shallow clone cannot tell which of its commits the base has too.
  const own = base === named && net.files.length === 0 && history.isShallow() ? [] : logged(base);
  return [net, ...own].filter(({ files }) => files.length > 0);
}

/** Git does not see a file that was moved and not yet added, so those are known by their content. */
function untrackedArrivals(repository: Repository, tree: Tree, { files }: Step, head: string): TouchedFile[] {
  const removed = groupBy(
    files.filter(({ status }) => status === "D"),
    ({ oldId }) => oldId,
  );
  const untracked = repository.untracked();
  return (untracked.length > MOST_UNTRACKED ? [] : untracked).flatMap((path) => {
    const newId = blobIdsFor(head)(attempt(ignoreErrors, () => tree.read(path)));
    const same = removed.get(newId) ?? [];
    const from = same.find((file) => nameOf(file.path) === nameOf(path)) ?? same[0];
    return [from ? { ...from, status: "R", newId, to: path } : { path, status: "A", oldMode: "", oldId: "", newId }];
  });
}

/** The repository as the search for stale references sees it. `present` are its files as a repair would leave them. */
export function searchedRepository(
  project: OpenProject,
  repository: Repository,
  head: string,
  steps: readonly Step[],
  present: () => readonly string[],
): SearchedRepository {
  const { dir } = project;
  const { target, stores, diffTarget } = project.files;
  const { outputs: store, tracked } = stores;
  const treeOf = (files: Store): Tree => dir.topTree(files);
  const tree = treeOf(store);
  return {
    steps,
    tree,
    files: lazy(present),
    links: () => [...tracked].filter(([, { mode }]) => mode === MODES.link).map(([path]) => path),
    isInSubmodule: (path) => submoduleAt(tracked, path) !== undefined,
    ignored: (paths) =>
      target === "work-tree"
        ? new Set(ignoredInWorkTree(repository, paths).keys())
        : ignoredByFiles(repository, store, paths),
    blobs(ids) {
      repository.blobs.expect(() => ids);
      return (id) => attempt(ignoreErrors, () => repository.blobs.read(id, ""));
    },
    treesAt: (commits, paths) =>
      new Map(Array.from(repository.storesAt(commits, head, paths), ([commit, files]) => [commit, treeOf(files)])),
    arrivals(wanted) {
      const committed = wanted.filter(({ commit }) => commit);
      const found = arrivalsIn(
        repository,
        committed.map(({ commit = "", before }) => [commit, before]),
      );
      const inCommits = new Map(committed.map((step, index) => [step, found[index]]));
      const uncommitted = (step: Step): TouchedFile[] => [
        ...arrivalsSince(repository, step.before, diffTarget),
        ...(target === "work-tree" ? untrackedArrivals(repository, tree, step, head) : []),
      ];
      return new Map(wanted.map((step) => [step, step.commit ? (inCommits.get(step) ?? []) : uncommitted(step)]));
    },
  };
}

import { attempt, ignoreErrors } from "../../core/diagnostic";
import { groupBy, remember } from "../../core/lazy";
import { nameOf } from "../../core/paths";
import type { Tree } from "../../core/tree";
import { arrivalsInCommits, arrivalsSince, changesInHistory, lossesInCommits } from "../../git/history/changes";
import { deltasAt } from "../../git/history/deltas";
import { ignoredByFiles, ignoredInWorkTree } from "../../git/ignore-rules";
import { blobIdsFor } from "../../git/objects";
import type { Repository } from "../../git/repository";
import type { OpenProject } from "../../project/open";
import {
  gapsIn,
  type PresentRepository,
  type SearchedRepository,
  type Step,
  type TouchedFile,
} from "../../references/repository";
import { MODES, submoduleAt } from "../../tree/listed";
import type { Searched } from "./steps";

/** Past this many untracked files, none is read to see whether it is a moved one. */
const MOST_UNTRACKED = 500;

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

/** The repository as the search for stale references sees it. */
export function searchedRepository(
  project: OpenProject,
  { steps, gaps, oldest, hasAllChanges = false }: Searched,
  present: PresentRepository,
): SearchedRepository {
  const { dir, files, change } = project;
  const { repository } = dir;
  const { target, stores, diffTarget } = files;
  const { outputs: store, tracked } = stores;
  const head = change.history()?.head ?? "";
  const { tree } = present;
  return {
    ...present,
    steps,
    gaps,
    oldest,
    hasAllChanges,
    links: () => [...tracked].filter(([, { mode }]) => mode === MODES.link).map(([path]) => path),
    isPartial: () => repository?.blobs.isPartial ?? false,
    isTracked: (path) => tracked.has(path),
    readBlobs: (ids, visit) => repository?.blobs.scan(ids, visit) ?? [...ids],
    stepsSince(commits, isWanted) {
      const verdicts = new Map<string, boolean>();
      const wanted = (path: string): boolean => remember(verdicts, path, () => isWanted(path));
      const committed = repository
        ? lossesInCommits(
            repository,
            commits.map((commit) => [head, commit]),
            wanted,
          )
        : [];
      const uncommitted = change.editsSince(head, (path, status) => status !== "A" && wanted(path));
      return commits.map((before, at) => {
        const own = new Map([...uncommitted, ...(committed[at] ?? [])].map((file) => [file.path, file]));
        return { before, commit: undefined, isSummary: true, files: [...own.values()] };
      });
    },
    stepsAt(paths) {
      const wanted = new Set(paths);
      const isWanted = (path: string): boolean => wanted.has(path);
      const all = repository && paths.length > 0 ? changesInHistory(repository, head, undefined, isWanted) : [];
      const commits = all
        .slice(
          0,
          all.findIndex(({ id }) => id === oldest),
        )
        .filter(({ parents, changes }) => parents.length === 1 && changes.length > 0);
      return [
        {
          before: head,
          commit: undefined,
          isSummary: false,
          files: change.editsSince(head, isWanted),
        },
        ...commits.map(({ id, parents: [before = ""], changes }) => ({
          before,
          commit: id,
          isSummary: false,
          files: changes,
        })),
      ];
    },
    isInSubmodule: (path) => submoduleAt(tracked, path) !== undefined,
    ignored(paths) {
      if (!repository) return new Set();
      return target === "work-tree"
        ? new Set(ignoredInWorkTree(repository, paths).keys())
        : ignoredByFiles(repository, store, paths);
    },
    blobs(ids) {
      repository?.blobs.expect(() => ids);
      return (id) => attempt(gapsIn({ gaps }), () => repository?.blobs.read(id, ""));
    },
    treesAt: (commits, paths) =>
      new Map(
        Array.from(repository?.storesAt(commits, head, paths) ?? [], ([commit, then]) => [commit, dir.topTree(then)]),
      ),
    idsAt(commits, paths) {
      const deltas = repository && paths.length > 0 ? deltasAt(repository.git, commits, head, paths) : undefined;
      return (commit, path) => {
        const delta = deltas?.get(commit);
        if (!delta || delta.removed.has(path)) return undefined;
        return (delta.added.get(path) ?? repository?.storeAt(head).entries.get(path))?.id;
      };
    },
    arrivals(wanted) {
      if (!repository) return new Map();
      const committed = wanted.filter(({ commit }) => commit);
      const found = arrivalsInCommits(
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

import { attempt, ignoreErrors } from "../../core/diagnostic";
import { groupBy, lazy } from "../../core/lazy";
import { nameOf } from "../../core/paths";
import type { Tree } from "../../core/tree";
import { arrivalsIn, arrivalsSince } from "../../git/changes";
import { ignoredByFiles, ignoredInWorkTree } from "../../git/ignore-rules";
import { blobIdsFor } from "../../git/objects";
import type { Repository } from "../../git/repository";
import type { OpenProject } from "../../project/open";
import { gapsIn, type SearchedRepository, type Step, type TouchedFile } from "../../references/repository";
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

/** The repository as the search for stale references sees it. `present` are its files as a repair would leave them. */
export function searchedRepository(
  project: OpenProject,
  { steps, gaps }: Searched,
  present: () => readonly string[],
): SearchedRepository {
  const { dir, files, change } = project;
  const { repository } = dir;
  const { target, stores, diffTarget } = files;
  const { outputs: store, tracked } = stores;
  const head = change.history()?.head ?? "";
  const tree = dir.topTree(store);
  return {
    steps,
    gaps,
    tree,
    files: lazy(present),
    links: () => [...tracked].filter(([, { mode }]) => mode === MODES.link).map(([path]) => path),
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
    arrivals(wanted) {
      if (!repository) return new Map();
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

import { type CommitRecord, rawDifference, readCommit } from "../../git/commit";
import type { Repository } from "../../git/repository";
import { changeTrailer, type Trailer, trailerOf } from "./trailer";

/** How many times "Update branch" may have been pressed. */
const MOST_UPDATES = 20;

/** Whether a merge adds nothing to its parents. Without history to merge again, it must change what the bot's commit did. */
function isPlainMerge(repository: Repository, merge: string, { tree, parents }: CommitRecord): boolean {
  const [ours = "", base = ""] = parents;
  const again = repository.git.try(["merge-tree", "--write-tree", ours, base]);
  if (again.ok) return again.stdout.toString().trim() === tree;
  const before = readCommit(repository, ours).parents.at(-1) ?? "";
  return (
    repository.commitOf(before) !== undefined &&
    rawDifference(repository, base, merge) === rawDifference(repository, before, ours)
  );
}

/** The trailer of the bot's commit, if the branch holds nothing but that and merges of its base into it. */
export function botTrailerAt(
  repository: Repository,
  tip: string,
  isOnBase: (commit: string) => boolean,
): Trailer | undefined {
  for (let at = tip, updates = 0; updates <= MOST_UPDATES; updates++) {
    const commit = readCommit(repository, at);
    const [ours = "", base, third] = commit.parents;
    const trailer = trailerOf(commit.message);
    const isRebased = (): boolean =>
      repository.commitOf(ours) !== undefined &&
      isOnBase(ours) &&
      commit.message.includes(changeTrailer(rawDifference(repository, ours, at)));
    if (base === undefined)
      return trailer?.mode === "pull-request" && (trailer.tree === commit.tree || isRebased()) ? trailer : undefined;
    if (
      third !== undefined ||
      repository.commitOf(ours) === undefined ||
      !isOnBase(base) ||
      !isPlainMerge(repository, at, commit)
    )
      return undefined;
    at = ours;
  }
  return undefined;
}

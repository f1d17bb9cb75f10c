import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Repository } from "../repository";

const COMMIT = /^(?:commit )?([0-9a-f]{40,64})$/gm;
const MOST_STASHES = 3;

/** The commits besides `HEAD` that a merge, rebase, cherry-pick, revert or `stash pop` may have put into the work tree. */
export function sidesOf(
  { git, gitFolder }: Repository,
  labelled: readonly string[],
): { commit: string; isStash: boolean }[] {
  const named = (name: string): string[] => {
    const file = join(gitFolder, name);
    return existsSync(file) ? Array.from(readFileSync(file, "utf8").matchAll(COMMIT), ([, id = ""]) => id) : [];
  };
  const resolve = (names: readonly string[]): string[] => {
    // Git stops at the first stash that is not there, and has by then answered for all before it.
    const input = names.map((name) => `${name}\n`).join("");
    return names.length === 0
      ? []
      : (git.try(["cat-file", "--batch-check=%(objectname)"], { input }).stdout.toString().match(COMMIT) ?? []);
  };
  const commits = [
    ...["MERGE_HEAD", "REBASE_HEAD", "CHERRY_PICK_HEAD"].flatMap(named),
    ...named("REVERT_HEAD").map((commit) => `${commit}^`),
    ...named("SQUASH_MSG").slice(0, 1),
  ];
  // `cherry-pick -n` leaves its commit's name only in the conflict markers.
  if (commits.length === 0) commits.push(...labelled);
  // A pop that ends in a conflict leaves no trace, but keeps its stash.
  const stashes = Array.from({ length: MOST_STASHES }, (_, index) => `refs/stash@{${index}}`);
  return [
    ...resolve(commits).map((commit) => ({ commit, isStash: false })),
    ...resolve(stashes).map((commit) => ({ commit, isStash: true })),
  ];
}

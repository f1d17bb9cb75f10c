import { attempt, fail, ignoreErrors } from "../core/diagnostic";
import { folderOf, nameOf } from "../core/paths";
import { filesUnder } from "../core/tree";
import { differencesSince, type DiffTarget, type RawChange } from "../git/changes";
import type { GitEntry } from "../tree/listed";
import type { Store } from "../tree/store";
import type { ProjectFolder } from "./folder";

/** Which files are checked. `against-head` takes sources from the work tree and outputs from `HEAD`. */
export type CheckTarget = "work-tree" | "staged" | "committed" | "against-head" | { readonly commit: string };

interface Stores {
  readonly sources: Store;
  readonly outputs: Store;
  readonly tracked: ReadonlyMap<string, GitEntry>;
}

export function storesOf({ repository, workTree }: ProjectFolder, target: CheckTarget): Stores {
  if (target === "work-tree" || (target === "against-head" && !repository)) {
    return { sources: workTree(), outputs: workTree(), tracked: repository?.index().entries ?? new Map() };
  }
  if (!repository)
    return fail("usage", undefined, "--committed and --staged need a git repository", "Leave the flag out.");
  if (target === "committed" && repository.head() === undefined) {
    fail(
      "usage",
      undefined,
      "--committed needs a commit, and this repository has none yet",
      "Use --staged, or leave the flag out.",
    );
  }
  const listed =
    target === "staged"
      ? repository.staged()
      : repository.storeAt(typeof target === "object" ? target.commit : repository.head());
  return { sources: target === "against-head" ? workTree() : listed, outputs: listed, tracked: listed.entries };
}

/** The files of a target, from the repository's top. In the work tree: those that git tracks or would add. */
export function filesOf(dir: ProjectFolder, target: CheckTarget): string[] {
  const { repository } = dir;
  if (!repository)
    return (
      attempt(ignoreErrors, () => filesUnder(dir.tree(dir.disk), "", (path) => nameOf(path) !== "node_modules")) ?? []
    );
  const { outputs, tracked } = storesOf(dir, target);
  if (target !== "work-tree") return [...tracked.keys()];
  return [
    ...[...tracked.keys()].filter((path) => outputs.list(folderOf(path)).has(nameOf(path))),
    ...repository.untracked(),
  ];
}

export function diffTargetOf({ repository }: ProjectFolder, target: CheckTarget): DiffTarget {
  if (target === "work-tree") return target;
  return target === "staged" ? "index" : typeof target === "object" ? target : { commit: repository?.head() ?? "HEAD" };
}

export function changesSince(dir: ProjectFolder, target: CheckTarget, commit: string): readonly RawChange[] {
  const to = diffTargetOf(dir, target);
  return !dir.repository || (typeof to === "object" && to.commit === commit)
    ? []
    : differencesSince(dir.repository, commit, to);
}

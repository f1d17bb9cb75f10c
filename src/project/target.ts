import { attempt, fail, ignoreErrors } from "../core/diagnostic";
import { climbsOut, folderOf, isAbsolutePath, nameOf } from "../core/paths";
import { filesUnder, type Tree } from "../core/tree";
import type { Project } from "../drift/project";
import { obtainCommit } from "../git/fetch";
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

/** Whether a file below `paths` differs from `HEAD`, or else from the base. */
export async function changedAmong(
  dir: ProjectFolder,
  sources: Tree,
  target: CheckTarget,
  base: string | undefined,
  paths: readonly string[],
): ReturnType<Project["changedAmong"]> {
  const { repository } = dir;
  const to =
    target === "staged"
      ? "index"
      : target === "committed"
        ? { commit: "HEAD" }
        : typeof target === "object"
          ? target
          : "work-tree";
  const inside = paths
    .filter((path) => !isAbsolutePath(path))
    .map((path) => dir.inRoot(path))
    .filter((path) => !climbsOut(path));
  if (!repository || inside.length === 0) return "no";
  const differsFrom = (commit: string): boolean =>
    [...repository.differingFrom(commit, to, inside)].some(([path, id]) => {
      const bytes = attempt(ignoreErrors, () => sources.read(dir.inProject(path)));
      return !bytes || !repository.blobs.matches(id, bytes);
    });
  if (typeof to === "string" && differsFrom("HEAD")) return "since-head";
  if (base === undefined) return "no";
  if (!(await obtainCommit(repository, base))) return "base-missing";
  return differsFrom(base) ? "since-base" : "no";
}

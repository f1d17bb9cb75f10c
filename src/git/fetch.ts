import { existsSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { resolve } from "node:path";
import type { Repository } from "./repository";

export function remoteName(repository: Repository): string | undefined {
  const names = [...repository.settings().keys()].flatMap((key) => /^remote\.(.*)\.url$/.exec(key)?.[1] ?? []);
  return names.includes("origin") ? "origin" : names[0];
}

const FETCH_OBJECTS_ONLY = [
  "fetch",
  "--progress",
  "--no-tags",
  "--no-write-fetch-head",
  "--no-recurse-submodules",
  "--no-prune",
  "--refmap=",
] as const;

/** The file that lists the edges of a shallow clone. A linked work tree shares that of its repository. */
function shallowFile(repository: Repository): string {
  const { root, gitFolder } = repository;
  return existsSync(`${gitFolder}/objects`)
    ? `${gitFolder}/shallow`
    : resolve(root, repository.answer("rev-parse", "--git-path", "shallow").trim());
}

/** The commits behind `tip` whose parents the clone lacks. */
export function shallowEdges(repository: Repository, tip: string): string[] {
  if (!isShallow(repository)) return [];
  const roots = repository.answer("rev-list", "--max-parents=0", tip, "--").split("\n").filter(Boolean);
  return roots.filter((commit) =>
    /^parent /m.test(repository.answer("cat-file", "commit", commit).split("\n\n")[0] ?? ""),
  );
}

export function isShallow(repository: Repository): boolean {
  return existsSync(shallowFile(repository));
}

/**
 * Runs a fetch that has a depth. Git marks the commits at that depth as having no parents, even where the clone has
 * them, which would shorten its history. Those marks are taken away again.
 */
async function keepingHistory<T>(repository: Repository, fetch: () => Promise<T>): Promise<T> {
  const file = shallowFile(repository);
  const edges = (): string[] => (existsSync(file) ? readFileSync(file, "utf8").split("\n").filter(Boolean) : []);
  const before = new Set(edges());
  const held = new Set(repository.git.text(["rev-list", "--ignore-missing", "--all", "HEAD", "--"]).split("\n"));
  const result = await fetch();
  const kept = edges().filter((commit) => before.has(commit) || !held.has(commit));
  if (kept.length < edges().length) {
    writeFileSync(`${file}.lock`, kept.map((commit) => `${commit}\n`).join(""), { flag: "wx" });
    renameSync(`${file}.lock`, file);
    if (kept.length === 0) rmSync(file);
  }
  return result;
}

/** Fetches the first list of commits that the remote will give. A full clone is never made shallow. */
export async function fetchCommits(
  repository: Repository,
  choices: readonly string[][],
  depth: number,
): Promise<boolean> {
  const remote = remoteName(repository);
  if (remote === undefined) return false;
  const options = isShallow(repository) ? [`--depth=${depth}`] : [];
  const fetch = async (): Promise<boolean> => {
    for (const commits of choices) {
      const result = await repository.git.start([...FETCH_OBJECTS_ONLY, ...options, "--", remote, ...commits]);
      if (result.ok || result.fault) return result.ok;
    }
    return false;
  };
  return (options.length > 0 ? keepingHistory(repository, fetch) : fetch()).finally(() => repository.forgetAnswers());
}

/** Whether the clone has the commit and its files, if need be after fetching just that one. */
export async function obtainCommit(repository: Repository, commit: string): Promise<boolean> {
  return repository.commitOf(commit) !== undefined || fetchCommits(repository, [[commit]], 1);
}

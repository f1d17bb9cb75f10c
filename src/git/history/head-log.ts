import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { sha256 } from "../../core/text/hash";
import type { Repository } from "../repository";

/** One move of `HEAD`. */
export interface HeadMove {
  readonly to: string;
  readonly reason: string;
}

/** The newest of some commits that came from elsewhere. */
export interface Arrival {
  readonly tip: string;
  /** The newest commits behind it that were made here. */
  readonly own: readonly string[];
}

const COMMITS = /^(?:commit|cherry-pick|revert|am)\b|^(?:merge|pull)\b.*: Merge made by/;
const REPLAYS = /^(?:rebase|pull)\b.*? \((?:pick|reword|edit|squash|fixup|continue)\): (.*)/;
const AMENDS = /^commit \(amend\)/;
const COMBINES = /^[^:]* \((?:reword|squash|fixup)\): /;

/** Oldest first. Nothing where git keeps no such log, or keeps it in a reftable. */
function logLines(gitFolder: string): string[] | undefined {
  const path = join(gitFolder, "logs", "HEAD");
  return existsSync(path) ? readFileSync(path, "utf8").split("\n").filter(Boolean) : undefined;
}

const markOf = (line: string): string => sha256(line, 24);

/** Stands for the present end of the log. A count would not do, since git drops old lines. */
export function headMark(gitFolder: string): string {
  return markOf(logLines(gitFolder)?.at(-1) ?? "");
}

/** The moves after a mark, or all if the log does not have that. */
export function movesSince(gitFolder: string, mark: string): HeadMove[] | undefined {
  const lines = logLines(gitFolder);
  return lines
    ?.slice(lines.findIndex((line) => markOf(line) === mark) + 1)
    .map((line) => ({ to: line.split(" ", 2)[1] ?? "", reason: line.split(/\t(.*)/)[1] ?? "" }));
}

/** A rebase replays other people's commits too, so only one with the subject of an own commit is own. */
function commitsMadeBy(moves: readonly HeadMove[]): Set<string> {
  const [own, subjects] = [new Set<string>(), new Set<string>()];
  for (const { to, reason } of moves) {
    const replayed = REPLAYS.exec(reason)?.[1];
    if (replayed === undefined ? !COMMITS.test(reason) : !subjects.has(replayed) && !COMBINES.test(reason)) continue;
    own.add(to);
    subjects.add(replayed ?? reason.slice(reason.indexOf(": ") + 2));
  }
  return own;
}

/** The commits that are going into the work tree: the other sides of a merge, or the one at which a rebase has stopped. */
function commitsUnderWay(gitFolder: string): string[] {
  const has = (name: string): boolean => existsSync(join(gitFolder, name));
  const names = ["MERGE_HEAD", ...(has("rebase-merge") || has("rebase-apply") ? ["REBASE_HEAD"] : [])];
  return names.filter(has).flatMap((name) => readFileSync(join(gitFolder, name), "utf8").match(/^\w+$/gm) ?? []);
}

/** The commits that an amend or a squash took the place of. What they did lives on in a commit that was made here. */
function commitsRewrittenBy(moves: readonly HeadMove[]): string[] {
  return moves.flatMap(({ reason }, at) =>
    AMENDS.test(reason) || COMBINES.test(reason) ? (moves[at - 1]?.to ?? []) : [],
  );
}

/** What lies between the base and the work tree, and was not made by these moves: by a pull, a switch, a rebase or a merge. The newest first. */
export function broughtIn(repository: Repository, base: string | undefined, moves: readonly HeadMove[]): Arrival[] {
  const heads = [repository.head() ?? [], commitsUnderWay(repository.gitFolder)]
    .flat()
    .filter((commit) => commit !== base);
  if (heads.length === 0) return [];
  const made = commitsMadeBy(moves);
  heads.push(...new Set(commitsRewrittenBy(moves).filter((commit) => !made.has(commit))));
  const listed = repository.answer(
    "rev-list",
    "--parents",
    "--ignore-missing",
    ...heads,
    ...(base ? [`^${base}`] : []),
    "--",
  );
  const parents = new Map(listed.split("\n").map((line) => [line.split(" ", 1)[0], line.split(" ").slice(1)]));

  /** Goes back through the commits of one side, and gives those of the other at which that ends. */
  const behind = (starts: readonly string[], isOwn: boolean): string[] => {
    const seen = new Set(starts);
    for (const commit of seen)
      if (made.has(commit) === isOwn) for (const parent of parents.get(commit) ?? []) seen.add(parent);
    return [...seen].filter((commit) => parents.has(commit) && made.has(commit) !== isOwn);
  };
  const arrivals: Arrival[] = [];
  const tips = new Set(behind(heads, true));
  for (const tip of tips) {
    const own = behind([tip], false);
    arrivals.push({ tip, own });
    for (const earlier of behind(own, true)) tips.add(earlier);
  }
  return arrivals;
}

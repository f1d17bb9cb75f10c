import { remember } from "../../core/lazy";
import { looseObject } from "../objects/loose";
import type { Repository } from "../repository";

/** One line of git's raw diff. */
export interface RawChange {
  readonly path: string;
  readonly status: string;
  readonly oldMode: string;
  readonly oldId: string;
  readonly newId: string;
  readonly to: string | undefined;
}

export interface ChangingCommit {
  readonly id: string;
  readonly parents: readonly string[];
  readonly changes: RawChange[];
}

/** The later side of a diff. */
export type DiffTarget = "work-tree" | "index" | { readonly commit: string };

type Filter = (path: string, status: string) => boolean;

/** How many commits are searched for what they removed. */
export const MOST_COMMITS = 25_000;

/** A merge may differ from its branch in thousands of files, and git's answer has to fit into one string. */
const PAIRS_AT_ONCE = 100;

const RAW = ["--raw", "-z", "--no-abbrev", "--no-ext-diff", "--ignore-submodules=dirty"];
const LOSSES = ["--no-renames", "--diff-filter=DMT"];
const ARRIVALS = ["--find-renames", "-l2000", "--diff-filter=AR"];

/** Any field that is no change starts a commit, with its id and parents. Changes before the first have a nameless one. */
function parseRaw(output: string, isWanted: Filter = () => true): ChangingCommit[] {
  const commits: ChangingCommit[] = [{ id: "", parents: [], changes: [] }];
  const endFrom = (start: number): number => (output.indexOf("\0", start) + 1 || output.length + 1) - 1;
  for (let at = 0, end = 0; at < output.length; at = end + 1) {
    const [start, middle] = [output[at] === "\n" ? at + 1 : at, (end = endFrom(at))];
    if (output[start] === ":") {
      const status = output.charAt(output.lastIndexOf(" ", middle) + 1);
      const path = output.slice(end + 1, (end = endFrom(end + 1)));
      const to = status === "R" ? output.slice(end + 1, (end = endFrom(end + 1))) : undefined;
      if (!isWanted(path, status)) continue;
      // Two modes of six digits, and two ids of one length.
      const [first, second] = [start + 15, output.indexOf(" ", start + 15) + 1];
      const [oldId, newId] = [output.slice(first, second - 1), output.slice(second, 2 * second - first - 1)];
      commits.at(-1)?.changes.push({ path, status, oldMode: output.slice(start + 1, start + 7), oldId, newId, to });
    } else {
      const [id = "", ...parents] = output.slice(start, end).trim().split(" ");
      if (id !== "") commits.push({ id, parents, changes: [] });
    }
  }
  return commits;
}

function diffArguments(from: string, to: DiffTarget, options: readonly string[]): string[] {
  return typeof to === "object"
    ? ["diff-tree", "-r", ...RAW, ...options, from, to.commit, "--"]
    : ["diff-index", ...(to === "index" ? ["--cached"] : []), ...RAW, ...options, from, "--"];
}

const KNOWN_DIFFERENCES = new WeakMap<Repository, Map<string, readonly RawChange[]>>();

/** What differs from a commit. In the work tree that goes by timestamps. Git is asked once for all projects. */
export function differencesSince(repository: Repository, from: string, to: DiffTarget): readonly RawChange[] {
  const known = KNOWN_DIFFERENCES.get(repository) ?? new Map<string, readonly RawChange[]>();
  const args = diffArguments(from, to, ["--no-renames"]);
  KNOWN_DIFFERENCES.set(repository, known);
  return remember(known, args.join(" "), () => parseRaw(repository.git.text(args))[0]?.changes ?? []);
}

function logArguments(tip: string, base: string | undefined): string[] {
  const range = base === undefined ? ["--diff-merges=first-parent", tip] : ["--no-merges", tip, `^${base}`];
  const shape = ["--format=%H %P", "--no-color", "--no-relative", ...RAW, "--no-renames"];
  return ["log", "--date-order", `--max-count=${MOST_COMMITS}`, ...shape, ...range, "--"];
}

/** Where its own file shows that, which saves a start of git. */
function isFirstCommit({ gitFolder }: Repository, commit: string): boolean {
  return /^tree \w+\nauthor /.test(looseObject(gitFolder, "commit", commit)?.toString() ?? "");
}

/** Starts git on all the history behind `tip`. */
export function prepareHistory(repository: Repository, tip: string): Promise<void> {
  return repository.prepare(...logArguments(tip, undefined));
}

/** The commits behind `tip`, newest first, with their wanted changes. With a base: its own, without merges. Git is asked once. */
export function changesInHistory(
  repository: Repository,
  tip: string,
  base: string | undefined,
  isWanted: Filter,
): ChangingCommit[] {
  if (base === undefined && isFirstCommit(repository, tip)) return [{ id: tip, parents: [], changes: [] }];
  return parseRaw(repository.answer(...logArguments(tip, base)), isWanted).slice(1);
}

/** What was renamed or added since a commit. Nothing if git lacks the content to compare. */
export function arrivalsSince({ git }: Repository, from: string, to: DiffTarget): RawChange[] {
  return parseRaw(git.try(diffArguments(from, to, ARRIVALS)).stdout.toString())[0]?.changes ?? [];
}

type Pairs = readonly (readonly [commit: string, parent: string])[];

/** The changes of each commit against the parent given, in order, from one run of git. */
function changesIn({ git }: Repository, pairs: Pairs, options: readonly string[], isWanted?: Filter): RawChange[][] {
  if (pairs.length === 0) return [];
  const input = pairs.map((pair) => `${pair.join(" ")}\n`).join("");
  const args = ["diff-tree", "--stdin", "--always", "-r", ...RAW, ...options];
  // Finding renames takes content, which a partial clone may lack. That only costs a replacement.
  const output = options === ARRIVALS ? git.try(args, { input }).stdout.toString() : git.text(args, { input });
  return parseRaw(output, isWanted)
    .slice(1)
    .map(({ changes }) => changes);
}

/** Of the files that one commit added and removed, those that git cannot pair by their ids. */
function blobsToCompare(changes: readonly RawChange[]): string[] {
  const removed = new Set(changes.filter(({ status }) => status === "D").map(({ oldId }) => oldId));
  const added = new Set(changes.filter(({ status }) => status === "A").map(({ newId }) => newId));
  const sides = [[...removed].filter((id) => !added.has(id)), [...added].filter((id) => !removed.has(id))];
  return sides.every((ids) => ids.length > 0) ? sides.flat() : [];
}

export function arrivalsInCommits(repository: Repository, pairs: Pairs): RawChange[][] {
  // Left to itself, git would fetch what it compares in one request for each commit.
  if (pairs.length > 1 && repository.blobs.isPartial)
    repository.blobs.fetchMissing(
      changesIn(repository, pairs, ["--no-renames", "--diff-filter=AD"]).flatMap(blobsToCompare),
    );
  return changesIn(repository, pairs, ARRIVALS);
}

export function lossesInCommits(repository: Repository, pairs: Pairs, isWanted: Filter): RawChange[][] {
  return Array.from({ length: Math.ceil(pairs.length / PAIRS_AT_ONCE) }, (_, at) => at * PAIRS_AT_ONCE).flatMap(
    (from) => changesIn(repository, pairs.slice(from, from + PAIRS_AT_ONCE), LOSSES, isWanted),
  );
}

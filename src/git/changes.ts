import { remember } from "../core/lazy";
import type { Repository } from "./repository";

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

const RAW = ["--raw", "-z", "--no-abbrev", "--no-ext-diff", "--ignore-submodules=dirty"];
const LOSSES = ["--no-renames", "--diff-filter=DMT"];
const ARRIVALS = ["--find-renames", "-l2000", "--diff-filter=AR"];

/** Any field that is no change starts a commit, with its id and parents. Changes before the first have a nameless one. */
function parseRaw(output: string, isWanted: Filter = () => true): ChangingCommit[] {
  const commits: ChangingCommit[] = [{ id: "", parents: [], changes: [] }];
  let at = 0;
  const next = (): string => output.slice(at, (at = output.indexOf("\0", at) + 1 || output.length + 1) - 1);
  while (at < output.length) {
    const field = next().trim();
    if (field.startsWith(":")) {
      const status = field.charAt(field.lastIndexOf(" ") + 1);
      const [path, to] = [next(), status === "R" ? next() : undefined];
      if (!isWanted(path, status)) continue;
      const [oldMode = "", , oldId = "", newId = ""] = field.slice(1).split(" ");
      commits.at(-1)?.changes.push({ path, status, oldMode, oldId, newId, to });
    } else if (field !== "") {
      const [id = "", ...parents] = field.split(" ");
      commits.push({ id, parents, changes: [] });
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

/** The commits behind `tip` with a wanted change, newest first. With a base: its own, without merges. `isCut`: there are older ones. */
export function changesInHistory(
  { git }: Repository,
  tip: string,
  base: string | undefined,
  isWanted: Filter,
): { commits: ChangingCommit[]; isCut: boolean } {
  const range = base === undefined ? ["--diff-merges=first-parent", tip] : ["--no-merges", tip, `^${base}`];
  const args = [
    "log",
    "--format=%H %P",
    "--no-color",
    "--no-relative",
    `--max-count=${MOST_COMMITS}`,
    ...RAW,
    "--no-renames",
    ...range,
    "--",
  ];
  const [, ...all] = parseRaw(git.in(git.cwd, [["log.showRoot", "false"]]).text(args), isWanted);
  const isCut = all.length === MOST_COMMITS && all.at(-1)?.parents.length !== 0;
  return { commits: all.filter(({ changes }) => changes.length > 0), isCut };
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

export function arrivalsIn(repository: Repository, pairs: Pairs): RawChange[][] {
  return changesIn(repository, pairs, ARRIVALS);
}

export function lossesIn(repository: Repository, pairs: Pairs, isWanted: Filter): RawChange[][] {
  return changesIn(repository, pairs, LOSSES, isWanted);
}

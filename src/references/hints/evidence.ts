import { remember } from "../../core/lazy";
import { isPage } from "../pages";
import { termsOf } from "./terms";

/** One file of a change. A side that is not there is empty. */
export interface ChangedText {
  readonly path: string;
  readonly before: string;
  readonly after: string;
  readonly isRemoved: boolean;
}

interface Tally {
  removed: number;
  added: number;
  /** A file that lost it still has it. */
  survives: boolean;
  leftSettings: boolean;
}

/** Documents, tests, lock files and assets say little about what agent files describe. */
const BESIDE_THE_POINT =
  /(?:^|\/)_*(?:docs?|tests?|testdata|[\w-]*fixtures?|snapshots|vendor|dist|locales?|i18n)_*\/|[._](?:test|spec|min)\.\w+$|Tests?\.\w+$|\.(?:lock|sum|snap|svg|map|txt|rst|po|csv)$|-lock\.\w+$/;
const SETTINGS =
  /\.(?:jsonc?|ya?ml|toml|properties|gradle|kts|mod|props|csproj|nix|ini|cfg)$|(?:^|\/)(?:\.[^/]+|\w*[Ff]ile)$/;
const WEIGHTS = { settings: 3, path: 3, partlyGone: 0.25 };

export function isEvidence(path: string): boolean {
  return !isPage(path) && !BESIDE_THE_POINT.test(path);
}

/** The lines of one text that the other lacks, each as often as it does. */
function linesOnlyIn(text: string, other: string): string[] {
  const counts = new Map<string, number>();
  for (const line of other.split("\n")) counts.set(line.trim(), (counts.get(line.trim()) ?? 0) + 1);
  return text.split("\n").filter((line) => {
    const left = counts.get(line.trim()) ?? 0;
    counts.set(line.trim(), left - 1);
    return left <= 0;
  });
}

/** For each of the wanted terms that a change took away more often than it added: how strongly it did. */
export function evidenceIn(changes: readonly ChangedText[], isWanted: (term: string) => boolean): Map<string, number> {
  const tallies = new Map<string, Tally>();
  const talliesIn = (line: string): [string, Tally][] =>
    [...termsOf(line)]
      .filter(isWanted)
      .map((term) => [
        term,
        remember(tallies, term, () => ({ removed: 0, added: 0, survives: false, leftSettings: false })),
      ]);
  for (const { path, before, after } of changes) {
    const lost = linesOnlyIn(before, after).flatMap(talliesIn);
    const kept = new Set(lost.length === 0 ? [] : after.split("\n").flatMap((line) => [...termsOf(line)]));
    for (const [, tally] of linesOnlyIn(after, before).flatMap(talliesIn)) tally.added++;
    for (const [term, tally] of lost) {
      tally.removed++;
      tally.survives ||= kept.has(term);
      tally.leftSettings ||= SETTINGS.test(path);
    }
  }
  const evidence = new Map<string, number>();
  for (const [term, { removed, added, survives, leftSettings }] of tallies) {
    const net = removed - added;
    const gone = added === 0 && !survives ? 1 : (WEIGHTS.partlyGone * net) / removed;
    if (net > 0) evidence.set(term, gone * Math.log2(1 + net) * (leftSettings ? WEIGHTS.settings : 1));
  }
  const inPaths = (some: readonly ChangedText[]): Set<string> =>
    new Set(some.flatMap(({ path }) => [...termsOf(path)]));
  const stillNamed = inPaths(changes.filter(({ isRemoved }) => !isRemoved));
  for (const term of inPaths(changes.filter(({ isRemoved }) => isRemoved)))
    if (isWanted(term) && !stillNamed.has(term)) evidence.set(term, (evidence.get(term) ?? 0) + WEIGHTS.path);
  return evidence;
}

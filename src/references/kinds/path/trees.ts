import { groupBy } from "../../../core/lazy";
import { folderOf } from "../../../core/paths";
import type { Mention } from "../../names/name";
import type { FormerMatch, LostPaths } from "./lost-paths";
import type { PathName } from "./read";

type PathMention = Mention<PathName>;
type Entry = readonly [PathMention, PathName];

/** A tree with fewer entries that the repository ever had is a pattern for others. */
const LEAST_KNOWN = 0.5;

export function withoutRoot(name: PathName): PathName {
  return { ...name, value: name.value.slice(name.value.indexOf("/") + 1) };
}

/**
 * What each entry of a drawn tree names. A root that is only a label is dropped. Nothing for an entry below a lost one,
 * and for a tree that is not about this repository.
 */
export function meaningOfEntries(mentions: readonly PathMention[], paths: LostPaths): Map<PathMention, PathName> {
  const trees = groupBy(
    mentions.filter(({ style }) => style === "entry"),
    ({ name }) => name.block,
  );
  return new Map(
    [...trees.values()].flatMap((entries) => {
      const folders = entries[0]?.folders ?? [];
      // A single word at the top is a label, rather than the tail of some path.
      const lostMatches = (name: PathName): FormerMatch[] =>
        paths.formerMatches(name, folders).filter(({ from }) => from !== undefined || name.value.includes("/"));
      const isLost = (name: PathName): boolean => lostMatches(name).length > 0;
      const isKnown = ([, name]: Entry): boolean => paths.resolves(name, folders) || isLost(name);
      const isExact = ([, name]: Entry): boolean =>
        paths.places(name, folders).some((path) => paths.exists(path) || paths.at(path) !== undefined);
      const fit = (some: readonly Entry[]): number => some.filter(isKnown).length + 2 * some.filter(isExact).length;
      const whole = entries.map((entry): Entry => [entry, entry.name]);
      const below = whole.filter(([, { value, mayHaveLabel }]) => mayHaveLabel && value.includes("/"));
      const bare = below.map(([entry, name]): Entry => [entry, withoutRoot(name)]);
      const all = fit(bare) > fit(below) ? bare : whole;
      if (all.filter(isKnown).length < Math.max(2, all.length * LEAST_KNOWN)) return [];
      const meant = all.filter((entry) => isKnown(entry) || paths.formerMatches(entry[1], folders).length === 0);
      const lost = new Set(meant.filter(([, name]) => isLost(name)).map(([, { value }]) => value));
      return meant.filter(([, { value }]) => !lost.has(folderOf(value)));
    }),
  );
}

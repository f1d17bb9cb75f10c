import { type Content, textOf } from "../../core/content";
import { formatOf } from "../../core/formats/parse";
import { conflictSides, findConflict, isConflictMarker } from "../../core/text/conflicts";
import { isText, sameLines } from "../compare/equivalence";
import { logicalLines, withoutLineEnd } from "../compare/lines";
import type { FileAtSide, FileHistory } from "../history/file-history";

/** A file that holds nothing but what the sides of a merge had. */
export interface Merge {
  /** The sides on which it was edited by hand. With none, all of it was rendered. */
  readonly edited: readonly FileAtSide[];
}

/** Without the common ancestor that a conflict may quote. In JSON a line gains or loses its comma when its neighbour changes. */
function linesOf(path: string, content: Content | undefined): Set<string> {
  const text = textOf(content);
  const lines = (holdsConflict(content) ? conflictSides(text) : [text])
    .flatMap((side) => logicalLines(path, side))
    .filter((line) => !isConflictMarker(line));
  return new Set(
    lines
      .map((line) => (formatOf(path) ? withoutLineEnd(line).trim().replace(/,$/, "") : line.trimEnd()))
      .filter(Boolean),
  );
}

export function holdsConflict(committed: Content | undefined): boolean {
  return committed !== undefined && isText(committed) && findConflict(textOf(committed), "anywhere") !== undefined;
}

/** Whether two neighbouring lines stand in an order that no version gives them. */
function isReordered(held: ReadonlySet<string>, versions: readonly ReadonlySet<string>[]): boolean {
  const places = versions.map((lines) => new Map(Array.from(lines, (line, index) => [line, index])));
  return [...held].some((line, index, all) => {
    const orders = places.flatMap((place) => {
      const [before, own] = [place.get(all[index - 1] ?? ""), place.get(line)];
      return before === undefined || own === undefined ? [] : [before < own];
    });
    return orders.length > 0 && !orders.includes(true);
  });
}

/** Nothing if no merge made the file, or if someone has typed in it or taken lines out since. */
export function mergeOf(
  { path, committed, sides, renders }: FileHistory,
  expected: Content | undefined,
): Merge | undefined {
  if (!committed) return sides.some((side) => side.wasInSync && !side.committed) ? { edited: [] } : undefined;
  if (sides.some(({ explainsCurrent }) => explainsCurrent)) return { edited: [] };
  const present = sides.filter((side) => side.committed && isText(side.committed));
  if (present.length === 0 || !isText(committed) || !isText(expected)) return undefined;

  const [held, rendered] = [linesOf(path, committed), linesOf(path, expected)];
  const lines = new Map(present.map((side) => [side, linesOf(path, side.committed)]));
  if (!formatOf(path) && !holdsConflict(committed) && isReordered(held, [rendered, ...lines.values()]))
    return undefined;
  const has = (line: string) => (side: FileAtSide) => lines.get(side)?.has(line);
  const isMadeOf = (some: readonly FileAtSide[]): boolean =>
    [...held].every((line) => rendered.has(line) || some.some(has(line))) &&
    [...rendered].every((line) => held.has(line) || !some.every(has(line)));
  const wasRendered = ({ wasInSync, committed: then }: FileAtSide): boolean =>
    wasInSync || renders.some((older) => older.rendered && then && sameLines(path, older.rendered, then));
  // Any stash may be an old one, so it counts only if it is seen in the file.
  const isSeen = (side: FileAtSide): boolean =>
    !side.isStash ||
    holdsConflict(committed) ||
    [...held].some((line) => has(line)(side) && !present.some((other) => !other.isStash && has(line)(other)));
  const involved = present.filter(isSeen);
  if (involved.length < 2) return undefined;

  const [clean, edited] = [involved.filter(wasRendered), involved.filter((side) => !wasRendered(side))];
  const inCommits = edited.filter(({ isStash }) => !isStash);
  const choices = [inCommits, ...edited.filter(({ isStash }) => isStash).map((stash) => [...inCommits, stash])];
  const found = choices.find((some) => isMadeOf([...clean, ...some]));
  return found && { edited: found };
}

import { lazy } from "../../core/lazy";
import type { Origin } from "../../core/text/origin";
import type { Piece, Traced } from "../../core/text/traced";
import type { Judges } from "../kinds/kind";
import type { Mention } from "../names/name";
import { variableOf } from "./edit";

/** The same for all the outputs that have a mention from one place in a source. */
export function placeOf({ kind, source, origin }: Mention): string {
  return JSON.stringify([kind, source, origin.start]);
}

const keyOf = (origin: Origin | undefined): string => `${origin?.start} ${origin?.source.path}`;

/** The definitions of the variables that are also used outside those mentions. */
function variablesBeyond(mentions: readonly Mention[], outputs: readonly Traced[]): Set<string> {
  const own = new Set(mentions.flatMap(({ name }) => name.written.pieces.map(({ origin }) => keyOf(origin))));
  const isOther = ({ via, origin }: Piece): boolean => via !== undefined && !own.has(keyOf(origin));
  const others = outputs.flatMap(({ pieces }) => pieces.filter(isOther));
  return new Set(others.flatMap(({ via = [] }) => via.filter(({ kind }) => kind === "variable").map(keyOf)));
}

/**
 * Tells whether the text of a stale mention also serves where it is not stale: in an output for another folder, or as a
 * variable that is used for more. A rewrite would change that too.
 */
export function sharingTest(
  all: readonly Mention[],
  stale: readonly Mention[],
  judges: Judges,
  outputs: () => readonly Traced[],
): (mention: Mention) => boolean {
  const [known, places] = [new Set(stale), new Set(stale.map(placeOf))];
  const resolves = (mention: Mention): boolean =>
    [...judges].some(([{ id }, judge]) => id === mention.kind && judge.targetOf(mention) !== undefined);
  const resolving = lazy(
    () => new Set(all.filter((each) => !known.has(each) && places.has(placeOf(each)) && resolves(each)).map(placeOf)),
  );
  const variables = lazy(() => variablesBeyond(stale, outputs()));
  return (mention) => {
    const variable = variableOf(mention.name);
    return resolving().has(placeOf(mention)) || (variable !== undefined && variables().has(keyOf(variable)));
  };
}

import { composed, folderOf, isWithin } from "../../../core/paths";
import type { SearchedRepository, Step } from "../../repository";
import { theOnly } from "../kind";
import { type Arrivals, arrivalsIn } from "./arrivals";
import { type Departure, Trails } from "./follow";
import type { LostPath, LostPaths } from "./lost-paths";

/** Of a folder that was emptied bit by bit, this many steps are looked at. */
const MOST_STEPS = 20;
/** Of a folder that moved, this many files are followed further. */
const MOST_FOLLOWED = 50;

export function stepsOf({ removals, isFolder }: LostPath): Step[] {
  const steps = [...removals.keys()];
  const own = steps.filter(({ isSummary }) => !isSummary);
  return (own.length > 0 ? own : steps).slice(0, isFolder ? MOST_STEPS : 1);
}

/** Where a folder would be, if it had gone along with one of its files. */
function placeOf(folder: string, file: string, to: string): string | undefined {
  const inner = composed(file).slice(folder.length);
  return to.endsWith(inner) ? to.slice(0, -inner.length) : folderOf(inner) === "" ? folderOf(to) : undefined;
}

/** The one place that all of a folder's files went to when they left it. */
function firstPlace(lost: LostPath, arrivals: (step: Step) => Arrivals): string | undefined {
  const steps = stepsOf(lost);
  const moves = steps.flatMap((step) =>
    (lost.removals.get(step) ?? []).map((file) => ({ step, file, to: arrivals(step).destination(file) })),
  );
  const place = theOnly(
    moves.flatMap(({ file, to }) =>
      to === undefined || isWithin(lost.path, to) ? [] : [placeOf(lost.path, file, to)],
    ),
  );
  const [last] = steps;
  if (!place || !last) return undefined;
  // The last file of a folder that was emptied does not take the folder along.
  if (moves.filter(({ step, to }) => step === last || to !== undefined).length * 2 <= moves.length) return undefined;
  // A file that changed too much on the way is no rename to git.
  const hasMoved = ({ step, file, to }: (typeof moves)[number]): boolean =>
    step !== last || to !== undefined || arrivals(last).files.has(place + composed(file).slice(lost.path.length));
  return moves.every(hasMoved) ? place : undefined;
}

/** It is still in its first place if most of its files are, and else where all of them are. */
function lastPlace(
  folder: string,
  first: string | undefined,
  ends: readonly (readonly [file: string, to: string])[],
): string | undefined {
  const places = ends.map(([file, to]) => placeOf(folder, file, to));
  const stayed = ends.filter(([, to]) => first !== undefined && isWithin(first, to));
  return theOnly(places) ?? (stayed.length * 2 > ends.length ? first : undefined);
}

function departuresOf(lost: LostPath, around: LostPath, place: string | undefined): Departure[] {
  const [step] = stepsOf(lost);
  const withFolder = (path: string): string | undefined =>
    around.isFolder ? place?.concat(composed(path).slice(around.path.length)) : undefined;
  return step
    ? (lost.removals.get(step) ?? [])
        .slice(0, MOST_FOLLOWED)
        .map((path) => ({ path, step, withFolder: withFolder(path) }))
    : [];
}

/** Where each of the lost paths, and each lost folder around one, is now, if there is exactly one such place. */
export function destinationsOf(
  repository: SearchedRepository,
  paths: LostPaths,
  wanted: Iterable<LostPath>,
): Map<LostPath, string> {
  const all = [...new Set([...wanted].flatMap((lost) => [lost, paths.outermost(lost)]))];
  const arrivals = arrivalsIn(repository, all.flatMap(stepsOf));
  const firsts = new Map(all.map((lost) => [lost, lost.isFolder ? firstPlace(lost, arrivals) : lost.path]));
  const moved = all.flatMap((lost) => {
    const around = paths.outermost(lost);
    return (firsts.get(lost) ?? firsts.get(around)) === undefined
      ? []
      : [{ lost, departures: departuresOf(lost, around, firsts.get(around)) }];
  });
  const ends = new Trails(repository).stillThere(moved.flatMap(({ departures }) => departures));
  return new Map(
    moved.flatMap(({ lost, departures }) => {
      const there = departures.flatMap((each) => {
        const to = ends.get(each);
        return to !== undefined && paths.has(to) ? [[each.path, to] as const] : [];
      });
      const to = lost.isFolder ? lastPlace(lost.path, firsts.get(lost), there) : there[0]?.[1];
      return to && paths.has(to) ? [[lost, to]] : [];
    }),
  );
}

/** Tells whether these steps took different files from one path, so that a name could mean either. */
export function reuseTest(
  repository: SearchedRepository,
  wanted: Iterable<LostPath>,
): (lost: LostPath, steps: readonly Step[]) => boolean {
  const departures = new Map(
    Array.from(new Set(wanted), (lost) => {
      const own = lost.isFolder ? [] : [...lost.removals].filter(([{ isSummary }]) => !isSummary).slice(0, MOST_STEPS);
      return [lost, own.length < 2 ? [] : own.map(([step, [path = ""]]) => ({ step, path }))];
    }),
  );
  const ends = new Trails(repository).stillThere([...departures.values()].flat());
  return (lost, steps) =>
    new Set(
      departures
        .get(lost)
        ?.filter(({ step }) => steps.includes(step))
        .map((each) => ends.get(each)),
    ).size > 1;
}

import { groupBy } from "../../../core/lazy";
import { composed, folderOf, isWithin, nameOf } from "../../../core/paths";
import { commonEnds } from "../../../core/text/diff";
import type { LostPath, LostPaths } from "./lost-paths";
import type { SearchedRepository, Step, TouchedFile } from "../../repository";

/** How many renames in a row are followed. Each round starts git again. */
const MOST_ROUNDS = 4;
/** Of a folder that was emptied bit by bit, this many steps are looked at. */
const MOST_STEPS = 20;
/** Git pairs any two empty files. */
const EMPTY_BLOB = /^(?:e69de29bb2d1|473a0f4c3be8)/;

/** What one step renamed and added. */
class Arrivals {
  private readonly renames: ReadonlyMap<string, TouchedFile>;
  private readonly byContent: ReadonlyMap<string, readonly TouchedFile[]>;
  readonly paths: ReadonlySet<string>;

  constructor(files: readonly TouchedFile[]) {
    this.renames = new Map(files.filter(({ to }) => to !== undefined).map((file) => [file.path, file]));
    this.byContent = groupBy(files, ({ newId }) => newId);
    this.paths = new Set(files.map(({ path, to }) => to ?? path));
  }

  /** Nothing if the file has no successor, or several that are equally good. */
  destination(path: string): string | undefined {
    const { to, oldId = "" } = this.renames.get(path) ?? {};
    const copies = (this.byContent.get(oldId) ?? []).map((file) => file.to ?? file.path);
    if (EMPTY_BLOB.test(oldId)) return undefined;
    if (copies.length < 2) return to;
    const nearness = (copy: string): number =>
      commonEnds(copy.split("/"), path.split("/"))[0] + (nameOf(copy) === nameOf(path) ? 100 : 0);
    const byNearness = groupBy(copies, nearness);
    const [nearest, rival] = byNearness.get(Math.max(...byNearness.keys())) ?? [];
    return rival === undefined ? nearest : undefined;
  }
}

function stepsOf({ removals, isFolder }: LostPath): Step[] {
  const steps = [...removals.keys()];
  const own = steps.filter(({ isSummary }) => !isSummary);
  return (own.length > 0 ? own : steps).slice(0, isFolder ? MOST_STEPS : 1);
}

/** The one place that all of a folder's files went to. */
function folderDestination(lost: LostPath, arrivals: ReadonlyMap<Step, Arrivals>): string | undefined {
  const places = new Set<string | undefined>();
  const inner = (file: string): string => composed(file).slice(lost.path.length);
  const steps = stepsOf(lost);
  for (const step of steps) {
    for (const file of lost.removals.get(step) ?? []) {
      const to = arrivals.get(step)?.destination(file);
      if (to !== undefined && !isWithin(lost.path, to))
        places.add(
          to.endsWith(inner(file))
            ? to.slice(0, -inner(file).length)
            : folderOf(inner(file)) === ""
              ? folderOf(to)
              : undefined,
        );
    }
  }
  const [[place], [last]] = [[...places], steps];
  if (places.size !== 1 || !place || !last) return undefined;
  const fates = steps.flatMap((step) =>
    (lost.removals.get(step) ?? []).map((file) => step === last || arrivals.get(step)?.destination(file) !== undefined),
  );
  // The last file of a folder that was emptied does not take the folder along.
  if (fates.filter(Boolean).length * 2 <= fates.length) return undefined;
  const arrived = arrivals.get(last);
  // A file that changed too much on the way is no rename to git.
  const hasMoved = (file: string): boolean =>
    arrived?.destination(file) !== undefined || (arrived?.paths.has(place + inner(file)) ?? false);
  return lost.removals.get(last)?.every(hasMoved) ? place : undefined;
}

/** Where each of the lost paths is now, if there is exactly one such place. */
export function destinationsOf(
  repository: SearchedRepository,
  paths: LostPaths,
  wanted: Iterable<LostPath>,
): Map<LostPath, string> {
  const found = new Map<LostPath, string>();
  const arrivals = new Map<Step, Arrivals>();
  let open = [...new Set(wanted)].map((first) => ({ first, lost: first }));
  for (let round = 0; round < MOST_ROUNDS && open.length > 0; round++) {
    const steps = new Set(open.flatMap(({ lost }) => stepsOf(lost)).filter((step) => !arrivals.has(step)));
    for (const [step, files] of repository.arrivals([...steps])) arrivals.set(step, new Arrivals(files));
    open = open.flatMap(({ first, lost }) => {
      const [step] = stepsOf(lost);
      const to = lost.isFolder
        ? folderDestination(lost, arrivals)
        : step && arrivals.get(step)?.destination(lost.removals.get(step)?.[0] ?? "");
      if (to !== undefined && paths.has(to)) found.set(first, to);
      const next = to === undefined ? undefined : paths.at(to);
      return next ? [{ first, lost: next }] : [];
    });
  }
  return found;
}

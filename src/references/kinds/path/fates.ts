import type { StaleReference } from "../../../core/findings/reference";
import { groupBy } from "../../../core/lazy";
import { composed, isWithin } from "../../../core/paths";
import { commonEnds } from "../../../core/text/diff";
import type { Name } from "../../names/name";
import type { SearchedRepository } from "../../repository";
import type { Fate, Suspect } from "../kind";
import type { PathLoss } from "./losses";
import type { LostPath, LostPaths } from "./lost-paths";
import { destinationsOf } from "./moves";
import { respell } from "./respell";

interface Knowledge {
  readonly paths: LostPaths;
  readonly destinations: ReadonlyMap<LostPath, string>;
}

/** A file that git cannot follow by itself, such as an empty one, goes with its folder. */
function destinationOf(lost: LostPath, { paths, destinations }: Knowledge): string | undefined {
  const around = paths.outermost(lost);
  const withFolder = destinations.get(around)?.concat(lost.path.slice(around.path.length));
  return destinations.get(lost) ?? (withFolder !== undefined && paths.has(withFolder) ? withFolder : undefined);
}

function replacementFor(name: Name, loss: PathLoss, known: Knowledge): string | undefined {
  const { match } = loss;
  const to = destinationOf(match.lost, known);
  if (to === undefined) return undefined;
  if (match.named === match.lost.path) return respell(name, match, to);
  if (match.lost.isLink) return respell(name, match, to + match.named.slice(match.lost.path.length));
  // Through a link to a folder, the new path is spelt through that link too, if it lies below it.
  const [, shared] = commonEnds(match.named.split("/"), match.lost.path.split("/"));
  const [link = "", real = ""] = [match.named, match.lost.path].map((path) =>
    path.split("/").slice(0, -shared).join("/"),
  );
  return respell(name, match, shared > 0 && real !== "" && isWithin(real, to) ? link + to.slice(real.length) : to);
}

function goneIn(loss: PathLoss, known: Knowledge): StaleReference["gone"] {
  const { lost } = loss.match;
  const [around, to] = [known.paths.outermost(lost), destinationOf(lost, known)];
  const movedTo = known.destinations.get(around);
  const sharesFate = movedTo === undefined ? to === undefined : to !== undefined && isWithin(movedTo, to);
  // A folder that held only this file says nothing more.
  const cause =
    sharesFate && [...around.removals.values()].flat().length > (lost.isFolder ? 0 : lost.removals.size)
      ? around
      : lost;
  const successor = cause === lost ? to : movedTo;
  const file = lost.removals.get(loss.step)?.[0] ?? lost.path;
  return {
    name: cause.path,
    noun: cause.isFolder ? "folder" : undefined,
    isPath: true,
    successor,
    file: { path: to === undefined ? file : to + composed(file).slice(lost.path.length) },
  };
}

function fateOf({ mention: { name }, losses }: Suspect<PathLoss>, known: Knowledge): Fate {
  const [first] = losses;
  // A file that moved twice was lost from two places, and is spelt from the nearer one.
  const byDestination = groupBy(
    losses.filter(({ step }) => step.isSummary === first.step.isSummary),
    (loss) => destinationOf(loss.match.lost, known) ?? loss,
  );
  const spellings = [...byDestination.values()]
    .flatMap((same) => same.slice(0, 1))
    .map((loss) => replacementFor(name, loss, known));
  // Exact matches are one file and its generated copies, of which git may follow only some.
  const areCopies = losses.every(({ match }) => match.from !== undefined);
  const [replacement, ...rivals] = new Set(areCopies ? spellings.filter(Boolean) : spellings);
  return { replacement: rivals.length === 0 ? replacement : undefined, gone: goneIn(first, known) };
}

export function fatesOf(
  repository: SearchedRepository,
  paths: LostPaths,
  suspects: readonly Suspect<PathLoss>[],
): Fate[] {
  const lost = suspects.flatMap(({ losses }) => losses.map(({ match }) => match.lost));
  const destinations = destinationsOf(repository, paths, [...lost, ...lost.map((each) => paths.outermost(each))]);
  return suspects.map((suspect) => fateOf(suspect, { paths, destinations }));
}

import type { StaleReference } from "../../../core/findings/reference";
import { groupBy } from "../../../core/lazy";
import { ancestorsOf, composed, folderOf, isWithin, joinPath, normalisePath, relativePath } from "../../../core/paths";
import { commonEnds } from "../../../core/text/diff";
import { wordsIn } from "../../names/block";
import { isUnderAny } from "../../context/lead-in";
import type { Mention } from "../../names/name";
import type { SearchedRepository, Step } from "../../repository";
import { type Fate, type Suspect, theOnly } from "../kind";
import { isRetirement, mergedAmong, mistakenAmong } from "./doubts";
import type { PathLoss } from "./losses";
import type { FormerMatch, LostPath, LostPaths } from "./lost-paths";
import { destinationsOf, reuseTest } from "./moves";
import { hasFixedStart, type PathName } from "./read";
import { respell } from "./respell";

const MOVED_AWAY = { lead: "An agent file moved away from ", lost: "", subject: "it by the old relative path" };

interface Knowledge {
  readonly paths: LostPaths;
  readonly destinations: ReadonlyMap<LostPath, string>;
  /** Files that git may have paired wrongly, and folders that were merged. */
  readonly reshaped: ReadonlySet<LostPath>;
  /** Those that several files had in turn, which are now in different places. */
  readonly isReused: (lost: LostPath, steps: readonly Step[]) => boolean;
}

/** What a link led to before its own file moved may be there still. */
function destinationOf(lost: LostPath, { paths, destinations }: Knowledge): string | undefined {
  return paths.has(lost.path) ? lost.path : destinations.get(lost);
}

/** A file that lies beside a source is, to the tool, its copy beside the output. */
function asGenerated({ file, source }: Mention, { from }: FormerMatch, path: string, paths: LostPaths): string {
  const outputs = ancestorsOf(file);
  const start = from === undefined || outputs.includes(from) ? undefined : outputs[ancestorsOf(source).indexOf(from)];
  const copy = start === undefined ? path : normalisePath(joinPath(start, relativePath(from ?? "", path)));
  return paths.has(copy) ? copy : path;
}

function rewriteFor(mention: Mention<PathName>, { match }: PathLoss, known: Knowledge): Fate["rewrite"] {
  const to = destinationOf(match.lost, known);
  const spelt = (path: string): Fate["rewrite"] => {
    const text = respell(mention, match, path);
    return text === undefined
      ? undefined
      : { text, target: known.paths.real(asGenerated(mention, match, path, known.paths)) };
  };
  if (to === undefined) return undefined;
  if (match.named === match.lost.path) return spelt(to);
  if (match.lost.isLink) return spelt(to + match.named.slice(match.lost.path.length));
  // Through a link to a folder, the new path is spelt through that link too, if it lies below it.
  const [, shared] = commonEnds(match.named.split("/"), match.lost.path.split("/"));
  const [link = "", real = ""] = [match.named, match.lost.path].map((path) =>
    path.split("/").slice(0, -shared).join("/"),
  );
  const through = link + to.slice(real.length);
  return spelt(shared > 0 && real !== "" && isWithin(real, to) && known.paths.real(through) === to ? through : to);
}

function goneIn({ source }: Mention, loss: PathLoss, known: Knowledge): StaleReference["gone"] {
  const { lost } = loss.match;
  if (loss.isOwnMove && known.paths.has(lost.path))
    return {
      name: lost.path,
      noun: undefined,
      isPath: true,
      successor: undefined,
      file: { path: source },
      wording: MOVED_AWAY,
    };
  const [around, to] = [known.paths.outermost(lost), destinationOf(lost, known)];
  const movedTo = known.destinations.get(around);
  const sharesFate = movedTo === undefined ? to === undefined : to !== undefined && isWithin(movedTo, to);
  // A folder that held only this file says nothing more.
  const removed = [...around.removals.values()].reduce((count, files) => count + files.length, 0);
  const cause = sharesFate && removed > (lost.isFolder ? 0 : lost.removals.size) ? around : lost;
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

/** Whether the words around it name another folder that has such a path too, or had. */
function mayBeOfOther({ mention, losses }: Suspect<PathName, PathLoss>, paths: LostPaths): boolean {
  if (hasFixedStart(mention) || mention.name.place?.folders.some(Boolean)) return false;
  const length = normalisePath(mention.name.value).length + 1;
  const own = new Set(["", ...losses.map(({ match }) => match.lost.path.slice(0, -length))]);
  const others = paths.startsOf(mention.name).filter((start) => !own.has(start));
  return isUnderAny(mention, others);
}

function fateOf({ mention, losses }: Suspect<PathName, PathLoss>, known: Knowledge): Fate {
  const [first] = losses;
  // A file that moved twice was lost from two places, and is spelt from the nearer one.
  const byDestination = groupBy(
    losses.filter(({ step }) => step.isSummary === first.step.isSummary),
    (loss) => destinationOf(loss.match.lost, known) ?? loss,
  );
  const spellings = [...byDestination.values()]
    .flatMap((same) => same.slice(0, 1))
    .map((loss) => rewriteFor(mention, loss, known));
  // In a generated file, exact matches are one file and its generated copies, of which git may follow only some.
  const areCopies = mention.file !== mention.source && losses.every(({ match }) => match.from !== undefined);
  const rivals = areCopies ? spellings.filter(Boolean) : spellings;
  const isSure = losses.every(({ match: { lost }, used = [] }) => {
    const stepsFor = (each: LostPath): Step[] =>
      each === lost
        ? losses.filter(({ match }) => match.lost === lost).map(({ step }) => step)
        : [...each.removals.keys()];
    const wentAlong = (each: LostPath): boolean =>
      destinationOf(each, known) === destinationOf(lost, known)?.concat(each.path.slice(lost.path.length));
    return [lost, ...used].every((each) => !known.isReused(each, stepsFor(each))) && used.every(wentAlong);
  });
  const isOne = isSure && !mayBeOfOther({ mention, losses }, known.paths);
  const replacement = isOne ? theOnly(rivals.map((each) => each?.text)) : undefined;
  const { isEntered, block } = mention.name;
  const isClimbedFrom = isEntered === true && block !== undefined && wordsIn(block).climbs;
  // A link may well lead into an archive.
  const isDoubtful = ({ match: { lost } }: PathLoss): boolean =>
    known.reshaped.has(lost) ||
    (mention.style !== "link" && isRetirement(lost.path, destinationOf(lost, known) ?? "")) ||
    (isClimbedFrom && folderOf(lost.path) !== folderOf(destinationOf(lost, known) ?? ""));
  const isWritable = replacement !== undefined && !losses.some(isDoubtful);
  return { replacement, rewrite: isWritable ? rivals[0] : undefined, gone: goneIn(mention, first, known) };
}

export function fatesOf(
  repository: SearchedRepository,
  paths: LostPaths,
  suspects: readonly Suspect<PathName, PathLoss>[],
): Fate[] {
  const lost = suspects.flatMap(({ losses }) => losses.flatMap(({ match, used = [] }) => [match.lost, ...used]));
  const destinations = destinationsOf(repository, paths, lost);
  const isReused = reuseTest(repository, lost);
  const reshaped = new Set([
    ...mistakenAmong(repository, [...destinations.keys()]),
    ...mergedAmong(repository, destinations),
  ]);
  return suspects.map((suspect) => fateOf(suspect, { paths, destinations, reshaped, isReused }));
}

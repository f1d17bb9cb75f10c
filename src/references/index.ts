import { attempt, type Reporter } from "../core/diagnostic";
import { groupBy } from "../core/lazy";
import type { StaleReference } from "../core/report";
import { formatLocation, locationOf, type Origin, type SourceEdit } from "../core/text/origin";
import { describeSuspect } from "./describe";
import { EarlierLines, namingLine } from "./earlier-lines";
import { type FormerMatch, LostPaths } from "./lost-paths";
import { LostTasks } from "./lost-tasks";
import { mentionsIn } from "./mentions";
import { destinationsOf } from "./moves";
import type { AgentFile, SearchedRepository, Step } from "./repository";
import { sieveFor } from "./sieve";
import { type Loss, type Suspect, suspectsAmong } from "./suspects";

const MOST_NEIGHBOURS = 20;

export interface ReferenceSearch {
  readonly repository: SearchedRepository;
  /** Asked for only if history has lost something. */
  readonly agentFiles: () => readonly AgentFile[];
  /** A source's path from the repository's top. */
  readonly inRoot: (path: string) => string;
  /** Whether the settings say that this text is never stale. */
  readonly isExempt: (text: string) => boolean;
  /** Told of a file that is over a limit. */
  readonly report: Reporter;
}

/** A stale reference. The paths of `gone` start at the repository's top. */
export interface FoundReference extends Pick<StaleReference, "kind" | "text" | "replacement" | "removedIn" | "gone"> {
  readonly origin: Origin;
  /** What writes the replacement into the source. None if that cannot be done. */
  readonly edits: readonly SourceEdit[];
}

/**
 * A reference is stale if it resolved at an earlier revision at which the same line already stood, and resolves no longer.
 *
 * 1. List what history has lost. Nearly every change loses nothing, and ends here.
 * 2. Read the names in those agent files that may mention any of it.
 * 3. Keep the names that stood for something lost, and resolve to nothing else.
 * 4. Keep those whose line stood just before the loss.
 * 5. Ask where the lost things went.
 */
export function findStaleReferences({
  repository,
  agentFiles,
  inRoot,
  isExempt,
  report,
}: ReferenceSearch): FoundReference[] {
  const [paths, tasks] = [new LostPaths(repository), new LostTasks(repository)];
  if (paths.all().length + tasks.names().length === 0) return [];

  const mayHold = sieveFor(paths, tasks, repository.links());
  const mentions = agentFiles()
    .flatMap((file) => attempt(report, () => mentionsIn(file, mayHold, inRoot)) ?? [])
    .filter(({ name }) => !name.excuse && !isExempt(name.value));
  const stale = confirmed(repository, suspectsAmong(repository, mentions, paths, tasks), inRoot);

  const matches = stale.flatMap(({ losses }) => losses.flatMap((loss) => ("match" in loss ? [loss.match.lost] : [])));
  const destinations = destinationsOf(repository, paths, [...matches, ...matches.map((lost) => paths.outermost(lost))]);
  return oncePerLine(stale.flatMap((suspect) => describeSuspect(suspect, { paths, tasks, destinations }) ?? []));
}

/** The suspects whose line stood before a loss, each with only such losses. */
function confirmed(
  repository: SearchedRepository,
  suspects: readonly Suspect[],
  inRoot: ReferenceSearch["inRoot"],
): Suspect[] {
  if (suspects.length === 0) return [];
  const filesOf = ({ mention }: Suspect): string[] => [...new Set([inRoot(mention.origin.source.path), mention.file])];
  // A line that went with its target, and came back later, was written after the removal.
  const around = ({ before, commit }: Step): string[] => (commit === undefined ? [before] : [before, commit]);
  const linkOf = (loss: Loss): FormerMatch | undefined =>
    "match" in loss && loss.match.lost.isLink && loss.match.named !== loss.match.lost.path ? loss.match : undefined;
  const earlier = new EarlierLines(
    repository,
    suspects.flatMap((suspect) =>
      suspect.losses.flatMap(({ step }) =>
        around(step).flatMap((commit) => filesOf(suspect).map((path) => [commit, path] as const)),
      ),
    ),
    suspects.flatMap(({ losses }) => losses.flatMap((loss) => linkOf(loss)?.lost.path ?? [])),
  );
  return suspects.map((suspect) => {
    const { origin, neighbours } = suspect.mention;
    const lines = [
      [],
      neighbours
        .slice(0, MOST_NEIGHBOURS)
        .filter(({ name }) => !name.isPlainWord)
        .map((other) => other.origin),
    ].map((others) => namingLine(filesOf(suspect), origin, others));
    const holds = (loss: Loss): boolean => {
      const link = linkOf(loss);
      return (
        around(loss.step).every((commit) => lines.some((line) => earlier.stood(line, commit))) &&
        (!link || earlier.existed(link.named, loss.step.before))
      );
    };
    return { ...suspect, losses: suspect.losses.filter(holds) };
  });
}

/** One source line feeds several outputs, and a link may name its target twice. */
function oncePerLine(found: readonly FoundReference[]): FoundReference[] {
  const atOnePlace = groupBy(found, ({ kind, origin }) => `${kind} ${origin.source.path} ${origin.start}`);
  const places = [...atOnePlace.values()].flatMap((same) => same.slice(0, 1));
  const byLine = groupBy(places, ({ kind, text, origin }) => `${kind} ${formatLocation(locationOf(origin))} ${text}`);
  return [...byLine.values()].flatMap((same) =>
    same.slice(0, 1).map((first) => ({ ...first, edits: same.flatMap(({ edits }) => edits) })),
  );
}

import { climbsOut, folderOf, isWithin, joinPath, normalisePath } from "../../../core/paths";
import type { Mention } from "../../names/name";
import { isPage } from "../../pages";
import type { SearchedRepository, Step } from "../../repository";
import { arrivalsIn } from "./arrivals";
import type { LostPaths } from "./lost-paths";

/** A step that moved an agent file, and the path that one of its links led to before. */
export interface OwnMove {
  readonly step: Step;
  readonly led: string;
}

const MOST_MOVES = 4;

/** The steps that may have moved an agent file to another folder. */
function stepsThatMovePages({ steps }: SearchedRepository): Step[] {
  return steps.filter(({ files }) => files.some(({ path, status }) => status === "D" && isPage(path)));
}

/** Tells whether one of some files may have come from another folder. */
export function moveTest(repository: SearchedRepository): (paths: () => readonly string[]) => boolean {
  const steps = stepsThatMovePages(repository);
  const added = new Set(
    steps.flatMap(({ files }) => files.filter(({ status }) => status === "A").map(({ path }) => path)),
  );
  const mayBeUntracked = steps.some(({ commit }) => commit === undefined);
  return (paths) =>
    steps.length > 0 && paths().some((path) => added.has(path) || (mayBeUntracked && !repository.isTracked(path)));
}

function leadsNowhere({ name, style, file, source }: Mention, paths: LostPaths): boolean {
  const isRelative = (style === "link" || style === "import") && !name.value.startsWith("/") && !name.place;
  return (
    isRelative && [file, source].every((path) => !paths.exists(normalisePath(joinPath(folderOf(path), name.value))))
  );
}

/** For each link or import that leads nowhere from its file's folder: the moves of that file, the newest first. */
export function ownMoves(
  repository: SearchedRepository,
  paths: LostPaths,
  mentions: readonly Mention[],
): Map<Mention, OwnMove[]> {
  const steps = stepsThatMovePages(repository);
  const broken = steps.length === 0 ? [] : mentions.filter((mention) => leadsNowhere(mention, paths));
  const earlier = new Map(broken.map(({ source }): [string, { step: Step; path: string }[]] => [source, []]));
  const adding = (path: string, after: Step | undefined): Step[] =>
    steps
      .slice(after ? steps.indexOf(after) + 1 : 0)
      // A file that git does not track yet is in no list of changes.
      .filter(
        (step) => step.commit === undefined || step.files.some((each) => each.status === "A" && each.path === path),
      );
  for (let round = 0; round < MOST_MOVES; round++) {
    const open = [...earlier].flatMap(([source, moves]) => {
      const path = moves.at(-1)?.path ?? source;
      return moves.length === round ? [{ moves, path, candidates: adding(path, moves.at(-1)?.step) }] : [];
    });
    const arrivals = arrivalsIn(
      repository,
      open.flatMap(({ candidates }) => candidates),
    );
    for (const { moves, path, candidates } of open) {
      const step = candidates.find((each) => arrivals(each).files.get(path)?.to === path);
      if (step) moves.push({ step, path: arrivals(step).files.get(path)?.path ?? path });
    }
  }
  return new Map(
    broken.map((mention) => [
      mention,
      (earlier.get(mention.source) ?? [])
        .filter(({ path }) => folderOf(path) !== folderOf(mention.source))
        .map(({ step, path }) => ({ step, led: normalisePath(joinPath(folderOf(path), mention.name.value)) }))
        .filter(({ led }) => !climbsOut(led) && !isWithin(led, mention.source)),
    ]),
  );
}

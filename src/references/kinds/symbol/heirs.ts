import { WordSet } from "../../names/word-set";
import { laterSteps, type SearchedRepository } from "../../repository";
import { currentBytes } from "../file-changes";
import { arrivalsIn } from "../path/arrivals";
import type { PresentCode } from "./code";
import { declarationsIn } from "./declarations";
import type { LostSymbol } from "./lost-symbols";
import { newNameIn } from "./rename";

/** Some steps, and the declarations that they dropped, by name. */
export interface SymbolHistory {
  readonly repository: SearchedRepository;
  readonly dropped: ReadonlyMap<string, readonly LostSymbol[]>;
}

const MOST_RENAMES = 4;
/** For this many steps, git is asked where a removed file went. */
const MOST_FOLLOWED = 10;
/** A word in more files than this is hardly new. */
const MOST_HOLDERS = 500;

/** The name that each got in its step, in its own file or in the one that this became. */
function newNames(
  repository: SearchedRepository,
  lost: readonly LostSymbol[],
): Map<LostSymbol, { name: string; path: string }> {
  const removed = lost.filter(({ after }) => !after());
  const arrivals = arrivalsIn(repository, [...new Set(removed.map(({ step }) => step))].slice(0, MOST_FOLLOWED));
  const moves = new Map(
    removed.map((each) => {
      const path = arrivals(each.step).destination(each.path);
      return [
        each,
        path === undefined ? undefined : { path, id: each.step.commit && arrivals(each.step).files.get(path)?.newId },
      ];
    }),
  );
  const read = repository.blobs([...moves.values()].flatMap((move) => move?.id ?? []));
  return new Map(
    lost.flatMap((each) => {
      const move = moves.get(each);
      const after = !move ? each.after() : move.id ? read(move.id) : currentBytes(repository, move.path);
      const isKept = after && move && declarationsIn(move.path, after).has(each.name);
      const name = isKept ? each.name : after && newNameIn(each.before, after, each.name, each.line());
      return name === undefined ? [] : [[each, { name, path: move?.path ?? each.path }]];
    }),
  );
}

/** Whether each name is there now, and was not before that loss. One that was is some other thing's. */
function areNew(
  repository: SearchedRepository,
  code: PresentCode,
  heirs: readonly { readonly lost: LostSymbol; readonly name: string }[],
): boolean[] {
  code.lookFor(heirs.map(({ name }) => name));
  const holdersOf = (name: string): readonly string[] => code.filesWith(name).slice(0, MOST_HOLDERS);
  const idOf = repository.idsAt(
    [...new Set(heirs.map(({ lost }) => lost.step.before))],
    heirs.flatMap(({ name }) => holdersOf(name)),
  );
  const ids = heirs.map(({ lost, name }) => holdersOf(name).flatMap((path) => idOf(lost.step.before, path) ?? []));
  const read = repository.blobs(ids.flat());
  return heirs.map(({ lost, name }, at) => {
    const word = new WordSet([name]);
    const earlier = [lost.before, ...(ids[at] ?? []).map(read)];
    return code.has(name) && earlier.every((bytes) => bytes && word.in(bytes).size === 0);
  });
}

/** Today's names, followed commit by commit. */
export function heirsOf(
  { repository, dropped }: SymbolHistory,
  code: PresentCode,
  lost: readonly LostSymbol[],
): Map<LostSymbol, { name: string; path: string }> {
  const found: { lost: LostSymbol; name: string; path: string }[] = [];
  let open = lost.map((first) => ({ first, now: first }));
  for (let round = 0; round < MOST_RENAMES && open.length > 0; round++) {
    const names = newNames(
      repository,
      open.map(({ now }) => now),
    );
    open = open.flatMap(({ first, now }) => {
      const heir = names.get(now);
      const later = (heir && dropped.get(heir.name)?.filter(({ path }) => path === heir.path)) ?? [];
      const [next] = laterSteps(repository, now.step, later);
      if (heir && !next) found.push({ lost: first, ...heir });
      return next ? [{ first, now: next }] : [];
    });
  }
  const isNew = found.length > 0 ? areNew(repository, code, found) : [];
  return new Map(found.filter((_, at) => isNew[at]).map((heir) => [heir.lost, heir]));
}

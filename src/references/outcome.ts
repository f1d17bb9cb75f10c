import type { StaleReference } from "../core/findings/reference";
import { groupBy } from "../core/lazy";
import type { Level } from "../core/settings";
import { lineAt, type Origin, type SourceEdit } from "../core/text/origin";
import type { Confirmed } from "./confirm";
import { whereUsed } from "./folders";
import { type Fate, type Judges, theOnly } from "./kinds/kind";
import { mayBeBanned } from "./context/bans";
import { isBanned } from "./context/excuses";
import type { Mention } from "./names/name";
import type { ReferenceSearch } from "./repository";
import { rewriting } from "./rewrite/edit";
import { placeOf } from "./rewrite/shared";
import { isOutsideScaffold } from "./scaffolds";

/** A stale reference. The paths of `gone` start at the repository's top. */
export interface FoundReference extends Pick<StaleReference, "kind" | "text" | "replacement" | "removedIn" | "gone"> {
  readonly origin: Origin;
  /** Its own level, if the check's does not hold for it. */
  readonly level: Level | undefined;
  /** What writes the replacement into the source. None if that cannot be done. */
  readonly edits: readonly SourceEdit[];
}

/** `isSure`: it may be rewritten on its own account. */
type Stale = Confirmed & Fate & Pick<FoundReference, "level"> & { readonly isSure: boolean };

export function withFates(
  judges: Judges,
  stale: readonly Confirmed[],
  { levelOf, repository }: ReferenceSearch,
): Stale[] {
  return [...judges].flatMap(([{ id }, judge]) => {
    const own = stale.filter(({ mention }) => mention.kind === id);
    const fates = own.length === 0 ? [] : judge.fatesOf(own);
    return own.flatMap((each, at) => {
      const fate = fates[at];
      if (!fate || isOutsideScaffold(each.mention, fate, repository.tree)) return [];
      const level = each.isReworded ? "warn" : (levelOf(id) ?? (each.mention.name.isUncertain ? "warn" : undefined));
      const isSure = !each.isReworded && (levelOf(id) === "error" || !each.mention.name.isUncertain);
      // After a `cd` to who knows where, no spelling is sure to be right.
      const isPlaced = whereUsed(each.mention, repository) === "inside";
      // A ban on the old name may be there to send people to the new one.
      const isBan = isBanned(each.mention.name) || mayBeBanned(each.mention);
      const rewrite = isPlaced && !isBan ? fate.rewrite : undefined;
      return [{ ...each, ...fate, rewrite, level, isSure }];
    });
  });
}

/** A less certain mention is rewritten only along with a certain one of the same path. */
export function allowedRewrites(stale: readonly Stale[]): Map<Mention, NonNullable<Fate["rewrite"]>> {
  const keyOf = ({ mention, rewrite }: Stale): string =>
    JSON.stringify([mention.kind, mention.name.value, rewrite?.target]);
  const sure = new Set(stale.filter(({ isSure }) => isSure).map(keyOf));
  const isAllowed = (each: Stale): boolean =>
    each.isSure || (!each.isReworded && each.mention.kind === "path" && sure.has(keyOf(each)));
  return new Map(stale.flatMap((each) => (each.rewrite && isAllowed(each) ? [[each.mention, each.rewrite]] : [])));
}

/** The edit on which all the proved copies of one place agree. */
function agreedEdit(copies: readonly Stale[], proved: ReadonlySet<Mention>): SourceEdit | undefined {
  const edits = copies.flatMap(({ mention, rewrite }) =>
    rewrite && proved.has(mention) ? [rewriting(mention, rewrite.text)] : [],
  );
  return theOnly(edits.map((edit) => edit && `${edit.start} ${edit.text}`)) === undefined ? undefined : edits[0];
}

/** One source line feeds several outputs, each of which may spell it differently, and a link may name its target twice. */
export function oncePerLine(stale: readonly Stale[], proved: ReadonlySet<Mention>): FoundReference[] {
  const places = [...groupBy(stale, ({ mention }) => placeOf(mention)).values()];
  const keyOf = ([first]: readonly Stale[]): string | undefined => {
    const { kind, source, origin, name } = first?.mention ?? {};
    return origin && JSON.stringify([kind, source, lineAt(origin.source, origin.start), name?.value]);
  };
  return [...groupBy(places, keyOf).values()].flatMap((same) =>
    same
      .flat()
      .slice(0, 1)
      .map(({ mention, losses: [first], replacement, gone, level }) => {
        const edits = same.map((copies) => agreedEdit(copies, proved));
        const { kind, origin, name } = mention;
        const found = { kind, text: name.written.text, replacement, removedIn: first.step.commit, gone, origin, level };
        return { ...found, edits: edits.includes(undefined) ? [] : edits.flatMap((edit) => edit ?? []) };
      }),
  );
}

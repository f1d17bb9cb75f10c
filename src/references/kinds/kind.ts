import type { StaleReference } from "../../core/findings/reference";
import type { Mention, Name, Piece } from "../names/name";
import type { SearchedRepository, Step } from "../repository";

/** One way in which a name resolved, and the step that ended it. */
export interface Loss {
  readonly step: Step;
  /** Set if the name resolved only if `path` lay behind the link at `link`, just before that step. */
  readonly behindLink?: { readonly link: string; readonly path: string } | undefined;
}

/** A mention that resolves no longer, with how it did before. */
export interface Suspect<L extends Loss = Loss> {
  readonly mention: Mention;
  readonly losses: readonly [L, ...L[]];
}

/** What became of the thing that a suspect names. The paths of `gone` start at the repository's top. */
export interface Fate extends Pick<StaleReference, "replacement" | "gone"> {
  /** What to write in the name's place, if that is more than the replacement. */
  readonly rewritten?: string | undefined;
}

/** What one repository's history has lost, of one kind. */
export interface LostThings<L extends Loss = Loss> {
  /** A quick test for a text that may name any of it, so that most files are never parsed. */
  mayBeNamedIn(text: string): boolean;
  /** For each mention: how it resolved, the newest first, or nothing if it still does. */
  lossesOf(mentions: readonly Mention[]): (readonly L[])[];
  fatesOf(suspects: readonly Suspect<L>[]): Fate[];
}

/** One kind of thing that agent files name. When such a name is stale is decided in `../index.ts`, for all kinds alike. */
export interface ReferenceKind<L extends Loss = Loss> {
  readonly id: string;
  /** The names of this kind in one piece of an agent file. */
  read(piece: Piece): Omit<Name, "kind">[];
  /** Whether a change to this file, with git's letter for it, can break such a name. */
  isBrokenBy(path: string, status: string): boolean;
  /** For each mention: whether it is settled without history, since it resolves now or could never be reported. */
  areSettled(repository: SearchedRepository, mentions: readonly Mention[]): boolean[];
  /** Nothing if history has lost none, which is the usual case. */
  lostIn(repository: SearchedRepository): LostThings<L> | undefined;
}

/** How many losses of one name are tried. A commit comes before a merge that only sums it up. */
const MOST_LOSSES = 4;

export function newestLosses<L extends Loss>(all: readonly L[]): L[] {
  return [false, true].flatMap((isSummary) =>
    all.filter(({ step }) => step.isSummary === isSummary).slice(0, MOST_LOSSES),
  );
}

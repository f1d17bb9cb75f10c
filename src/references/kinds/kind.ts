import type { StaleReference } from "../../core/findings/reference";
import type { Mention, Name } from "../names/name";
import type { Piece } from "../names/piece";
import type { PresentRepository, SearchedRepository, Step } from "../repository";

/** One way in which a name resolved, and the step that ended it. */
export interface Loss {
  readonly step: Step;
  /** It counts only for a statement that is newer than all its other losses. */
  readonly isFallback?: boolean;
  /** Set if the name resolved only if `path` was there just before that step. `link` is a link on the way, or the path itself. */
  readonly needs?: { readonly link: string; readonly path: string } | undefined;
}

/** A mention that resolves no longer, with how it did before. */
export interface Suspect<N extends Name = Name, L extends Loss = Loss> {
  readonly mention: Mention<N>;
  readonly losses: readonly [L, ...L[]];
}

/** What became of the thing that a suspect names. The paths of `gone` start at the repository's top. */
export interface Fate extends Pick<StaleReference, "replacement" | "gone"> {
  /** What to write in the name's place, and what that then has to lead to. Nothing if it is left to people. */
  readonly rewrite?: { readonly text: string; readonly target: string } | undefined;
}

/** A quick test for a text that may name something lost, so that most files are never parsed. `paths` are its file and that file's sources. */
export type Sieve = (text: string, paths: () => readonly string[]) => boolean;

/** What one repository has and has lost, of one kind. It does no work until it is asked. */
export interface Judge<N extends Name = Name, L extends Loss = Loss> {
  /** Nothing if history has lost none, which is the usual case. `texts` gives what the sieve will be used on. */
  sieve(texts: () => readonly string[]): Sieve | undefined;
  /** A closer look at history than its sieve takes. That pays where it may save reading many agent files. */
  mayHaveLost?(): boolean;
  /** For each mention: how it resolved, the newest first, or nothing if it still does. */
  lossesOf(mentions: readonly Mention<N>[]): (readonly L[])[];
  fatesOf(suspects: readonly Suspect<N, L>[]): Fate[];
  /** The one thing that it leads to now. */
  targetOf(mention: Mention<N>): string | undefined;
  /** For each mention: whether it is settled without history, since it resolves now or could hardly be reported. */
  areSettled(mentions: readonly Mention<N>[]): boolean[];
}

/** One kind of thing that agent files name. When such a name is stale is decided in `../index.ts`, for all kinds alike. */
export interface ReferenceKind<N extends Name = Name, L extends Loss = Loss> {
  readonly id: string;
  /** Its findings are at most warnings, and are not rewritten, unless the settings say otherwise. */
  readonly isUncertain?: boolean;
  /** Too many changes can break it to keep them for all of history, so it is given those only since a base. */
  readonly needsBase?: boolean;
  /** The names of this kind in one piece of an agent file. */
  read(piece: Piece): N[];
  /** Whether a change to this file, with git's letter for it, can break such a name or show what took its place. */
  isBrokenBy(path: string, status: string): boolean;
  /** Work that its judge needs for a long history, and that can be done while git reads that. */
  lookAhead?(repository: PresentRepository, texts: () => readonly string[]): void;
  judge(repository: SearchedRepository): Judge<N, L>;
}

export type Judges = ReadonlyMap<ReferenceKind, Judge>;

/** How many losses of one name are tried. A commit comes before a merge that only sums it up. */
const MOST_LOSSES = 4;

export function newestLosses<L extends Loss>(all: readonly L[]): L[] {
  return [false, true].flatMap((isSummary) =>
    all.filter(({ step }) => step.isSummary === isSummary).slice(0, MOST_LOSSES),
  );
}

/** The value that all of them have, if there is just one. */
export function theOnly<T>(values: Iterable<T>): T | undefined {
  const [first, ...rivals] = new Set(values);
  return rivals.length === 0 ? first : undefined;
}

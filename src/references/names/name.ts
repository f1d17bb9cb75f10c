import type { Origin } from "../../core/text/origin";
import type { Traced } from "../../core/text/traced";

/** Something that an agent file names, such as a path or a package script. */
export interface Name {
  readonly kind: string;
  /** As it is written, without a trailing slash, line number or anchor. */
  readonly written: Traced;
  /** The same without a link's escapes. */
  readonly value: string;
  readonly style: "span" | "link" | "import" | "word";
  /** It follows a variable for the project's folder, so it cannot be the tail of some other path. */
  readonly isAnchored?: boolean | undefined;
  /** A plain word, which may just as well be an identifier. */
  readonly isPlainWord?: boolean | undefined;
  /** A package manager would run a dependency's program of this name, if there is no such script. */
  readonly mayBeProgram?: boolean | undefined;
  /** Set if it is run without `run`: whether a script of another name would need that. */
  readonly needsRun?: ((script: string) => boolean) | undefined;
  /** The folder that an earlier `cd` went to. */
  readonly folder?: string | undefined;
  /** Why the text does not claim that it exists. */
  readonly excuse?: Excuse | undefined;
}

export type Excuse = "created" | "example";

/** A part of an agent file in which a name may stand: a stretch of text, or one command as its words. */
export type Piece =
  | { readonly style: Name["style"]; readonly text: Traced }
  | { readonly style: "command"; readonly program: Traced; readonly args: readonly Traced[] };

/** A name, and where people wrote it. */
export interface Mention {
  readonly name: Name;
  readonly origin: Origin;
  /** The agent file, which may have been written by hand before it had that source. */
  readonly file: string;
  /** The folders that a path may start from, the nearest first. */
  readonly folders: readonly string[];
  /** All mentions on its line, itself included. */
  readonly neighbours: readonly Mention[];
}

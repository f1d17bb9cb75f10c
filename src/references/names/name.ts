import type { Origin } from "../../core/text/origin";
import type { Traced } from "../../core/text/traced";
import type { Piece, Setting } from "./piece";

/** Something that an agent file names, such as a path or a package script. What it does not say of its setting is its piece's. */
export interface Name extends Setting {
  /** As it is written, without a trailing slash, line number or anchor. */
  readonly written: Traced;
  /** What it stands for, without escapes. */
  readonly value: string;
  /** A plain word, which may just as well be something else. */
  readonly isPlainWord?: boolean | undefined;
  /** Its kind, or its way of being written, makes it less certain. */
  readonly isUncertain?: boolean | undefined;
  /** Why the name itself shows that it need not exist. */
  readonly excuse?: Excuse | undefined;
}

/**
 * A ban on a file or a task is still about it. One on a less certain name may well outlive the thing. `added` to
 * something else and `forbidden` to be made say nothing of the other lines that name it. What is `installed` comes
 * from outside the repository.
 */
export type Excuse = "created" | "added" | "forbidden" | "example" | "banned" | "installed";

/** A name, and where people wrote it. */
export interface Mention<N extends Name = Name> {
  readonly kind: string;
  readonly name: N;
  readonly style: Piece["style"];
  readonly origin: Origin;
  /** The file of its origin, from the repository's top. */
  readonly source: string;
  /** The agent file, which may have been written by hand before it had that source. */
  readonly file: string;
  /** The folders that it may be used from, the likeliest first. */
  readonly folders: readonly string[];
  /** Those of them that its command may have gone to. */
  readonly entered: readonly string[];
  /** All mentions on its line, itself included. */
  readonly neighbours: readonly Mention[];
  /** Whether the text does not claim that it exists. This reads the sentence, so ask it late. */
  isExcused(): boolean;
}

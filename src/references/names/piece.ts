import type { Traced } from "../../core/text/traced";

/** Where something is used from, if the agent file says so. */
export interface Place {
  /** A folder that the tool knows, and that the rest starts from. */
  readonly base?: "project" | "skill" | "plugin" | undefined;
  /** The ways to read the folder that a command went to, the likeliest first. None if we cannot tell where that is. */
  readonly folders: readonly string[];
}

/** A stretch of a page, whose sentence may excuse the names in it. */
export interface Passage {
  readonly page: string;
  readonly start: number;
  readonly end: number;
}

/** One script, server or drawn tree, of whose pieces each may depend on the others. */
export interface Block {
  readonly pieces: readonly Piece[];
}

export interface Setting {
  readonly place?: Place | undefined;
  readonly passage?: Passage | undefined;
  readonly block?: Block | undefined;
}

/** `word` is a value that a program takes for a path, and `output` one that it writes to. `glob` chooses the files for a rule, and `code` is a fence. */
export interface TextPiece extends Setting {
  readonly style: "span" | "link" | "import" | "word" | "output" | "glob" | "code";
  readonly text: Traced;
  /** Of a link. */
  readonly label?: Traced | undefined;
  /** Of a code span that is a link's whole label. */
  readonly link?: TextPiece | undefined;
}

export interface CommandPiece extends Setting {
  readonly style: "command";
  readonly program: Traced;
  readonly args: readonly Traced[];
  /** It goes to its place by an option, which `args` leaves out. */
  readonly hasFolderOption?: boolean;
}

/** One line of a drawn tree. */
export interface EntryPiece extends Setting {
  readonly style: "entry";
  readonly text: Traced;
  /** The entries above it, each with its slash. */
  readonly parent: string;
  readonly remark: string;
  /** Such a root may be only a label, like the repository's name. */
  readonly hasOneRoot: boolean;
}

/** The running text of a whole page. The three strings have the offsets of `text`. */
export interface ProsePiece extends Setting {
  readonly style: "prose";
  readonly text: Traced;
  readonly page: string;
  /** With blanks for fences, comments and the addresses of links. */
  readonly withSpans: string;
  /** With blanks for code spans too. */
  readonly words: string;
}

/** A part of an agent file in which a name may stand. */
export type Piece = TextPiece | CommandPiece | EntryPiece | ProsePiece;

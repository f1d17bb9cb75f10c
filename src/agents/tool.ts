import { folderOf, joinPath, nameOf } from "../core/paths";
import type { ImportSyntax } from "./imports";

/**
 * `mcp` is a file with servers, whatever else it holds. `skill-page` is Markdown that a skill brings along. A `page` is
 * read because something names it. `manifest` and `marketplace` describe plugins.
 */
export type Role =
  | "agent"
  | "skill"
  | "skill-page"
  | "command"
  | "instructions"
  | "rule"
  | "page"
  | "mcp"
  | "settings"
  | "manifest"
  | "marketplace";

/** A regular expression for paths, from the folder in which the tool is started, and what the tool takes them for. */
export type PlaceRow = readonly [pattern: string, role: Role];

/** The pages that a tool's settings add. */
export interface NamedPages {
  /** Globs, from the folder in which the tool is started. */
  readonly globs?: unknown;
  /** Names that it looks for in every folder. */
  readonly names?: unknown;
  /** A name that it prefers to those. */
  readonly unless?: string;
}

/** How a tool's settings declare hooks. */
export interface HookFormat {
  readonly events: readonly string[];
  /** `nested` has matchers, each with a list of handlers. `flat` has the handlers alone, and a `version`. */
  readonly shape: "nested" | "flat";
  /** The keys beside the events that are settings. */
  readonly otherKeys?: readonly string[];
  readonly setup?: HookSetup;
}

/** How our own hook is added to a tool. */
export interface HookSetup {
  readonly file: string;
  /** The start of a conversation, and the end of a turn. */
  readonly events: readonly [string, string];
  readonly handler: (command: string) => object;
  /** The keys that the file needs beside `hooks`. */
  readonly top?: object;
  /** The key with which that file turns all hooks off. */
  readonly offSwitch?: string;
  /** What the user has to know. */
  readonly note?: string;
}

/** What one coding tool reads from a repository. */
export interface ToolTable {
  readonly name: string;
  /** Its own places, for which lint judges a file. The first row that fits counts. */
  readonly places: readonly PlaceRow[];
  /** A regular expression for the other tools' places that it reads too. */
  readonly alsoReads?: string;
  /** The files of which any one, if it is there, keeps the tool from reading this one. */
  readonly rivalsOf?: (path: string) => readonly string[];
  /** Whether it loads all of a file when it starts at the top. `head` gives the frontmatter's text. */
  readonly loadsAtStart: (path: string, head: () => string) => boolean;
  /** `from` is a regular expression for the files in which it follows imports. */
  readonly imports?: { readonly syntax: ImportSyntax; readonly from: string };
  /** The key of a rule's frontmatter whose globs choose the files that it is loaded for. */
  readonly globKey?: string | undefined;
  /** It is known to start such a glob at the top, and nowhere below. */
  readonly startsGlobsAtTop?: boolean;
  readonly hooks?: HookFormat;
  readonly namedBy?: (settings: unknown) => NamedPages;
  /** Its own folders in which every file of `agents/`, `skills/` and their like matters to lint. */
  readonly folders: readonly string[];
  /** The keys of its settings that hold servers. */
  readonly serverKeys: readonly string[];
  /** Regular expressions for what it keeps for itself beside the outputs. That is never drift, and never deleted. */
  readonly ownState: readonly string[];
  /** What lint knows of it: its loader, only its documents, or nothing, so that only the general rules apply. */
  readonly knownBy: "loader" | "documents" | "nothing";
}

export const { raw } = String;
export const VISIBLE_FOLDERS = raw`(?:[^./][^/]*/)*`;
export const AGENTS_MD = raw`${VISIBLE_FOLDERS}AGENTS\.md`;

/** `timeout` is in the tool's own unit. */
export function nestedHandler(timeout: number): HookSetup["handler"] {
  return (command) => ({ hooks: [{ type: "command", command, timeout }] });
}

export function skillsIn(folder: string): PlaceRow[] {
  return [
    [raw`${folder}/[^/]+/SKILL\.md`, "skill"],
    [raw`${folder}/.*\.md`, "skill-page"],
  ];
}

/** For a path with one of these names: those beside it that come earlier. */
export function firstOf(...names: readonly string[]): (path: string) => string[] {
  return (path) =>
    names.slice(0, Math.max(0, names.indexOf(nameOf(path)))).map((name) => joinPath(folderOf(path), name));
}

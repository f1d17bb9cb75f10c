/** `mcp` is a file with servers, whatever else it holds. `skill-page` is Markdown that a skill brings along. */
export type Role = "agent" | "skill" | "skill-page" | "command" | "instructions" | "rule" | "mcp" | "settings";

/** A regular expression for paths, from the folder in which the tool is started, and what the tool takes them for. */
export type PlaceRow = readonly [pattern: string, role: Role];

/** What one coding tool reads from a repository. */
export interface ToolTable {
  readonly name: string;
  /** The first row that fits counts. */
  readonly places: readonly PlaceRow[];
  /** Its own folders in which every file of `agents/`, `skills/` and their like matters to lint. */
  readonly folders: readonly string[];
  /** The keys of its settings that hold servers. */
  readonly serverKeys: readonly string[];
  /** Regular expressions for what it keeps for itself beside the outputs. That is never drift, and never deleted. */
  readonly ownState: readonly string[];
  readonly isLinted: boolean;
}

export const { raw } = String;
export const VISIBLE_FOLDERS = raw`(?:[^./][^/]*/)*`;

export function skillsIn(folder: string): PlaceRow[] {
  return [
    [raw`${folder}/[^/]+/SKILL\.md`, "skill"],
    [raw`${folder}/.*\.md`, "skill-page"],
  ];
}

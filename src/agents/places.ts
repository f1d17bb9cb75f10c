import { lazy } from "../core/lazy";
import { nameOf } from "../core/paths";
import type { Role } from "./tool";
import { type Tool, TOOLS } from "./tools";

const TABLES = Object.values(TOOLS);
const ROWS = Object.entries(TOOLS).flatMap(([tool, { places }]) =>
  places.map(([pattern, role]) => ({ pattern, tool: tool as Tool, role })),
);
const PLACES = lazy(() => ROWS.map((row) => ({ ...row, pattern: new RegExp(`^(?:${row.pattern})$`) })));
const ANY_PLACE = new RegExp(`^(?:${ROWS.map(({ pattern }) => pattern).join("|")})$`);
const TOOL_STATE = new RegExp(`(?:^|/)(?:${TABLES.flatMap(({ ownState }) => ownState).join("|")})(?:/|$)`);
const TOOL_FOLDERS = TABLES.flatMap(({ folders }) => folders.map((folder) => `\\${folder}`));
const LOADED_FOLDER = new RegExp(`^(?:${TOOL_FOLDERS.join("|")})/(?:agents?|skills?|commands?|rules|policies)/`);

const READERS = lazy(() =>
  Object.entries(TOOLS).map(([tool, { places, alsoReads }]) => ({
    tool: tool as Tool,
    pattern: new RegExp(
      `^(?:${[...places.map(([pattern]) => pattern), ...(alsoReads ? [alsoReads] : [])].join("|")})$`,
    ),
  })),
);

export interface Place {
  readonly tool: Tool;
  readonly role: Role;
}

/** Which tool reads a path, and as what, from the folder in which the tool is started. */
export function placeOfPath(path: string): Place | undefined {
  return ANY_PLACE.test(path) ? PLACES().find(({ pattern }) => pattern.test(path)) : undefined;
}

/** The folder in which a tool has to start to read the path. */
export function startFolderOf(path: string): string {
  // A row describes the part from the first hidden name on, or else the last name.
  const hidden = path.indexOf("/.");
  return path.startsWith(".") ? "" : path.slice(0, hidden === -1 ? Math.max(0, path.lastIndexOf("/")) : hidden);
}

function ownPartOf(path: string): string {
  const start = startFolderOf(path);
  return start === "" ? path : path.slice(start.length + 1);
}

/** At any depth, since a tool also reads the files of the package that it works in. */
export function isAgentFile(path: string): boolean {
  if (path.includes("node_modules/")) return false;
  const own = ownPartOf(path);
  const isInHiddenFolder = isInstructions(own) && /^\.(?:github|devcontainer)\//.test(own);
  return isInHiddenFolder || ANY_PLACE.test(own);
}

/** As what a tool reads a file of a package, or instructions in a hidden folder. */
export function placeAtAnyDepth(path: string): Place | undefined {
  return (
    placeOfPath(path) ?? placeOfPath(ownPartOf(path)) ?? (isInstructions(path) ? placeOfPath(nameOf(path)) : undefined)
  );
}

/** A tool reads these in whichever folder it works. */
export function isInstructions(path: string): boolean {
  return /(?:^|\/)(?:AGENTS|CLAUDE|GEMINI)\.md$/.test(path) && !path.includes("node_modules/");
}

/** The tools that look for a file at this path, and that no other file keeps from it. */
export function readersOf(path: string, exists: (path: string) => boolean): Tool[] {
  const own = [path, ownPartOf(path), nameOf(path)].find((each) => ANY_PLACE.test(each)) ?? path;
  return READERS().flatMap(({ tool, pattern }) =>
    pattern.test(own) && !TOOLS[tool].rivalsOf?.(path).some(exists) ? [tool] : [],
  );
}

/** Whether a tool looks into the path's folder for agents, skills or their like, whatever it then makes of this file. */
export function isInLoadedFolder(path: string): boolean {
  return !path.includes("node_modules/") && LOADED_FOLDER.test(ownPartOf(path));
}

export function isToolState(path: string): boolean {
  return TOOL_STATE.test(path);
}

/** Nobody starts a tool among samples, which may well be faulty or unfinished on purpose. */
export function isSample(folder: string): boolean {
  return /(?:^|\/)_*(?:tests?|testdata|[\w-]*fixtures?|snapshots|examples?|samples?|templates?|vendor|third.party)_*(?:\/|$)/i.test(
    folder,
  );
}

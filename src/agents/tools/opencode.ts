import { get } from "../../core/formats/data";
import { AGENTS_MD, firstOf, type PlaceRow, raw, skillsIn, type ToolTable, VISIBLE_FOLDERS } from "../tool";

export const INSTALLED_PACKAGES = raw`(?:node_modules|package(?:-lock)?\.json|bun\.lock|\.gitignore)`;

export function openCodePlaces(name: string): PlaceRow[] {
  return [
    [raw`\.${name}/agents?/.*\.md`, "agent"],
    ...skillsIn(raw`\.${name}/skills?`),
    [raw`\.${name}/commands?/.*\.md`, "command"],
    [raw`(?:\.${name}/)?${name}\.jsonc?`, "mcp"],
  ];
}

export const opencode: ToolTable = {
  name: "OpenCode",
  places: openCodePlaces("opencode"),
  alsoReads: raw`${AGENTS_MD}|${VISIBLE_FOLDERS}CLAUDE\.md|\.(?:claude|agents)/skills/.*`,
  rivalsOf: firstOf("AGENTS.md", "CLAUDE.md"),
  loadsAtStart: (path) => path === "AGENTS.md" || path === "CLAUDE.md",
  namedBy: (settings) => ({ globs: get(settings, "instructions"), names: "CONTEXT.md", unless: "AGENTS.md" }),
  folders: [".opencode"],
  serverKeys: ["mcp"],
  ownState: [raw`\.opencode/${INSTALLED_PACKAGES}`],
  knownBy: "loader",
};

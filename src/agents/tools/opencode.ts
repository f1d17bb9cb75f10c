import { type PlaceRow, raw, skillsIn, type ToolTable } from "../tool";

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
  folders: [".opencode"],
  serverKeys: ["mcp"],
  ownState: [raw`\.opencode/${INSTALLED_PACKAGES}`],
  isLinted: true,
};

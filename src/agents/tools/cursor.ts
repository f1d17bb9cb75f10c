import { raw, skillsIn, type ToolTable } from "../tool";

export const cursor: ToolTable = {
  name: "Cursor",
  places: [
    [raw`\.cursor/rules/.*\.mdc?|\.cursorrules|\.cursor/BUGBOT\.md`, "rule"],
    [raw`\.cursor/agents/.*\.md`, "agent"],
    [raw`\.cursor/commands/.*\.md`, "command"],
    ...skillsIn(raw`\.cursor/skills`),
    [raw`\.cursor/mcp\.json`, "mcp"],
    [raw`\.cursor/hooks\.json`, "settings"],
  ],
  folders: [],
  serverKeys: ["mcpServers"],
  ownState: [],
  isLinted: false,
};

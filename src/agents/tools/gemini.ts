import { raw, skillsIn, type ToolTable, VISIBLE_FOLDERS } from "../tool";

export const gemini: ToolTable = {
  name: "Gemini CLI",
  places: [
    [raw`\.gemini/agents/[^/_][^/]*\.md`, "agent"],
    ...skillsIn(raw`\.gemini/skills`),
    [raw`\.gemini/commands/(?:.*/)?[^/.][^/]*`, "command"],
    [raw`\.gemini/settings\.json`, "mcp"],
    [raw`\.gemini/policies/[^/]+\.toml`, "settings"],
    [raw`(?:\.gemini/|${VISIBLE_FOLDERS})GEMINI\.md`, "instructions"],
  ],
  folders: [".gemini"],
  serverKeys: ["mcpServers"],
  ownState: [raw`\.gemini/(?:\.env|worktrees|tmp|plans|telemetry\.log)`],
  isLinted: true,
};

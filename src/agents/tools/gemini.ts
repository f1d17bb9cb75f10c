import { get } from "../../core/formats/data";
import { GEMINI_IMPORTS } from "../imports";
import { nestedHandler, raw, skillsIn, type ToolTable, VISIBLE_FOLDERS } from "../tool";

const EVENTS = `BeforeAgent AfterAgent BeforeModel AfterModel BeforeTool AfterTool BeforeToolSelection Notification
  PreCompress SessionStart SessionEnd`;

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
  loadsAtStart: (path) => path === "GEMINI.md",
  imports: { syntax: GEMINI_IMPORTS, from: raw`GEMINI\.md$` },
  namedBy: (settings) => ({ names: get(get(settings, "context"), "fileName") ?? get(settings, "contextFileName") }),
  hooks: {
    shape: "nested",
    events: EVENTS.split(/\s+/),
    setup: { file: ".gemini/settings.json", events: ["SessionStart", "AfterAgent"], handler: nestedHandler(30_000) },
    otherKeys: ["enabled", "disabled", "notifications"],
  },
  folders: [".gemini"],
  serverKeys: ["mcpServers"],
  ownState: [raw`\.gemini/(?:\.env|worktrees|tmp|plans|telemetry\.log)`],
  knownBy: "loader",
};

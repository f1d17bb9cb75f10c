import { raw, skillsIn, type ToolTable, VISIBLE_FOLDERS } from "../tool";

export const claude: ToolTable = {
  name: "Claude Code",
  places: [
    [raw`\.claude/agents/.*\.md`, "agent"],
    ...skillsIn(raw`\.claude/skills`),
    [raw`\.claude/commands/.*\.md`, "command"],
    [raw`\.claude/(?:rules|output-styles)/.*\.md|CLAUDE\.local\.md`, "rule"],
    [raw`(?:\.claude/\.?|\.)mcp\.json`, "mcp"],
    [raw`\.claude/settings(?:\.local)?\.json`, "settings"],
    [raw`(?:\.claude/|${VISIBLE_FOLDERS})CLAUDE\.md`, "instructions"],
  ],
  folders: [".claude"],
  serverKeys: ["mcpServers"],
  ownState: [
    raw`CLAUDE\.local\.md`,
    raw`\.claude/(?:settings\.local\.json|agent-memory(?:-local)?|worktrees|scheduled_tasks\.json|launch\.json|.*\.lock)`,
  ],
  isLinted: true,
};

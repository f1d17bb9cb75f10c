import { AGENTS_MD, raw, skillsIn, type ToolTable } from "../tool";

const EVENTS = `sessionStart sessionEnd preToolUse postToolUse postToolUseFailure subagentStart subagentStop
  beforeShellExecution afterShellExecution beforeMCPExecution afterMCPExecution beforeReadFile
  afterFileEdit beforeSubmitPrompt preCompact stop afterAgentResponse afterAgentThought
  beforeTabFileRead afterTabFileEdit workspaceOpen`;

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
  alsoReads: raw`${AGENTS_MD}|CLAUDE\.md`,
  loadsAtStart: (path, head) =>
    /^(?:AGENTS\.md|CLAUDE\.md|\.cursorrules)$/.test(path) ||
    (/^\.cursor\/rules\/.*\.mdc$/.test(path) && /^alwaysApply:\s*true\b/m.test(head())),
  globKey: "globs",
  hooks: {
    shape: "flat",
    events: EVENTS.split(/\s+/),
    setup: {
      file: ".cursor/hooks.json",
      events: ["sessionStart", "stop"],
      top: { version: 1 },
      handler: (command) => ({ command, timeout: 30 }),
    },
  },
  folders: [],
  serverKeys: ["mcpServers"],
  ownState: [],
  knownBy: "documents",
};

import { CLAUDE_IMPORTS } from "../imports";
import { AGENTS_MD, raw, skillsIn, type ToolTable } from "../tool";

const EVENTS = `agentStop errorOccurred notification permissionRequest postToolUse postToolUseFailure preCompact
  preToolUse sessionEnd sessionStart subagentStart subagentStop userPromptSubmitted
  userPromptTransformed Stop ErrorOccurred Notification PermissionRequest PostToolUse
  PostToolUseFailure PreCompact PreToolUse SessionEnd SessionStart SubagentStart SubagentStop
  UserPromptSubmit`;

export const copilot: ToolTable = {
  name: "Copilot",
  places: [
    [raw`\.github/copilot-instructions\.md`, "instructions"],
    [raw`\.github/instructions/.*\.md`, "rule"],
    [raw`\.github/(?:agents|chatmodes)/.*\.md`, "agent"],
    [raw`\.github/prompts/.*\.md`, "command"],
    ...skillsIn(raw`\.github/skills`),
    [raw`\.(?:vscode|github)/mcp\.json`, "mcp"],
    [raw`\.github/(?:hooks/[^/]+|copilot/settings)\.json`, "settings"],
  ],
  alsoReads: raw`${AGENTS_MD}|(?:\.claude/)?CLAUDE\.md|GEMINI\.md|\.claude/(?:rules|agents)/.*|\.mcp\.json`,
  loadsAtStart: (path) => /^(?:\.github\/copilot-instructions|AGENTS|(?:\.claude\/)?CLAUDE|GEMINI)\.md$/.test(path),
  imports: { syntax: CLAUDE_IMPORTS, from: raw`(?:copilot-instructions|AGENTS|CLAUDE)\.md$` },
  globKey: "applyTo",
  hooks: {
    shape: "flat",
    events: EVENTS.split(/\s+/),
    setup: {
      file: ".github/hooks/agent-files.json",
      events: ["sessionStart", "agentStop"],
      top: { version: 1 },
      handler: (command) => ({ type: "command", command, timeoutSec: 30 }),
    },
  },
  folders: [],
  serverKeys: ["servers", "mcpServers"],
  ownState: [],
  knownBy: "documents",
};

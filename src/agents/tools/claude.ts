import { folderOf, joinPath, nameOf } from "../../core/paths";
import { CLAUDE_IMPORTS } from "../imports";
import { AGENTS_MD, nestedHandler, raw, skillsIn, type ToolTable, VISIBLE_FOLDERS } from "../tool";

const OWN = ["CLAUDE.md", ".claude/CLAUDE.md", "CLAUDE.local.md"];

const EVENTS = `PreToolUse PostToolUse PostToolUseFailure PostToolBatch Notification UserPromptSubmit
  UserPromptExpansion SessionStart SessionEnd Stop StopFailure Interrupt SubagentStart SubagentStop
  PreCompact PostCompact PreModelSwitch PostModelSwitch PermissionRequest PermissionDenied Setup
  TeammateIdle TaskCreated TaskCompleted Elicitation ElicitationResult ConfigChange WorktreeCreate
  WorktreeRemove InstructionsLoaded CwdChanged FileChanged DirectoryAdded MessageDisplay
  PreSkillShellCommand`;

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
    [raw`\.claude/AGENTS\.md`, "instructions"],
  ],
  alsoReads: AGENTS_MD,
  rivalsOf(path) {
    const folder = folderOf(path).replace(/(?:^|\/)\.claude$/, "");
    return nameOf(path) !== "AGENTS.md"
      ? []
      : [...new Set([folder, ""])].flatMap((each) => OWN.map((name) => joinPath(each, name)));
  },
  loadsAtStart: (path, head) =>
    /^(?:\.claude\/)?(?:CLAUDE(?:\.local)?|AGENTS)\.md$/.test(path) ||
    (path.startsWith(".claude/rules/") && !/^paths:/m.test(head())),
  imports: { syntax: CLAUDE_IMPORTS, from: raw`(?:CLAUDE(?:\.local)?|AGENTS)\.md$|\.claude/rules/` },
  globKey: "paths",
  startsGlobsAtTop: true,
  hooks: {
    shape: "nested",
    events: EVENTS.split(/\s+/),
    setup: {
      file: ".claude/settings.json",
      events: ["SessionStart", "Stop"],
      handler: nestedHandler(30),
      offSwitch: "disableAllHooks",
    },
  },
  folders: [".claude"],
  serverKeys: ["mcpServers"],
  ownState: [
    raw`CLAUDE\.local\.md`,
    raw`\.claude/(?:settings\.local\.json|agent-memory(?:-local)?|worktrees|scheduled_tasks\.json|launch\.json|.*\.lock)`,
  ],
  knownBy: "loader",
};

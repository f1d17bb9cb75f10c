import { get } from "../../core/formats/data";
import { firstOf, nestedHandler, raw, skillsIn, type ToolTable, VISIBLE_FOLDERS } from "../tool";

const EVENTS = `PreToolUse PermissionRequest PostToolUse PreCompact PostCompact SessionStart SessionEnd
  SubagentStart SubagentStop Interrupt PreModelRequest UserPromptSubmit Stop`;

export const codex: ToolTable = {
  name: "Codex",
  places: [
    [raw`\.codex/agents/[^.].*`, "agent"],
    ...skillsIn(raw`\.agents/skills`),
    [raw`\.codex/(?:skills|prompts)/.*\.md`, "skill-page"],
    [raw`\.codex/config\.toml`, "mcp"],
    [raw`\.codex/(?:hooks\.json|rules/[^/]+\.rules)`, "settings"],
    [raw`${VISIBLE_FOLDERS}AGENTS(?:\.override)?\.md`, "instructions"],
  ],
  rivalsOf: firstOf("AGENTS.override.md", "AGENTS.md"),
  loadsAtStart: (path) => /^AGENTS(?:\.override)?\.md$/.test(path),
  namedBy: (settings) => ({ names: get(settings, "project_doc_fallback_filenames"), unless: "AGENTS.md" }),
  hooks: {
    shape: "nested",
    events: EVENTS.split(/\s+/),
    setup: {
      file: ".codex/hooks.json",
      events: ["SessionStart", "Stop"],
      handler: nestedHandler(30),
      note: "Codex runs the hook only once you trust it, in `/hooks`.",
    },
    otherKeys: ["state", "managed_dir", "windows_managed_dir"],
  },
  folders: [".agents", ".codex"],
  serverKeys: ["mcp_servers"],
  ownState: [raw`AGENTS\.override\.md`],
  knownBy: "loader",
};

import { raw, skillsIn, type ToolTable, VISIBLE_FOLDERS } from "../tool";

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
  folders: [".agents", ".codex"],
  serverKeys: ["mcp_servers"],
  ownState: [raw`AGENTS\.override\.md`],
  isLinted: true,
};

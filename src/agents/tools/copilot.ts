import { raw, skillsIn, type ToolTable } from "../tool";

export const copilot: ToolTable = {
  name: "Copilot",
  places: [
    [raw`\.github/copilot-instructions\.md`, "instructions"],
    [raw`\.github/instructions/.*\.md`, "rule"],
    [raw`\.github/(?:agents|chatmodes)/.*\.md`, "agent"],
    [raw`\.github/prompts/.*\.md`, "command"],
    ...skillsIn(raw`\.github/skills`),
    [raw`\.vscode/mcp\.json`, "mcp"],
    [raw`\.github/hooks/[^/]+\.json`, "settings"],
  ],
  folders: [],
  serverKeys: ["servers"],
  ownState: [],
  isLinted: false,
};

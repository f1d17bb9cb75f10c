import { lazy } from "./lazy";

export const TOOLS = {
  claude: "Claude Code",
  codex: "Codex",
  gemini: "Gemini CLI",
  opencode: "OpenCode",
  kilocode: "Kilo",
  cursor: "Cursor",
  copilot: "Copilot",
} as const;
export type Tool = keyof typeof TOOLS;

/** `mcp` is a file with servers, whatever else it holds. `skill-page` is Markdown that a skill brings along. */
export type Role = "agent" | "skill" | "skill-page" | "command" | "instructions" | "rule" | "mcp" | "settings";

type Row = readonly [pattern: string, tool: Tool, role: Role];

const { raw } = String;
const VISIBLE_FOLDERS = raw`(?:[^./][^/]*/)*`;

function skillsIn(folder: string, tool: Tool): Row[] {
  return [
    [raw`${folder}/[^/]+/SKILL\.md`, tool, "skill"],
    [raw`${folder}/.*\.md`, tool, "skill-page"],
  ];
}

/** Kilo is a fork of OpenCode. */
function openCodeRows(name: string, tool: Tool): Row[] {
  return [
    [raw`\.${name}/agents?/.*\.md`, tool, "agent"],
    ...skillsIn(raw`\.${name}/skills?`, tool),
    [raw`\.${name}/commands?/.*\.md`, tool, "command"],
    [raw`(?:\.${name}/)?${name}\.jsonc?`, tool, "mcp"],
  ];
}

/** Which tool reads a path, and as what, from the folder in which the tool is started. The first row that fits counts. */
const ROWS: readonly Row[] = [
  [raw`\.claude/agents/.*\.md`, "claude", "agent"],
  ...skillsIn(raw`\.claude/skills`, "claude"),
  [raw`\.claude/commands/.*\.md`, "claude", "command"],
  [raw`\.claude/(?:rules|output-styles)/.*\.md|CLAUDE\.local\.md`, "claude", "rule"],
  [raw`(?:\.claude/\.?|\.)mcp\.json`, "claude", "mcp"],
  [raw`\.claude/settings(?:\.local)?\.json`, "claude", "settings"],
  [raw`\.codex/agents/[^.].*`, "codex", "agent"],
  ...skillsIn(raw`\.agents/skills`, "codex"),
  [raw`\.codex/(?:skills|prompts)/.*\.md`, "codex", "skill-page"],
  [raw`\.codex/config\.toml`, "codex", "mcp"],
  [raw`\.codex/(?:hooks\.json|rules/[^/]+\.rules)`, "codex", "settings"],
  [raw`\.gemini/agents/[^/_][^/]*\.md`, "gemini", "agent"],
  ...skillsIn(raw`\.gemini/skills`, "gemini"),
  [raw`\.gemini/commands/(?:.*/)?[^/.][^/]*`, "gemini", "command"],
  [raw`\.gemini/settings\.json`, "gemini", "mcp"],
  [raw`\.gemini/policies/[^/]+\.toml`, "gemini", "settings"],
  ...openCodeRows("opencode", "opencode"),
  ...openCodeRows("kilo", "kilocode"),
  [raw`\.kilo(?:code)?/(?:rules[\w-]*|workflows|skills[\w-]*)/.*\.md|\.kilocoderules`, "kilocode", "rule"],
  [raw`\.kilocode/mcp\.json`, "kilocode", "settings"],
  [raw`\.cursor/rules/.*\.mdc?|\.cursorrules|\.cursor/BUGBOT\.md`, "cursor", "rule"],
  [raw`\.cursor/agents/.*\.md`, "cursor", "agent"],
  [raw`\.cursor/commands/.*\.md`, "cursor", "command"],
  ...skillsIn(raw`\.cursor/skills`, "cursor"),
  [raw`\.cursor/mcp\.json`, "cursor", "mcp"],
  [raw`\.cursor/hooks\.json`, "cursor", "settings"],
  [raw`\.github/copilot-instructions\.md`, "copilot", "instructions"],
  [raw`\.github/instructions/.*\.md`, "copilot", "rule"],
  [raw`\.github/(?:agents|chatmodes)/.*\.md`, "copilot", "agent"],
  [raw`\.github/prompts/.*\.md`, "copilot", "command"],
  ...skillsIn(raw`\.github/skills`, "copilot"),
  [raw`\.vscode/mcp\.json`, "copilot", "mcp"],
  [raw`\.github/hooks/[^/]+\.json`, "copilot", "settings"],
  [raw`(?:\.claude/|${VISIBLE_FOLDERS})CLAUDE\.md`, "claude", "instructions"],
  [raw`${VISIBLE_FOLDERS}AGENTS(?:\.override)?\.md`, "codex", "instructions"],
  [raw`(?:\.gemini/|${VISIBLE_FOLDERS})GEMINI\.md`, "gemini", "instructions"],
];

const PLACES = lazy(() =>
  ROWS.map(([pattern, tool, role]) => ({ pattern: new RegExp(`^(?:${pattern})$`), tool, role })),
);
const ANY_PLACE = new RegExp(`^(?:${ROWS.map(([pattern]) => pattern).join("|")})$`);
/** Where the part that a row describes begins, in a path that has folders before it. */
const OWN_PART = /(?:^|\/)(?=\.|[^/]*$)/;

export function placeOfPath(path: string): { readonly tool: Tool; readonly role: Role } | undefined {
  return ANY_PLACE.test(path) ? PLACES().find(({ pattern }) => pattern.test(path)) : undefined;
}

/** The folder in which a tool has to start to read the path. */
export function startFolderOf(path: string): string {
  return path.startsWith(".") ? "" : path.slice(0, Math.max(0, path.search(OWN_PART)));
}

/** At any depth, since a tool also reads the files of the package that it works in. */
export function isAgentFile(path: string): boolean {
  if (path.includes("node_modules/")) return false;
  const start = startFolderOf(path);
  const own = start === "" ? path : path.slice(start.length + 1);
  const isInHiddenFolder =
    /(?:^|\/)(?:AGENTS|CLAUDE|GEMINI)\.md$/.test(own) && /^\.(?:github|devcontainer)\//.test(own);
  return isInHiddenFolder || ANY_PLACE.test(own);
}

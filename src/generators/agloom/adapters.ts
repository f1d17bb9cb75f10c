import { CLAUDE_MCP, CODEX_MCP, GEMINI_MCP, KILO_MCP, type McpFormat, OPENCODE_MCP } from "./mcp/formats";
import { CLAUDE_PERMISSIONS } from "./permissions/claude";
import { CODEX_PERMISSIONS } from "./permissions/codex";
import type { PermissionFormat } from "./permissions/format";
import { GEMINI_PERMISSIONS } from "./permissions/gemini";
import { KILO_PERMISSIONS, OPENCODE_PERMISSIONS } from "./permissions/opencode";

export const KINDS = ["skills", "agents", "commands", "docs", "schemas"] as const;
export type ContentKind = (typeof KINDS)[number];

/** One agent tool: where its files go, and in what form. */
export interface Adapter {
  readonly id: string;
  /** Runs only because another adapter needs it. */
  readonly hidden?: boolean;
  readonly needs?: string;
  readonly instructions?: string;
  readonly folders: Readonly<Partial<Record<ContentKind, string>>>;
  /** Commands keep their subfolders, lose them, or become skills. */
  readonly commands?: "nested" | "flat" | "skills";
  /** The key that takes the body, where the tool wants TOML. */
  readonly toml?: { readonly commands?: string; readonly agents?: string };
  readonly mcp?: McpFormat;
  readonly permissions?: PermissionFormat;
}

function foldersIn(root: string): Adapter["folders"] {
  return Object.fromEntries(KINDS.map((kind) => [kind, `${root}/${kind}`]));
}

export const ADAPTERS: readonly Adapter[] = [
  {
    id: "claude",
    instructions: "CLAUDE.md",
    folders: foldersIn(".claude"),
    commands: "nested",
    mcp: CLAUDE_MCP,
    permissions: CLAUDE_PERMISSIONS,
  },
  {
    id: "opencode",
    needs: "agentsmd",
    folders: foldersIn(".opencode"),
    commands: "flat",
    mcp: OPENCODE_MCP,
    permissions: OPENCODE_PERMISSIONS,
  },
  { id: "agentsmd", hidden: true, instructions: "AGENTS.md", folders: {} },
  {
    id: "kilocode",
    needs: "agentsmd",
    folders: foldersIn(".kilo"),
    commands: "flat",
    mcp: KILO_MCP,
    permissions: KILO_PERMISSIONS,
  },
  {
    id: "codex",
    needs: "agentsmd",
    folders: { skills: ".agents/skills", agents: ".codex/agents", docs: ".codex/docs", schemas: ".codex/schemas" },
    commands: "skills",
    toml: { agents: "developer_instructions" },
    mcp: CODEX_MCP,
    permissions: CODEX_PERMISSIONS,
  },
  {
    id: "gemini",
    instructions: "GEMINI.md",
    folders: foldersIn(".gemini"),
    commands: "nested",
    toml: { commands: "prompt" },
    mcp: GEMINI_MCP,
    permissions: GEMINI_PERMISSIONS,
  },
];

export const SELECTABLE_IDS = ADAPTERS.filter(({ hidden }) => !hidden).map(({ id }) => id);

/** The adapters that run for these ids: in order, each once, a needed one just before the first that needs it. */
export function inRunningOrder(ids: readonly string[]): Adapter[] {
  const byId = (id: string | undefined): Adapter[] => ADAPTERS.filter((adapter) => adapter.id === id);
  return [...new Set(ids.flatMap(byId).flatMap((adapter) => [...byId(adapter.needs), adapter]))];
}

import type { Transport } from "./source";

/** How one transport is written: a `type` if it has one, then source fields in order, as `name` or `name>key`. */
export interface ServerFormat {
  readonly type?: string;
  readonly fields: readonly string[];
}

export interface McpFormat {
  readonly path: string;
  readonly serversKey: string;
  readonly schema?: string;
  /** A transport that is not here is skipped. */
  readonly transports: Readonly<Partial<Record<Transport, ServerFormat>>>;
}

const LOCAL = ["command", "args", "env"];
const REMOTE = ["url", "headers"];
export const FILTERS = ["includeTools", "excludeTools"];
const CODEX_FILTERS = ["includeTools>enabled_tools", "excludeTools>disabled_tools"];

export const CLAUDE_MCP: McpFormat = {
  path: ".mcp.json",
  serversKey: "mcpServers",
  transports: {
    stdio: { type: "stdio", fields: LOCAL },
    http: { type: "http", fields: REMOTE },
    sse: { type: "sse", fields: REMOTE },
  },
};

export const OPENCODE_MCP: McpFormat = {
  path: "opencode.json",
  serversKey: "mcp",
  schema: "https://opencode.ai/config.json",
  transports: { stdio: { type: "stdio", fields: LOCAL }, http: { type: "remote", fields: REMOTE } },
};

export const KILO_MCP: McpFormat = {
  path: "kilo.jsonc",
  serversKey: "mcpServers",
  schema: "https://app.kilo.ai/config.json",
  transports: {
    stdio: { fields: LOCAL },
    http: { type: "streamable-http", fields: REMOTE },
    sse: { type: "sse", fields: REMOTE },
  },
};

export const GEMINI_MCP: McpFormat = {
  path: ".gemini/settings.json",
  serversKey: "mcpServers",
  schema: "https://raw.githubusercontent.com/google-gemini/gemini-cli/main/schemas/settings.schema.json",
  transports: {
    stdio: { fields: [...LOCAL, ...FILTERS] },
    http: { fields: ["url>httpUrl", "headers", ...FILTERS] },
    sse: { fields: [...REMOTE, ...FILTERS] },
  },
};

export const CODEX_MCP: McpFormat = {
  path: ".codex/config.toml",
  serversKey: "mcp_servers",
  schema: "https://developers.openai.com/codex/config-schema.json",
  transports: {
    stdio: { fields: ["command", "args", ...CODEX_FILTERS, "env"] },
    http: { fields: ["url", ...CODEX_FILTERS, "headers>http_headers"] },
  },
};

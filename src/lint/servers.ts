import type { Tool } from "../core/agent-files";
import { type DataMap, get, isMap, markOf } from "../core/formats/data";
import type { Traced } from "../core/text/traced";
import type { Subject } from "./subject";

const SERVER_KEYS: Readonly<Record<Tool, readonly string[]>> = {
  claude: ["mcpServers"],
  codex: ["mcp_servers"],
  gemini: ["mcpServers"],
  opencode: ["mcp"],
  kilocode: ["mcp", "mcpServers"],
  cursor: ["mcpServers"],
  copilot: ["servers"],
};

export interface Server {
  readonly name: string;
  readonly fields: DataMap;
  readonly at: Traced | undefined;
}

export function serversOf({ tool, data }: Subject): Server[] {
  return SERVER_KEYS[tool].flatMap((key) => {
    const servers = get(data?.data, key);
    if (!isMap(servers)) return [];
    return Object.entries(servers).map(([name, fields]) => ({
      name,
      fields: isMap(fields) ? fields : {},
      at: markOf(servers, name)?.()?.key,
    }));
  });
}

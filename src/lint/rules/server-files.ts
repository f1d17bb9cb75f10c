import type { Tool } from "../../agents/tools";
import { get, isMap, markOf } from "../../core/formats/data";
import { type Faults, quoted, type Rule, type ToolView } from "../rule";
import { serversOf } from "../servers";
import type { Subject } from "../subject";

const SERVER_KEYS = ["mcpServers", "mcp_servers", "servers"];
/** Claude Code's `.mcp.json` has a rule of its own, and Agloom's render for Kilo has the other key on purpose. */
const OWN_KEY: Partial<Record<Tool, string>> = {
  codex: "mcp_servers",
  gemini: "mcpServers",
  opencode: "mcp",
  cursor: "mcpServers",
};

function ownKeyOf({ tool, path }: Subject): string | undefined {
  if (tool !== "copilot") return OWN_KEY[tool];
  return path.startsWith(".vscode/") ? "servers" : undefined;
}

function placeFaults(subject: Subject, { isPlugin }: ToolView): Faults {
  const { tool, role } = subject;
  const data = subject.data?.data;
  const isClaudeSettings = tool === "claude" && role === "settings" && !isPlugin;
  const own = role === "mcp" ? ownKeyOf(subject) : undefined;
  if (!isMap(data) || (!isClaudeSettings && (own === undefined || own in data))) return false;
  const isForEditor = tool === "cursor" || tool === "copilot";
  return SERVER_KEYS.map((key) => {
    const servers = get(data, key);
    return (
      isMap(servers) &&
      Object.keys(servers).length > 0 && {
        at: markOf(data, key)?.()?.key,
        what: isClaudeSettings ? "servers do not belong in this file" : `its servers are under ${key}`,
        effect: "will not start them",
        cure: isClaudeSettings ? "Move them to .mcp.json." : `Put them under \`${own ?? ""}\`.`,
        severity: isForEditor ? "warning" : undefined,
      }
    );
  });
}

function editorServerFaults(subject: Subject): Faults {
  return serversOf(subject).map(({ name, fields, at }) => {
    const lacksAddress = fields.command === undefined && fields.url === undefined;
    const what = lacksAddress
      ? "has no command and no url"
      : Array.isArray(fields.command)
        ? "has a list as its command"
        : undefined;
    const cure = "Give it `command` as a string, with `args` as a list, or a `url`.";
    return what !== undefined && { at, what: `server ${quoted(name)} ${what}`, effect: "will not start it", cure };
  });
}

/** The value is never part of the message. */
function tokenFaults({ path, text, isRendered }: Subject, view: ToolView): Faults {
  return view.surroundings.tokensIn(text.text).map((token) => {
    const offset = text.text.indexOf(token);
    const origin = offset === -1 ? undefined : text.slice(offset, offset + 1).origin;
    // A render may hold a value from the environment, or from a file that git ignores.
    const isCommitted =
      origin?.source.text.includes(token) ??
      (!isRendered || view.surroundings.gitIgnored([view.inProject(path)]).size === 0);
    return (
      offset !== -1 &&
      isCommitted && {
        at: offset,
        what: "this line holds what looks like a token",
        effect: "will share it with everyone who can read the repository",
        cure: "Revoke it, and refer to an environment variable in its place.",
      }
    );
  });
}

export const SERVER_FILE_RULES: readonly Rule[] = [
  {
    id: "mcp-place",
    severity: "error",
    isConfirmed: true,
    tools: ["claude", "codex", "gemini", "opencode", "cursor", "copilot"],
    roles: ["mcp", "settings"],
    about: "Servers stand in `.claude/settings.json`, or under another tool's key. A warning for Cursor and Copilot.",
    check: placeFaults,
  },
  {
    id: "editor-mcp",
    severity: "warning",
    tools: ["cursor", "copilot"],
    roles: ["mcp"],
    about: "A server has neither `command` nor `url`, or a list as its `command`.",
    check: editorServerFaults,
  },
  {
    id: "settings-token",
    severity: "warning",
    isGeneral: true,
    roles: ["mcp", "settings", "manifest"],
    about: "A committed settings file holds a token. It is not shown.",
    check: tokenFaults,
  },
];

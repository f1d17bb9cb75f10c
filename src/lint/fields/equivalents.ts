import type { Tool } from "../../agents/tools";
import { type DataMap, isList } from "../../core/formats/data";
import { COUNT } from "./types";

/** Claude Code's tools, as Gemini CLI and OpenCode call them. */
const TOOL_NAMES = new Map<string, readonly [gemini: string, opencode: string]>([
  ["Read", ["read_file", "read"]],
  ["Write", ["write_file", "edit"]],
  ["Edit", ["replace", "edit"]],
  ["Bash", ["run_shell_command", "bash"]],
  ["Glob", ["glob", "glob"]],
  ["Grep", ["grep_search", "grep"]],
  ["WebFetch", ["web_fetch", "webfetch"]],
  ["WebSearch", ["google_web_search", "websearch"]],
]);

/** A list, or a string split on the commas outside parentheses. */
export function toolNamesIn(value: unknown): string[] {
  const entries = isList(value)
    ? value.filter((entry) => typeof entry === "string")
    : typeof value === "string"
      ? value.replace(/\([^()]*\)/g, "").split(",")
      : [];
  return entries.map((entry) => entry.replace(/\(.*/s, "").trim()).filter(Boolean);
}

/** Claude Code's name for a tool that is written in lower case, or as another tool calls it. */
export function claudeToolFor(name: string): string | undefined {
  const all = [...TOOL_NAMES];
  return (all.find(([own]) => own.toLowerCase() === name.toLowerCase()) ??
    all.find(([, others]) => others.includes(name)))?.[0];
}

export interface Equivalent {
  readonly entries: DataMap;
  /** The key restricts the agent, and these entries restrict it less. */
  readonly losesLimit: boolean;
}

const LIMITING_KEYS = ["tools", "disallowedTools", "permissionMode", "permission", "sandbox_mode"];

function allowingOnly(tool: Tool, value: unknown): Equivalent {
  // A tool that is allowed only for some arguments is left out, since the others could only allow all of it.
  const whole = toolNamesIn(
    isList(value)
      ? value.filter((entry) => !/\(/.test(typeof entry === "string" ? entry : ""))
      : String(value).replace(/\w+\([^()]*\)/g, ""),
  );
  const known = whole.map((name) => TOOL_NAMES.get(name)).filter((names) => names !== undefined);
  if (known.length === 0) return { entries: {}, losesLimit: true };
  if (tool === "gemini") return { entries: { tools: known.map(([name]) => name) }, losesLimit: false };
  if (tool !== "codex")
    return {
      entries: { tools: { "*": false, ...Object.fromEntries(known.map(([, name]) => [name, true])) } },
      losesLimit: false,
    };
  const writes = known.some(([, name]) => name === "edit" || name === "bash");
  return { entries: writes ? {} : { sandbox_mode: "read-only" }, losesLimit: writes };
}

/** How another tool says what a key of Claude Code's says, so that a cure does not drop a restriction unseen. */
export function equivalentFor(tool: Tool, key: string, value: unknown): Equivalent {
  if (tool !== "claude" && key === "tools" && (isList(value) || typeof value === "string"))
    return allowingOnly(tool, value);
  const isTurns = key === "maxTurns" && COUNT.fits(value) && tool !== "codex";
  return {
    entries: isTurns ? { [tool === "gemini" ? "max_turns" : "steps"]: value } : {},
    losesLimit: LIMITING_KEYS.includes(key),
  };
}

import type { Tool } from "../../core/agent-files";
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

/** How another tool says what a key of Claude Code's says, so that a cure does not drop a restriction. */
export function equivalentFor(tool: Tool, key: string, value: unknown): DataMap {
  if (key === "maxTurns" && COUNT.fits(value))
    return tool === "gemini" ? { max_turns: value } : tool === "codex" ? {} : { steps: value };
  const known =
    key === "tools"
      ? toolNamesIn(value).flatMap((name) => [TOOL_NAMES.get(name) ?? []].filter((names) => names.length > 0))
      : [];
  if (known.length === 0) return {};
  if (tool === "gemini") return { tools: known.map(([name]) => name) };
  if (tool === "codex")
    return known.some(([, name]) => name === "edit" || name === "bash") ? {} : { sandbox_mode: "read-only" };
  return { tools: { "*": false, ...Object.fromEntries(known.map(([, name = ""]) => [name, true])) } };
}

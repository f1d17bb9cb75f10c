import { listOf, mapOf, type Mark } from "../../../core/formats/data";
import { followedBy, serialise } from "../../../core/formats/serialise";
import { patternMark, type PermissionFormat } from "./format";
import { type Rule, serverAndTool } from "./rules";

function nameOf(rule: Rule): string {
  return rule.section === "shell" ? `Bash(${rule.pattern})` : `mcp__${serverAndTool(rule).join("__")}`;
}

function listFor(action: string, rules: readonly Rule[]): [string, unknown[] | undefined, Mark | undefined] {
  const chosen = rules.filter((rule) => rule.action === action);
  const items = chosen.map((rule) => ({ value: nameOf(rule), mark: patternMark(rule) }));
  return [action, items.length > 0 ? listOf(items) : undefined, items[0]?.mark];
}

export const CLAUDE_PERMISSIONS: PermissionFormat = {
  path: ".claude/settings.json",
  layering: "lists",
  winner: "strictest",
  unsupported: ({ section, action }) =>
    section === "file" ? "file rules" : action === "ask" ? "ask rules" : undefined,
  write(rules, whole) {
    const permissions = rules.length > 0 ? mapOf([listFor("allow", rules), listFor("deny", rules)]) : undefined;
    return followedBy(serialise(mapOf([["permissions", permissions, whole]]), "json"), "\n");
  },
  ruleOf(item, place) {
    const action = /^permissions\.(allow|deny)$/.exec(place)?.[1];
    const [, command, server, tool] =
      /^(?:Bash\((.+)\)|mcp__([^:]+?)__([^:]+))$/.exec(typeof item === "string" ? item : "") ?? [];
    if (action && command) return { section: "shell", pattern: command, action };
    return action && server && tool ? { section: "mcp", pattern: `${server}:${tool}`, action } : undefined;
  },
};

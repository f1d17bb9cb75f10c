import { fail } from "../../../core/diagnostic";
import { type DataMap, get, listOf, mapOf } from "../../../core/formats/data";
import { followedBy, serialise } from "../../../core/formats/serialise";
import { Traced } from "../../../core/text/traced";
import { patternMark, type PermissionFormat, prefixRule } from "./format";
import { type Rule, serverAndTool, shellPrefix } from "./rules";

const DECISIONS: Readonly<Record<string, string>> = { allow: "allow", ask: "ask_user", deny: "deny" };
const TOP_PRIORITY = 999;

function commandMatch({ pattern, tokens }: Rule): [string, string][] {
  if (pattern === "*") return [];
  if (tokens) return [["commandPrefix", shellPrefix(pattern)]];
  return [["commandRegex", `^${pattern.replace(/[.^$+?()[\]{}|\\]/g, "\\$&").replaceAll("*", ".+")}$`]];
}

function policyOf(rule: Rule, index: number): DataMap {
  const [server, tool] = serverAndTool(rule);
  const verdict: [string, unknown][] = [
    ["decision", DECISIONS[rule.action]],
    ["priority", TOP_PRIORITY - index],
  ];
  const entries: [string, unknown][] =
    rule.section === "shell"
      ? [["toolName", "run_shell_command"], ...verdict, ...commandMatch(rule)]
      : [...verdict, ["toolName", tool === "*" ? undefined : tool], ["mcpName", server]];
  return mapOf(entries.map(([key, value]) => [key, value, key === "decision" ? rule.mark : patternMark(rule)]));
}

export const GEMINI_PERMISSIONS: PermissionFormat = {
  path: ".gemini/policies/agloom.toml",
  layering: "file",
  winner: "first",
  unsupported: ({ section, pattern }) =>
    section === "file" ? "file rules" : section === "mcp" && pattern === "*:*" ? "a rule for all MCP tools" : undefined,
  write(rules, whole) {
    if (rules.length === 0) return Traced.derived("\n", () => whole()?.key);
    const excess = rules[TOP_PRIORITY + 1];
    if (excess)
      fail("permissions", excess.at(), "Gemini's priority range holds at most 1000 rules", "Join or remove rules.");
    const policies = listOf(rules.map((rule, index) => ({ value: policyOf(rule, index), mark: patternMark(rule) })));
    return followedBy(serialise(mapOf([["rule", policies, whole]]), "toml"), "\n");
  },
  ruleOf: (item) => prefixRule(get(item, "commandPrefix"), get(item, "decision"), DECISIONS),
};

import { type Reporter, warning } from "../../../core/diagnostic";
import { type DataMap, mapOf, type Mark, put } from "../../../core/formats/data";
import { followedBy, serialise } from "../../../core/formats/serialise";
import { groupBy } from "../../../core/lazy";
import type { Traced } from "../../../core/text/traced";
import { patternMark, type PermissionFormat } from "./format";
import { type Rule, type Section, serverAndTool } from "./rules";

type Actions = Readonly<Record<string, string>>;

/** Kilo has one map per kind of access, where the source has one level. */
const KILO_FILE_MAPS: Readonly<Record<string, Actions>> = {
  read: { deny: "deny", read: "allow", write: "allow" },
  edit: { deny: "deny", read: "deny", write: "allow" },
  write: { deny: "deny", read: "deny", write: "allow" },
};

/** Reversed, because these tools obey the last match and the source the first. */
function permissionMap(rules: readonly Rule[], fileMaps: Readonly<Record<string, Actions>>): DataMap {
  const of = (section: Section): Rule[] => rules.filter((rule) => rule.section === section).reverse();
  const permission = mapOf(of("mcp").map((rule) => [rule.pattern.replace(":", "_"), rule.action, rule.mark]));
  const addMap = (key: string, section: Section, actions: Actions): void => {
    const first = of(section).at(-1);
    const map = mapOf(of(section).map((rule) => [rule.pattern, actions[rule.action] ?? rule.action, rule.mark]));
    if (first) put(permission, key, map, patternMark(first));
  };
  addMap("bash", "shell", {});
  for (const [key, actions] of Object.entries(fileMaps)) addMap(key, "file", actions);
  return permission;
}

function alwaysAllowed(rules: readonly Rule[], report: Reporter): DataMap | undefined {
  const named = rules.filter((rule) => {
    const [server, tool] = serverAndTool(rule);
    if (rule.section !== "mcp" || rule.action !== "allow" || server === "*") return false;
    if (tool !== "*") return true;
    const message = `"${rule.pattern}" cannot go into Kilo's alwaysAllow list, which takes only tool names`;
    report(warning("permission-skipped", rule.at(), message, "List the tools one by one."));
    return false;
  });
  const servers = [...groupBy(named, (rule) => serverAndTool(rule)[0])].map(([server, allowed]) => {
    const tools: unknown[] = [];
    allowed.forEach((rule, index) => put(tools, String(index), serverAndTool(rule)[1], patternMark(rule)));
    const mark = allowed[0] && patternMark(allowed[0]);
    return [server, mapOf([["alwaysAllow", tools, mark]]), mark] as const;
  });
  return servers.length > 0 ? mapOf(servers) : undefined;
}

function documentOf(permission: DataMap, servers: DataMap | undefined, whole: Mark): Traced {
  return followedBy(
    serialise(
      mapOf([
        ["permission", permission, whole],
        ["mcpServers", servers, whole],
      ]),
      "json",
    ),
    "\n",
  );
}

export const OPENCODE_PERMISSIONS: PermissionFormat = {
  path: "opencode.json",
  layering: "rules",
  winner: "last",
  unsupported: () => undefined,
  write: (rules, whole) => documentOf(permissionMap(rules, { file: {} }), undefined, whole),
};

export const KILO_PERMISSIONS: PermissionFormat = {
  ...OPENCODE_PERMISSIONS,
  path: "kilo.jsonc",
  write: (rules, whole, report) =>
    documentOf(permissionMap(rules, KILO_FILE_MAPS), alwaysAllowed(rules, report), whole),
};

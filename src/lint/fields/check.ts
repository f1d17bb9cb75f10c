import { type Role, type Tool, TOOLS } from "../../core/agent-files";
import { type DataMap, isMap, markOf } from "../../core/formats/data";
import { type Fault, isReadme, quoted, type Setting } from "../rule";
import { serversOf } from "../servers";
import type { Subject } from "../subject";
import { AGENT_KEYS, SKILL_KEYS, suggestKey } from "./claude-keys";
import { equivalentFor } from "./equivalents";
import { type FieldTable, tablesFor } from "./tables";

export const TYPE_RULE = "field-type";
const MOST_KEYS = 10;

type Owned = Fault & { readonly rule: string };

/** Whether a tool takes the key with that value. */
export function takes(tool: Tool, role: Role, key: string, value: unknown): boolean {
  const types = tablesFor(tool, role).flatMap(({ fields }) => (Object.hasOwn(fields, key) ? (fields[key] ?? []) : []));
  if (tool === "claude")
    return (
      (role === "agent" ? AGENT_KEYS : SKILL_KEYS).includes(key) &&
      types.every(({ fits }) => fits(value)) &&
      !(key === "tools" && isMap(value))
    );
  return types.length > 0 && types.every(({ fits }) => fits(value));
}

/** A source's top-level key reaches every tool, so one that only some of them take belongs under their `override`. */
function cureFor(subject: Subject, setting: Setting, key: string, value: unknown, otherwise: string): Fault["cure"] {
  const { role, hasOverrides } = subject;
  const inUse = (Object.keys(TOOLS) as Tool[]).filter(
    (tool) => tool === "claude" || setting.subjects(tool, role).length > 0,
  );
  const takers = hasOverrides && value !== null ? inUse.filter((tool) => takes(tool, role, key, value)) : [];
  if (takers.length === 0) return otherwise;
  const others = takers.includes("claude") ? inUse.filter((tool) => !takers.includes(tool)) : [];
  const entries = [
    ...takers.map((tool) => [tool, { [key]: value }] as const),
    ...others.map((tool) => [tool, equivalentFor(tool, key, value)] as const),
  ];
  return { moves: key, override: new Map(entries) };
}

function isRemoteAgent({ tool, role, fields, frontmatter }: Subject): boolean {
  return (
    tool === "gemini" &&
    role === "agent" &&
    (frontmatter.isList || fields?.kind === "remote" || "agent_card_url" in (fields ?? {}))
  );
}

function faultsIn(table: FieldTable, subject: Subject, setting: Setting, fields: DataMap, owner: string): Owned[] {
  const { effect, severity, closedBy, owners, takesNull } = table;
  return Object.entries(fields)
    .flatMap(([key, value]): Owned[] => {
      const type = Object.hasOwn(table.fields, key) ? table.fields[key] : undefined;
      if (type ? type.fits(value) || (takesNull && value === null) : closedBy === undefined || key === "override")
        return [];
      const at = subject.path.endsWith(".md") ? subject.offsetOf(key) : markOf(fields, key)?.()?.key;
      const what = type
        ? `${owner}${key} is ${value === null ? "empty" : `not ${type.expected}`}`
        : `${quoted(key)} is no key of a ${TOOLS[subject.tool]} agent`;
      const otherwise = type
        ? `Make ${key} ${type.expected}, or remove it.`
        : `${suggestKey(key, Object.keys(table.fields))}Remove ${key}.`;
      const rule = (type ? owners?.[key] : closedBy) ?? TYPE_RULE;
      return [
        {
          rule,
          at,
          what,
          effect,
          severity,
          topic: "fields",
          cure: table.server ? otherwise : cureFor(subject, setting, key, value, otherwise),
        },
      ];
    })
    .slice(0, MOST_KEYS);
}

const known = new WeakMap<Subject, Owned[]>();

/** The faults of a file's fields that one rule answers for. */
export function fieldFaults(subject: Subject, setting: Setting, rule: string): Fault[] {
  let all = known.get(subject);
  if (!all) {
    const data = subject.path.endsWith(".md") ? subject.fields : subject.data?.data;
    const tables =
      (isReadme(subject) && subject.tool !== "opencode") || isRemoteAgent(subject) || !isMap(data)
        ? []
        : tablesFor(subject.tool, subject.role);
    all = tables.flatMap((table) =>
      table.server
        ? serversOf(subject).flatMap(({ name, fields }) =>
            table.server?.(fields) ? faultsIn(table, subject, setting, fields, `server ${quoted(name)}: `) : [],
          )
        : faultsIn(table, subject, setting, data as DataMap, ""),
    );
    known.set(subject, all);
  }
  return all.filter((fault) => fault.rule === rule);
}

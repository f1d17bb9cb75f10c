import { type Role, type Tool, TOOLS } from "../../core/agent-files";
import { type DataMap, get, isMap, markOf } from "../../core/formats/data";
import { type Fault, inlineYaml, isReadme, quoted, type Setting } from "../rule";
import { serversOf } from "../servers";
import type { Subject } from "../subject";
import { AGENT_KEYS, cureForKey, SKILL_KEYS } from "./claude-keys";
import { equivalentFor } from "./equivalents";
import { type FieldTable, tablesFor } from "./tables";
import { innermostFault } from "./types";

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
  // Codex has keys of these names, but they mean something else.
  if (tool === "codex" && (key === "tools" || key === "skills")) return false;
  return types.length > 0 && types.every(({ fits }) => fits(value));
}

/** A source's top-level key reaches every tool, so one that only some of them take belongs under their `override`. */
function overrideCure(
  subject: Subject,
  setting: Setting,
  key: string,
  value: unknown,
  at: Fault["at"],
): Fault["cure"] | undefined {
  const origin = (typeof at === "number" ? subject.text.slice(at, at + 1) : at)?.origin;
  if (!subject.hasOverrides || !origin || value === null) return undefined;
  const { text } = origin.source;
  if (!text.startsWith(key, text.lastIndexOf("\n", origin.start) + 1)) {
    const { entries } = equivalentFor(subject.tool, key, value);
    return Object.keys(entries).length > 0 ? `Write \`${inlineYaml(entries).slice(2, -2)}\` in its place.` : undefined;
  }
  const inUse = (Object.keys(TOOLS) as Tool[]).filter(
    (tool) => tool === "claude" || setting.subjects(tool, subject.role).length > 0,
  );
  const takers = inUse.filter((tool) => takes(tool, subject.role, key, value));
  if (takers.length === 0) return undefined;
  const others = inUse
    .filter((tool) => !takers.includes(tool))
    .map((tool) => ({ tool, ...equivalentFor(tool, key, value) }));
  return {
    moves: key,
    override: new Map([
      ...takers.map((tool) => [tool, { [key]: value }] as const),
      ...others.map(({ tool, entries }) => [tool, entries] as const),
    ]),
    unlimited: others.filter(({ losesLimit }) => losesLimit).map(({ tool }) => tool),
  };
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
      const wrong = type && innermostFault(type, value);
      const name = [key, ...(wrong?.route ?? [])].join(".");
      const isEmpty = wrong?.route.reduce(get, value) === null;
      const at = subject.path.endsWith(".md") ? subject.offsetOf(key) : markOf(fields, key)?.()?.key;
      const what = wrong
        ? `${owner}${name} is ${isEmpty ? "empty" : `not ${wrong.type.expected}`}`
        : `${quoted(key)} is no key of a ${TOOLS[subject.tool]} agent`;
      const plain = wrong
        ? `Make ${name} ${wrong.type.expected}, or remove it.`
        : cureForKey(key, Object.keys(table.fields), `Remove ${key}.`);
      const cure = (table.server ? undefined : overrideCure(subject, setting, key, value, at)) ?? plain;
      return [
        { rule: (type ? owners?.[key] : closedBy) ?? TYPE_RULE, at, what, effect, severity, topic: "fields", cure },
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

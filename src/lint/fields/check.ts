import type { Role } from "../../agents/tool";
import { type Tool, TOOLS } from "../../agents/tools";
import { type DataMap, get, isMap, markOf } from "../../core/formats/data";
import { type Fault, inlineYaml, isReadme, quoted, type ToolView } from "../rule";
import { serversOf } from "../servers";
import type { Subject } from "../subject";
import { AGENT_KEYS, cureForKey, SKILL_KEYS } from "./claude-keys";
import { equivalentFor } from "./equivalents";
import { type FieldTable, tablesFor } from "./tables";
import { type FieldType, innermostFault } from "./types";

export const TYPE_RULE = "field-type";
const MOST_KEYS = 10;

/** Whether a tool takes the key with that value. */
function takes(tool: Tool, role: Role, key: string, value: unknown): boolean {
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
  view: ToolView,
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
    (tool) => tool === "claude" || (TOOLS[tool].knownBy === "loader" && view.has(tool, subject.role)),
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

function typeOfKey({ fields }: FieldTable, key: string): FieldType | undefined {
  return Object.hasOwn(fields, key) ? fields[key] : undefined;
}

function wrongKeys(table: FieldTable, fields: DataMap, rule: string): string[] {
  const isWrong = (key: string): boolean => {
    const type = typeOfKey(table, key);
    if (!type) return table.closedBy === rule && key !== "override";
    return (
      (table.owners?.[key] ?? TYPE_RULE) === rule &&
      !type.fits(fields[key]) &&
      !(table.takesNull && fields[key] === null)
    );
  };
  return Object.keys(fields).filter(isWrong).slice(0, MOST_KEYS);
}

function faultAt(
  table: FieldTable,
  subject: Subject,
  view: ToolView,
  fields: DataMap,
  key: string,
  server: string | undefined,
): Fault {
  const [type, value] = [typeOfKey(table, key), fields[key]];
  const wrong = type && innermostFault(type, value);
  const name = [key, ...(wrong?.route ?? [])].join(".");
  const isEmpty = wrong?.route.reduce(get, value) === null;
  const at = subject.path.endsWith(".md") ? subject.offsetOf(key) : markOf(fields, key)?.()?.key;
  const what = wrong
    ? `${server === undefined ? "" : `server ${quoted(server)}: `}${name} is ${isEmpty ? "empty" : `not ${wrong.type.expected}`}`
    : `${quoted(key)} is no key of a ${TOOLS[subject.tool].name} agent`;
  const plain = (): string =>
    wrong
      ? `Make ${name} ${wrong.type.expected}, or remove it.`
      : cureForKey(key, Object.keys(table.fields), `Remove ${key}.`);
  const cure = (table.server ? undefined : overrideCure(subject, view, key, value, at)) ?? plain();
  const inList = wrong
    ? undefined
    : { item: quoted(key), sentence: `… are no keys of a ${TOOLS[subject.tool].name} agent` };
  return { at, what, inList, effect: table.effect, severity: table.severity, topic: "fields", cure };
}

/** Of the faults of a file's fields, those that one rule answers for. */
export function fieldFaults(subject: Subject, view: ToolView, rule: string): Fault[] {
  const tables = tablesFor(subject.tool, subject.role);
  const data = tables.length === 0 ? undefined : subject.path.endsWith(".md") ? subject.fields : subject.data?.data;
  if (!isMap(data) || isRemoteAgent(subject) || (subject.tool !== "opencode" && isReadme(subject))) return [];
  const faults: Fault[] = [];
  for (const table of tables) {
    const servers = table.server
      ? serversOf(subject).filter(({ fields }) => table.server?.(fields))
      : [{ name: undefined, fields: data }];
    for (const { name, fields } of servers)
      for (const key of wrongKeys(table, fields, rule)) faults.push(faultAt(table, subject, view, fields, key, name));
  }
  return faults;
}

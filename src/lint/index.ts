import { type Tool, TOOLS } from "../core/agent-files";
import { attempt, type Diagnostic, diagnostic, type Severity } from "../core/diagnostic";
import { groupBy } from "../core/lazy";
import { byBytes } from "../core/paths";
import type { Settings } from "../core/settings";
import { type Location, locationOf } from "../core/text/origin";
import type { LintFiles } from "./files";
import type { Fault, Rule } from "./rule";
import { RULES } from "./rules";
import type { Subject } from "./subject";

interface Hit extends Fault {
  readonly rule: Rule;
  readonly tool: Tool;
  readonly place: Location;
}

const GRAVITY: readonly Severity[] = ["note", "warning", "error"];
const MOST_FAULTS = 4;

/** The source line of a place in a rendered file. People's own part of a merged file is reported where it stands. */
function placeOf({ path, text }: Subject, at: Fault["at"], files: LintFiles): Location {
  if (at === undefined || at === 0) return { line: 1, ...files.sourceOf(path) };
  const origin = (typeof at === "number" ? text.slice(at, at + 1) : at).origin;
  if (origin) return locationOf(origin);
  const offset = typeof at === "number" ? at : text.text.indexOf(at.text);
  return { path, line: text.text.slice(0, Math.max(0, offset)).split("\n").length };
}

function inWords(names: readonly string[]): string {
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1) ?? ""}` : names.join("");
}

function unique<T>(items: readonly T[]): T[] {
  return [...new Set(items)];
}

/** The tools' entries go into one `override` block, since a key may appear only once. */
function cureFor(hits: readonly Hit[]): string {
  const overrides = hits.flatMap(({ tool, cure }) =>
    typeof cure === "string" ? [] : [{ tool, entry: cure.override }],
  );
  const blocks = Array.from(
    groupBy(overrides, ({ tool }) => tool),
    ([tool, own]) => `${tool}: { ${own.map(({ entry }) => entry).join(", ")} }`,
  );
  const sentences = unique(hits.flatMap(({ cure }) => (typeof cure === "string" ? [cure] : []))).slice(0, MOST_FAULTS);
  return [
    ...(blocks.length > 0 ? [`Add \`override: { ${blocks.join(", ")} }\` to the frontmatter.`] : []),
    ...sentences,
  ].join(" ");
}

/** All that one rule found in one source, as one diagnostic that names the tools. */
function merged(hits: readonly Hit[], levels: Settings["lint"]): Diagnostic[] {
  const [first] = hits;
  if (!first) return [];

  const faults = unique(hits.map(({ what }) => what));
  const effects = Array.from(
    groupBy(hits, ({ effect }) => effect),
    ([effect, same]) => `${inWords(unique(same.map(({ tool }) => TOOLS[tool])))} ${effect}`,
  );
  const rest = faults.length > MOST_FAULTS ? [`${faults.length - MOST_FAULTS} more of this kind`] : [];
  const message = `${[...faults.slice(0, MOST_FAULTS), ...rest].join("; ")}, so ${effects.join(", and ")}`;
  const gravest =
    GRAVITY.findLast((severity) => hits.some((hit) => (hit.severity ?? hit.rule.severity) === severity)) ?? "note";
  const level = levels.get(first.rule.id) ?? gravest;

  return level === "off" ? [] : [diagnostic(level, first.rule.id, first.place, message, cureFor(hits))];
}

/** Judges each file as its tool will load it, and reports at the source, once per source and rule. */
export function lint(files: LintFiles, levels: Settings["lint"]): Diagnostic[] {
  const rules = RULES.filter(({ id }) => levels.get(id) !== "off");
  const hits: Hit[] = [];
  const problems: Diagnostic[] = [];
  for (const [first, ...others] of groupBy(files.all(), ({ tool, role }) => `${tool} ${role}`).values()) {
    const applying = rules.filter(
      ({ tools, roles }) => first && (tools?.includes(first.tool) ?? true) && roles.includes(first.role),
    );
    for (const subject of first ? [first, ...others] : []) {
      const judge = (): void => {
        for (const rule of applying) {
          const found = rule.check?.(subject, files);
          if (!found) continue;
          for (const fault of "what" in found ? [found] : found)
            if (fault) hits.push({ ...fault, rule, tool: subject.tool, place: placeOf(subject, fault.at, files) });
        }
      };
      attempt((found) => problems.push(found), judge);
    }
  }
  for (const rule of rules) {
    for (const fault of rule.checkPaths?.(files) ?? [])
      hits.push({
        ...fault,
        rule,
        tool: rule.tools?.[0] ?? "claude",
        place: { line: 1, ...files.sourceOf(fault.path) },
      });
  }
  const found = [...groupBy(hits, ({ rule, place }) => `${rule.id} ${place.path}`).values()].flatMap((same) =>
    merged(same, levels),
  );
  return [...problems, ...found].sort((a, b) => byBytes(a.path ?? "", b.path ?? "") || (a.line ?? 0) - (b.line ?? 0));
}

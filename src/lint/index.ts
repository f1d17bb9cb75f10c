import { attempt, type Diagnostic } from "../core/diagnostic";
import { groupBy } from "../core/lazy";
import { byBytes } from "../core/paths";
import type { Settings } from "../core/settings";
import { CONFLICT_RULE } from "../core/text/conflicts";
import { type Location, locationOf } from "../core/text/origin";
import type { LintFiles } from "./files";
import { findingsOf, type Hit } from "./findings";
import type { Fault, Rule } from "./rule";
import { RULES } from "./rules";
import type { Subject } from "./subject";

/** The source line of a place in a rendered file. People's own part of a merged file is reported where it stands. */
function placeOf({ path, text }: Subject, at: Fault["at"], files: LintFiles): Location {
  if (at === undefined || at === 0) return { line: 1, ...files.sourceOf(path) };
  const origin = (typeof at === "number" ? text.slice(at, at + 1) : at).origin;
  if (origin) return locationOf(origin);
  const offset = typeof at === "number" ? at : text.text.indexOf(at.text);
  return { path, line: text.text.slice(0, Math.max(0, offset)).split("\n").length };
}

function hitsOf(rule: Rule, subject: Subject, files: LintFiles): Hit[] {
  const found = rule.check?.(subject, files);
  if (!found) return [];
  const hasOverrideKey = (): boolean => /^override:/m.test(subject.text.slice(0, 1).origin?.source.text ?? "");
  return ("what" in found ? [found] : found).flatMap((fault) =>
    fault
      ? [
          {
            ...fault,
            rule,
            tool: subject.tool,
            place: placeOf(subject, fault.at, files),
            hasOverrideKey: typeof fault.cure !== "string" && hasOverrideKey(),
          },
        ]
      : [],
  );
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
        const own = applying.flatMap((rule) => hitsOf(rule, subject, files));
        // Whatever else is wrong with a half-merged file comes from that.
        const conflicts = own.filter(({ rule }) => rule.id === CONFLICT_RULE);
        for (const hit of conflicts.length > 0 ? conflicts : own) hits.push(hit);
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
  return [...problems, ...findingsOf(hits, levels)].sort(
    (a, b) => byBytes(a.path ?? "", b.path ?? "") || (a.line ?? 0) - (b.line ?? 0),
  );
}

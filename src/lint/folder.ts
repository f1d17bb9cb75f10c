import { placeAtAnyDepth } from "../agents/places";
import { type Tool, TOOLS } from "../agents/tools";
import { attempt, type Diagnostic } from "../core/diagnostic";
import { remember } from "../core/lazy";
import type { Settings } from "../core/settings";
import { CONFLICT_RULE } from "../core/text/conflicts";
import { inProject, type Location, locationOf, startOf } from "../core/text/origin";
import type { Traced } from "../core/text/traced";
import type { LintFiles } from "./files";
import type { Hit } from "./findings";
import type { Fault, Rule } from "./rule";
import { RULES } from "./rules";
import type { Subject } from "./subject";

/** The source line of a place in a rendered file. People's own part of a merged file is reported where it stands. */
function placeOf({ path, text }: Subject, at: Fault["at"], files: LintFiles): Location {
  if (at === undefined || at === 0) return { line: 1, ...files.sourceOf(path) };
  const origin = (typeof at === "number" ? text.slice(at, at + 1) : at).origin;
  if (origin) return typeof at === "number" ? locationOf(origin) : startOf(inProject(origin));
  const offset = typeof at === "number" ? at : text.text.indexOf(at.text);
  return { path: files.inProject(path), line: text.text.slice(0, Math.max(0, offset)).split("\n").length };
}

function hitsOf(rule: Rule, subject: Subject, files: LintFiles): Hit[] {
  const found = rule.check?.(subject, files);
  if (!found) return [];
  // What other tools were seen to drop, this one may take.
  const isDoubtful = !rule.tools && !rule.isGeneral && TOOLS[subject.tool].knownBy !== "loader";
  const hasOverrideKey = (): boolean => /^override:/m.test(subject.text.slice(0, 1).origin?.source.text ?? "");
  return ("what" in found ? [found] : found).flatMap((fault) =>
    fault
      ? [
          {
            ...fault,
            at: undefined,
            severity: isDoubtful && (fault.severity ?? rule.severity) === "error" ? "warning" : fault.severity,
            dependsOn: fault.dependsOn && files.inProject(fault.dependsOn),
            absent: fault.absent && files.inProject(fault.absent),
            output: files.inProject(subject.path),
            rule,
            tool: subject.tool,
            place: placeOf(subject, fault.at, files),
            hasOverrideKey: typeof fault.cure !== "string" && hasOverrideKey(),
          },
        ]
      : [],
  );
}

/** The tool that looks at a path, or into it. */
function toolAt(path: string): Tool {
  const paths = ["", "/a.md", "/SKILL.md", "/skills/a/SKILL.md"].map((inner) => path + inner);
  return paths.map(placeAtAnyDepth).find(Boolean)?.tool ?? "claude";
}

/** Judges the files of one start folder as their tools will load them. */
export class FolderLinter {
  private readonly rules: readonly Rule[];
  private readonly rulesByKind = new Map<string, Rule[]>();
  readonly hits: Hit[] = [];
  readonly problems: Diagnostic[] = [];
  private readonly added = new Set<string>();
  /** The outputs of one source are judged together, since rules compare them. */
  private waiting: { readonly group: unknown; readonly subjects: Subject[] } = { group: undefined, subjects: [] };
  checked = 0;

  constructor(
    private readonly files: LintFiles,
    levels: Settings["lint"],
  ) {
    this.rules = RULES.filter(({ id }) => levels.get(id) !== "off");
  }

  /** `text` is its render, if that is at hand. */
  add(path: string, text?: () => Traced): void {
    const { files } = this;
    if (!files.linted.has(path) || this.added.has(path)) return;
    this.added.add(path);
    if (files.groupOf(path) !== this.waiting.group) this.judgeWaiting(files.groupOf(path));
    const subject = files.subject(path, text);
    if (subject) this.waiting.subjects.push(subject);
  }

  /** Takes in the files that were not added. */
  finish(): void {
    const { files, hits } = this;
    for (const path of files.linted.keys()) this.add(path);
    this.judgeWaiting(undefined);
    this.problems.push(...files.unread);
    for (const rule of this.rules) {
      for (const fault of rule.checkPaths?.(files) ?? [])
        hits.push({
          ...fault,
          rule,
          output: files.inProject(fault.path),
          dependsOn: fault.dependsOn && files.inProject(fault.dependsOn),
          absent: fault.absent && files.inProject(fault.absent),
          tool: fault.tool ?? rule.tools?.[0] ?? toolAt(fault.path),
          place: {
            line: 1,
            ...(files.linkText(fault.path) === undefined ? files.sourceOf(fault.path) : files.entryOf(fault.path)),
          },
        });
    }
  }

  private judgeWaiting(nextGroup: unknown): void {
    for (const subject of this.waiting.subjects)
      attempt(
        (found) =>
          this.problems.push(found.path === undefined ? { ...found, ...this.files.sourceOf(subject.path) } : found),
        () => this.judge(subject),
      );
    this.waiting = { group: nextGroup, subjects: [] };
    this.files.forget();
  }

  private judge(subject: Subject): void {
    const { tool, role } = subject;
    const applying = remember(this.rulesByKind, tool + role, () =>
      this.rules.filter(
        ({ tools, roles, isGeneral = TOOLS[tool].knownBy !== "nothing" }) =>
          (tools?.includes(tool) ?? isGeneral) && roles.includes(role),
      ),
    );
    const own: Hit[] = [];
    this.checked++;
    for (const rule of applying) for (const hit of hitsOf(rule, subject, this.files)) own.push(hit);
    // Whatever else is wrong with a half-merged file comes from that.
    const conflicts = own.filter(({ rule }) => rule.id === CONFLICT_RULE);
    for (const hit of conflicts.length > 0 ? conflicts : own) this.hits.push(hit);
  }
}

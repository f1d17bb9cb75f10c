import type { Diagnostic, Severity } from "../core/diagnostic";
import { type FAIL_ON, type FileReport, referenceFails, type Report } from "../core/report";
import type { Location } from "../core/text/origin";
import { listed } from "../core/text/wording";
import { groupByCause } from "../report/causes";
import { fullMessage } from "../report/json";
import { command, plainText } from "../report/phrase";
import { REFERENCE_RULE, referenceMarks } from "../report/references";
import { fileLabel } from "../report/text";
import { visible, visibleLine } from "../report/visible";
import { isInRepository } from "./projects";
import type { Toolkit } from "./runner";

interface Annotation {
  readonly level: Severity;
  readonly title: string;
  readonly text: string;
  readonly at: Partial<Location>;
}

export interface Weights {
  readonly isFailing: (file: FileReport) => boolean;

  readonly failOn: (typeof FAIL_ON)[number];
  /** What must be seen even when drift could fill every slot. */
  readonly urgent: ReadonlySet<Diagnostic>;
}

/** GitHub shows this many of each level for one step. */
const SLOTS = 10;
const LONGEST_TEXT = 4000;

/** The runner looks for its old command syntax anywhere in a line. */
function inert(text: string): string {
  return text.replaceAll("##[", "## [");
}

function ofDiagnostic(found: Diagnostic): Annotation {
  return { level: found.severity, title: `agloom-drift: ${found.rule}`, text: visible(fullMessage(found)), at: found };
}

function ofDrift(report: Report, { isFailing }: Weights): Annotation[] {
  return groupByCause(report).map(({ first, files, source, headline, advice, namesFile }) => {
    const isRepaired = first.resolution !== undefined;
    const todo = first.holdsOwnText
      ? first.notes.slice(0, 1)
      : advice.length > 0 || !first.drift
        ? advice
        : ["Run ", command("fix", first), " and commit the result."];
    const cause = `${plainText(headline)}${namesFile ? "." : `: ${listed(files.map(fileLabel), 20)}`}`;
    const text = [cause, isRepaired ? "" : plainText(todo)].filter(Boolean).join("\n");
    const level = files.some(isFailing) ? "error" : first.drift && !isRepaired ? "warning" : "note";
    const title = first.drift
      ? `Generated files ${isRepaired && first.resolution !== "proposed" ? "had" : "have"} drifted`
      : `agloom-drift: ${first.status}`;
    return { level, title, text, at: first.checkout === undefined ? (source ?? { path: first.path }) : {} };
  });
}

function ofReferences(report: Report, { failOn }: Weights): Annotation[] {
  return referenceMarks(report).map(({ at, text }) => ({
    level: referenceFails(at, failOn) ? "error" : at.resolution ? "note" : "warning",
    title: `agloom-drift: ${REFERENCE_RULE}`,
    text,
    at,
  }));
}

/** Annotates the source lines. The slots go to what is urgent, then to each cause of drift, then to references, lint and the rest. */
export function annotate(toolkit: Toolkit, report: Report, weights: Weights): void {
  const ofDiagnostics = (isUrgent: boolean): Annotation[] =>
    report.diagnostics.filter((found) => weights.urgent.has(found) === isUrgent).map(ofDiagnostic);
  const all = [
    ...ofDiagnostics(true).slice(0, SLOTS / 2),
    ...ofDrift(report, weights),
    ...ofReferences(report, weights),
    ...ofDiagnostics(true).slice(SLOTS / 2),
    ...ofDiagnostics(false),
  ];
  for (const [severity, emit] of Object.entries({
    error: toolkit.error,
    warning: toolkit.warning,
    note: toolkit.notice,
  })) {
    for (const { title, text, at } of all.filter(({ level }) => level === severity).slice(0, SLOTS)) {
      const place = isInRepository(at.path)
        ? { file: inert(visibleLine(at.path)), startLine: at.line, endLine: at.endLine ?? at.line }
        : {};
      emit(inert(text).slice(0, LONGEST_TEXT), { title, ...place });
    }
  }
}

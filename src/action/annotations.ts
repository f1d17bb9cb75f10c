import * as core from "@actions/core";
import type { Diagnostic, Severity } from "../core/diagnostic";
import type { Location } from "../core/origin";
import type { FileReport, Report } from "../core/report";
import { listed } from "../core/wording";
import { command, entriesOf, plainText } from "../report/causes";
import { fullMessage } from "../report/json";
import { fileLabel } from "../report/text";
import { visible, visibleLine } from "../report/visible";
import { isInRepository } from "./projects";

interface Annotation {
  readonly level: Severity;
  readonly title: string;
  readonly text: string;
  readonly at: Partial<Location>;
}

/** GitHub shows this many of each level for one step. */
const SLOTS = 10;
const LONGEST_TEXT = 4000;
const EMIT = { error: core.error, warning: core.warning, note: core.notice };

/** The runner looks for its old command syntax anywhere in a line. */
function inert(text: string): string {
  return text.replaceAll("##[", "## [");
}

function ofDiagnostic(found: Diagnostic): Annotation {
  return { level: found.severity, title: `agloom-drift: ${found.rule}`, text: visible(fullMessage(found)), at: found };
}

function ofDrift(report: Report, isFailing: (file: FileReport) => boolean): Annotation[] {
  return entriesOf(report).map(({ first, files, source, headline, advice, namesFile }) => {
    const cure =
      advice.length > 0
        ? plainText(advice)
        : first.drift
          ? plainText(["Run ", command("fix", first), " and commit the result."])
          : "";
    const text = [`${plainText(headline)}${namesFile ? "." : `: ${listed(files.map(fileLabel), 20)}`}`, cure]
      .filter(Boolean)
      .join("\n");
    const level = files.some(isFailing) ? "error" : first.drift ? "warning" : "note";
    return {
      level,
      title: first.drift ? "Generated files have drifted" : `agloom-drift: ${first.status}`,
      text,
      at: source ?? { path: first.path },
    };
  });
}

/** Annotates the source lines. The slots go to errors, then to each cause of drift, then to lint and the rest. */
export function annotate(
  report: Report,
  isFailing: (file: FileReport) => boolean,
  isMinor: (found: Diagnostic) => boolean,
): void {
  const [minor, major] = [report.diagnostics.filter(isMinor), report.diagnostics.filter((found) => !isMinor(found))];
  const all = [...major.map(ofDiagnostic), ...ofDrift(report, isFailing), ...minor.map(ofDiagnostic)];
  for (const [severity, emit] of Object.entries(EMIT)) {
    for (const { title, text, at } of all.filter(({ level }) => level === severity).slice(0, SLOTS)) {
      const place = isInRepository(at.path)
        ? { file: inert(visibleLine(at.path)), startLine: at.line, endLine: at.endLine ?? at.line }
        : {};
      emit(inert(text).slice(0, LONGEST_TEXT), { title, ...place });
    }
  }
}

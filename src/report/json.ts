import type { Diagnostic } from "../core/diagnostic";
import { driftOf, hasErrors, type Report } from "../core/report";
import { unifiedDiff } from "./unified";
import { jsonText } from "./visible";

export function fullMessage({ message, remedy }: Diagnostic): string {
  return remedy ? `${message}. ${remedy}` : message;
}

interface JsonOptions {
  readonly indent?: number;
  /** For places with a size limit: whether to give diffs, and how many files and diagnostics. */
  readonly diffs?: boolean;
  readonly most?: number;
}

/** Version 1 of the public report; see `schemas/report.schema.json`. */
export function formatJson(report: Report, options: JsonOptions = {}): string {
  const files = report.files.slice(0, options.most).map((file) => {
    const { path, status, cause, inherited, sources } = file;
    return { path, status, cause, inherited, diff: options.diffs === false ? "" : unifiedDiff(file), sources };
  });
  const diagnostics = report.diagnostics.slice(0, options.most).map((found) => {
    const { severity, rule, path, line } = found;
    return { severity, rule, message: fullMessage(found), path, line };
  });
  const references = report.references
    .slice(0, options.most)
    .map(({ path, line, kind, text, replacement, removedIn }) => ({ path, line, kind, text, replacement, removedIn }));
  const ok = !hasErrors(report) && driftOf(report).length === 0 && !report.references.some(({ isError }) => isError);
  return jsonText({ version: 1, ok, checked: report.checked, files, references, diagnostics }, options.indent);
}

import { fullMessage, isError } from "../core/diagnostic";
import { diagnosticsIn, filesOf, referencesOf, type Report } from "../core/report";
import { jsonText } from "../core/text/visible";
import { unifiedDiff } from "./unified";

interface JsonOptions {
  readonly indent?: number;
  /** For places with a size limit: whether to give diffs, and how many files and diagnostics. */
  readonly diffs?: boolean;
  readonly most?: number;
}

/** Version 1 of the public report; see `schemas/report.schema.json`. */
export function formatJson(report: Report, options: JsonOptions = {}): string {
  const files = filesOf(report)
    .slice(0, options.most)
    .map((file) => {
      const { path, status, cause, inherited, sources } = file;
      return { path, status, cause, inherited, diff: options.diffs === false ? "" : unifiedDiff(file), sources };
    });
  const diagnostics = diagnosticsIn(report)
    .slice(0, options.most)
    .map((found) => {
      const { severity, rule, path, line } = found;
      return { severity, rule, message: fullMessage(found), path, line };
    });
  const references = referencesOf(report)
    .slice(0, options.most)
    .map(({ path, line, kind, text, replacement, removedIn }) => ({ path, line, kind, text, replacement, removedIn }));
  // Whatever `fail-on` spares or the bot repairs was still found.
  const ok = report.errors.length === 0 && !report.findings.some(isError);
  return jsonText(
    { version: 1, ok, checked: report.checked, files, references, diagnostics, hints: report.hints },
    options.indent,
  );
}

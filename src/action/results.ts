import { appendFileSync } from "node:fs";
import { driftOf, type Report } from "../core/report";
import { formatJson } from "../report/json";
import { formatMarkdown, type MarkdownOptions } from "../report/markdown";
import { plainText } from "../report/phrase";
import { formatDiagnostics, formatText } from "../report/text";
import { writeArtifacts } from "./artifacts";
import type { BotResult } from "./bot/result";
import type { CheckedProject } from "./projects";
import { printUntrusted, type Runner, temporaryFolder } from "./runner";
import { RenderedFolder } from "./rendered";

/** GitHub drops a summary over 1 MiB, and a job output over 1 MB, which it counts in UTF-16. */
const SUMMARY_BYTES = 900_000;
const OUTPUT_CHARACTERS = 480_000;

/** The whole report if it fits, or else without its diffs, or else with only as many entries as fit. */
function reportOutput(report: Report): string {
  let json = formatJson(report);
  for (
    let most = Math.max(report.files.length, report.references.length, report.diagnostics.length);
    json.length > OUTPUT_CHARACTERS;
    most = Math.floor(most * 0.8)
  ) {
    json = formatJson(report, { diffs: false, most });
  }
  return json;
}

/** The log, the job summary and the outputs. None of them needs a token. */
export async function publish(
  runner: Runner,
  report: Report,
  projects: readonly CheckedProject[],
  markdown: MarkdownOptions,
  outcome: BotResult,
  rendered = new RenderedFolder(temporaryFolder(runner), []),
): Promise<void> {
  printUntrusted(
    runner,
    formatDiagnostics(report.diagnostics) +
      formatText(report) +
      outcome.remarks.map((remark) => `${plainText(remark)}\n`).join(""),
  );
  const summary = runner.env.GITHUB_STEP_SUMMARY;
  if (summary) appendFileSync(summary, formatMarkdown(report, { ...markdown, maxBytes: SUMMARY_BYTES }));
  const drift = driftOf(report).map(({ path }) => path);
  const outputs = {
    drift: String(drift.length > 0),
    files: JSON.stringify(drift),
    report: reportOutput(report),
    ...(await writeArtifacts(temporaryFolder(runner), report, projects, rendered)),
    commit: outcome.commit ?? "",
    "pull-request": String(outcome.pullRequest ?? ""),
  };
  for (const [name, value] of Object.entries(outputs)) runner.toolkit.setOutput(name, value);
}

import { appendFileSync } from "node:fs";
import type { CheckedProject } from "../checks/report";
import { plainText } from "../core/findings/phrase";
import { driftOf, filesOf, type Report } from "../core/report";
import { formatJson } from "../report/json";
import { formatMarkdown, type MarkdownOptions } from "../report/markdown";
import { formatDiagnostics, formatText, messagesOf, noColour } from "../report/text";
import { writeArtifacts } from "./artifacts";
import type { BotResult } from "./bot/result";
import { RenderedFolder } from "./rendered";
import { printUntrusted, type Runner, temporaryFolder } from "./runner";

/** GitHub drops a summary over 1 MiB, and a job output over 1 MB, which it counts in UTF-16. */
const SUMMARY_BYTES = 900_000;
const OUTPUT_CHARACTERS = 480_000;

/** The whole report if it fits, or else without its diffs, or else with only as many entries as fit. */
function reportOutput(report: Report): string {
  let json = formatJson(report);
  for (
    let most = Math.max(filesOf(report).length, report.findings.length + report.errors.length);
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
    formatDiagnostics(messagesOf(report)) +
      formatText(report, noColour, "shown") +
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

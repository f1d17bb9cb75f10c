import { type Diagnostic, distinct, isError } from "../core/diagnostic";
import { driftOf, fails, type FileReport, hasErrors, type Report } from "../core/report";
import { SETTINGS_FILE } from "../core/settings";
import { withLint } from "../project/lint";
import { fullMessage } from "../report/json";
import type { MarkdownOptions } from "../report/markdown";
import { prose } from "../report/markup";
import { annotate } from "./annotations";
import { runBot } from "./bot";
import { type BotResult, nothingDone } from "./bot/result";
import { checkProjects } from "./check-projects";
import { changedFiles } from "./event/changed-files";
import type { Job } from "./job";
import { fullPatchPointer, linksOf } from "./links";
import { lintProjects } from "./lint";
import { type CheckedProject, combine, inRepository, relocateDiagnostic, workTreeNotes } from "./projects";
import { publish } from "./results";
import { review } from "./review";
import { warnOfLoosenedSettings } from "./review/loosened";

const MOST_REMARKS = 10;

async function settingsWarnings(job: Job, projects: readonly CheckedProject[]): Promise<Diagnostic[]> {
  const warnings: Diagnostic[] = [];
  const changed = await changedFiles(job, projects);
  for (const checked of projects) {
    if (!changed?.has(inRepository(checked, SETTINGS_FILE))) continue;
    warnings.push(...(await warnOfLoosenedSettings(checked)).map((found) => relocateDiagnostic(checked, found)));
  }
  return warnings;
}

/** A file of the same path in another checkout has not been repaired. */
function withinOwnRepository(outcome: BotResult, { checkout }: Job, projects: readonly CheckedProject[]): BotResult {
  const others = projects.filter(({ dir }) => dir.repository !== checkout?.repository);
  const elsewhere = new Set(driftOf(combine(others)).map(({ path }) => path));
  return { ...outcome, repaired: new Set([...outcome.repaired].filter((path) => !elsewhere.has(path))) };
}

/** `prominent` diagnostics stand right below the verdict, not folded away with the other warnings. */
function markdownFor(job: Job, report: Report, outcome: BotResult, prominent: readonly Diagnostic[]): MarkdownOptions {
  const drift = driftOf(report);
  const repaired = drift.length > 0 && !hasErrors(report) && drift.every(({ path }) => outcome.repaired.has(path));
  const alerts = prominent.slice(0, MOST_REMARKS).map((found) => {
    const text = fullMessage(found);
    return `⚠️ ${prose(found.rule === "left" || found.rule === "deny-dropped" ? `\`${found.path ?? ""}\` ${text}` : text.charAt(0).toUpperCase() + text.slice(1))}`;
  });
  const heading = repaired ? "### ✅ Generated files had drifted, and were regenerated" : undefined;
  return {
    heading,
    repaired,
    remarks: [...outcome.remarks, ...alerts],
    linkTo: linksOf(job),
    fullPatch: fullPatchPointer(job),
  };
}

/** One run, top to bottom: check, repair, review, publish. Gives whether the job passes. */
export async function run(job: Job): Promise<boolean> {
  const { inputs } = job;
  const projects = await checkProjects(job, job.dirs, "against-head");
  const found = combine(projects);

  const loosened = await settingsWarnings(job, projects);
  const notes = projects.flatMap((checked) => workTreeNotes(checked).map((each) => relocateDiagnostic(checked, each)));

  const lint = await lintProjects(job, projects);

  const outcome = hasErrors(found) ? nothingDone() : withinOwnRepository(await runBot(job, found), job, projects);
  const report = {
    ...found,
    diagnostics: distinct([...outcome.diagnostics, ...loosened, ...withLint([...found.diagnostics, ...notes], lint)]),
  };
  const markdown = markdownFor(job, report, outcome, [
    ...loosened,
    ...outcome.diagnostics.filter(({ severity }) => severity === "warning"),
  ]);

  const failures = await review(job, { report, markdown, pushed: outcome.commit, isRemarkable: loosened.length > 0 });
  const final = { ...report, diagnostics: [...failures, ...report.diagnostics] };

  const isFailing = (file: FileReport): boolean => fails(file, inputs.failOn) && !outcome.repaired.has(file.path);
  publish(job.runner, final, projects, markdown, outcome);
  annotate(job.runner.toolkit, final, {
    isFailing,
    repaired: outcome.repaired,
    urgent: new Set([...found.diagnostics.filter(isError), ...failures, ...outcome.diagnostics, ...loosened]),
  });
  return !hasErrors(final) && !final.files.some(isFailing);
}

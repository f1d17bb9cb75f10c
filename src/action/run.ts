import { type Diagnostic, distinct, isError } from "../core/diagnostic";
import { lazy, remember } from "../core/lazy";
import { fails, type FileReport, hasErrors, referenceFails } from "../core/report";
import { SETTINGS_FILE } from "../core/settings";
import { ProjectLint, withLint } from "../project/checks/lint";
import type { OpenProject } from "../project/open";
import { fullMessage } from "../report/json";
import type { MarkdownOptions } from "../report/markdown";
import { phraseMarkdown, prose } from "../report/markup";
import { annotate } from "./annotations";
import { runBot } from "./bot";
import { OVERWRITE_RULE } from "./bot/message";
import { type BotResult, nothingDone, withResolutions } from "./bot/result";
import { checkProjects, referenceScopeOf } from "./check-projects";
import { type ChangedFiles, changedFiles } from "./event/changed-files";
import { withMergeDrift } from "./event/test-merge";
import type { Job } from "./job";
import { fullPatchPointer, linksOf } from "./links";
import { lintProjects } from "./lint";
import { type CheckedProject, combine, inRepository, relocateDiagnostic, workTreeNotes } from "./projects";
import { RenderedFolder } from "./rendered";
import { publish } from "./results";
import { review } from "./review";
import { warnOfLoosenedSettings } from "./review/loosened";

const MOST_REMARKS = 10;

async function settingsWarnings(
  projects: readonly CheckedProject[],
  changedFiles: ChangedFiles,
): Promise<Diagnostic[]> {
  const warnings: Diagnostic[] = [];
  const changed = await changedFiles();
  for (const checked of projects) {
    if (!changed?.has(inRepository(checked, SETTINGS_FILE))) continue;
    warnings.push(...(await warnOfLoosenedSettings(checked)).map((found) => relocateDiagnostic(checked, found)));
  }
  return warnings;
}

function installCommand({ runner: { env }, forge }: Job): string {
  const { GITHUB_ACTION_REPOSITORY: name = "", GITHUB_ACTION_REF: ref = "" } = forge.name === "GitHub" ? env : {};
  return `npm install --global github:${/^[\w.-]+\/[\w.-]+#[\w./-]+$/.test(`${name}#${ref}`) ? `${name}#${ref}` : "agloom/transpile-action"}`;
}

/** `prominent` diagnostics stand right below the verdict, not folded away with the other warnings. */
function markdownFor(job: Job, outcome: BotResult, prominent: readonly Diagnostic[], passes: boolean): MarkdownOptions {
  const overwrites = prominent.filter(({ rule }) => rule === OVERWRITE_RULE);
  const shown = prominent.filter(({ rule }) => rule !== OVERWRITE_RULE).slice(0, MOST_REMARKS);
  const alerts = shown.map((found) => {
    const text = fullMessage(found);
    return `⚠️ ${prose(found.rule === "left" || found.rule === "deny-dropped" ? `\`${found.path ?? ""}\` ${text}` : text.charAt(0).toUpperCase() + text.slice(1))}`;
  });
  return {
    passes,
    told: new Set([...shown, ...overwrites]),
    install: installCommand(job),
    remarks: [...outcome.remarks.map((remark) => phraseMarkdown(remark)), ...alerts],
    linkTo: linksOf(job),
    fullPatch: fullPatchPointer(job),
  };
}

/** One run, top to bottom: check, repair, review, publish. Gives whether the job passes. */
export async function run(job: Job): Promise<boolean> {
  const { inputs } = job;
  const rendered = new RenderedFolder(job.temporary, job.dirs);
  const lints = new Map<OpenProject, ProjectLint>();
  const projects = await checkProjects(job, job.dirs, "against-head", referenceScopeOf(job), (project) => [
    rendered.watcherFor(project.dir),
    ...(inputs.lint === "off" ? [] : [remember(lints, project, () => new ProjectLint(project))]),
  ]);
  const found = await withMergeDrift(job, combine(projects));

  const changed = lazy(() => changedFiles(job, projects));
  const loosened = [
    ...found.diagnostics.filter(({ rule }) => rule === "checks-less"),
    ...(await settingsWarnings(projects, changed)),
  ];
  const notes = projects.flatMap((checked) => workTreeNotes(checked).map((each) => relocateDiagnostic(checked, each)));

  const lint = await lintProjects(job, projects, lints, changed);

  const outcome = hasErrors(found)
    ? nothingDone()
    : await runBot(job, { ...found, files: found.files.filter(({ checkout }) => checkout === undefined) });
  const report = {
    ...withResolutions(found, outcome.repaired),
    plain:
      found.plain && inputs.lint !== "off" ? { ...found.plain, checks: [...found.plain.checks, "lint"] } : found.plain,
    diagnostics: distinct([...outcome.diagnostics, ...loosened, ...withLint([...found.diagnostics, ...notes], lint)]),
  };
  const isFailing = (file: FileReport): boolean => fails(file, inputs.failOn) && !file.resolution;
  const passes =
    !hasErrors(report) &&
    !report.files.some(isFailing) &&
    !report.references.some((each) => referenceFails(each, inputs.failOn));
  const markdown = markdownFor(
    job,
    outcome,
    [...loosened, ...outcome.diagnostics.filter(({ severity }) => severity === "warning")],
    passes,
  );

  const failures = await review(job, { report, markdown, pushed: outcome.commit, isRemarkable: loosened.length > 0 });
  const final = { ...report, diagnostics: [...failures, ...report.diagnostics] };

  await publish(job.runner, final, projects, markdown, outcome, rendered);
  annotate(job.runner.toolkit, final, {
    isFailing,
    failOn: inputs.failOn,
    urgent: new Set([...found.diagnostics.filter(isError), ...failures, ...outcome.diagnostics, ...loosened]),
  });
  return passes;
}

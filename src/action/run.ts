import { relocateDiagnostic } from "../checks/relocate";
import type { CheckedProject } from "../checks/report";
import type { Diagnostic } from "../core/diagnostic";
import { passes, withNotices } from "../core/report";
import type { MarkdownOptions } from "../report/markdown";
import { phraseMarkdown } from "../report/markup";
import { annotate } from "./annotations";
import { runBot } from "./bot";
import { OVERWRITE_RULE } from "./bot/message";
import { type BotResult, nothingDone, withResolutions } from "./bot/result";
import { checkProjects } from "./check-projects";
import { withMergeDrift } from "./event/test-merge";
import { installAdvice } from "./install";
import type { Job } from "./job";
import { fullPatchPointer, linksOf } from "./links";
import { memoryWatcher } from "./memory";
import { RenderedFolder } from "./rendered";
import { publish } from "./results";
import { review } from "./review";
import { warnOfLoosenedSettings } from "./review/loosened";
import { workTreeNotes } from "./work-tree";

function markdownFor(job: Job, { remarks }: BotResult): MarkdownOptions {
  return {
    leavesOut: ({ rule }) => rule === OVERWRITE_RULE,
    install: installAdvice(job),
    remarks: remarks.map((remark) => phraseMarkdown(remark)),
    linkTo: linksOf(job),
    fullPatch: fullPatchPointer(job),
  };
}

/** What only the action has to say of its projects. */
async function noticesOn({ event, unread }: Job, projects: readonly CheckedProject[]): Promise<Diagnostic[]> {
  const notices = [...unread];
  for (const checked of projects) {
    const loosened = event.isProposal ? await warnOfLoosenedSettings(checked.project) : [];
    notices.push(
      ...[...loosened, ...workTreeNotes(checked)].map((each) => relocateDiagnostic(checked.project.call, each)),
    );
  }
  return notices;
}

/** One run, top to bottom: check, repair, review, publish. Gives whether the job passes. */
export async function run(job: Job): Promise<boolean> {
  const rendered = new RenderedFolder(job.temporary, job.dirs);
  const { projects, report: checked } = await checkProjects(job, job.dirs, "against-head", {
    watchersFor: ({ dir }) => [rendered.watcherFor(dir), memoryWatcher()],
  });
  const found = withNotices(await withMergeDrift(job, checked), await noticesOn(job, projects));

  const bot = found.errors.length > 0 ? nothingDone() : await runBot(job, found);
  const report = withNotices(withResolutions(found, bot.repaired), bot.diagnostics);

  const markdown = markdownFor(job, bot);
  const final = withNotices(report, await review(job, { report, markdown, pushed: bot.commit }));

  await publish(job.runner, final, projects, markdown, bot, rendered);
  annotate(job.runner.toolkit, final);
  return passes(final);
}

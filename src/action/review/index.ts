import { attempt, type Diagnostic, distinct, ignoreErrors, messageOf, note, warning } from "../../core/diagnostic";
import type { Finding } from "../../core/findings/finding";
import { ForgeError, type InlineComment } from "../../core/forge";
import { driftOf, fails, passes, referencesOf, type Report } from "../../core/report";
import { cleanTitle } from "../../report/heading";
import { formatMarkdown, type MarkdownOptions } from "../../report/markdown";
import { overwriteNotices } from "../bot/message";
import type { PullRequest } from "../event";
import type { Job } from "../job";
import { Anchors } from "./anchors";
import { inlineComments } from "./comments";

export interface Reviewed {
  readonly report: Report;
  readonly markdown: MarkdownOptions;
  /** The commit that this run pushed, which outdates every line that a comment could sit on. */
  readonly pushed: string | undefined;
}

function cureFor(thrown: unknown, { event, forge }: Job, { isFork }: PullRequest): string {
  if (!(thrown instanceof ForgeError) || !thrown.isRefusal) return "Run the job again later.";
  if (thrown.remedy !== undefined) return thrown.remedy;
  const grant = forge.cures.review;
  if (isFork && event.name === "pull_request") {
    return "A pull request from a fork gets a read-only token, even with `pull-requests: write`. Read the job summary instead, or set `comment: false` for forks.";
  }
  return event.actor === "dependabot[bot]" ? `Dependabot's runs get a read-only token by default. ${grant}` : grant;
}

async function commentsFor(job: Job, pull: PullRequest, { report, markdown }: Reviewed): Promise<InlineComment[]> {
  const { checkout } = job;
  const dir = job.dirs.find(({ repository }) => repository === job.checkout?.repository);
  if (!checkout || !dir || job.dirs.some(({ repository }) => repository !== checkout.repository)) return [];
  const anchors = new Anchors(checkout, await job.pullFiles(), pull.headSha);
  const sources = dir.tree(dir.workTree(), true);
  const outputs = dir.tree(checkout.repository.storeAt(checkout.head));
  const reader = (tree: typeof sources) => (path: string) =>
    attempt(ignoreErrors, () => tree.read(dir.inProject(path)));
  return inlineComments(report, {
    anchors,
    source: reader(sources),
    output: reader(outputs),
    linkTo: markdown.linkTo,
    bodyBytes: job.forge.bodyBytes,
    hasSuggestions: job.forge.hasSuggestions,
  });
}

/** Reviews the pull request, if there is one. A failure is a warning, and never changes the verdict. */
export async function review(job: Job, reviewed: Reviewed): Promise<Diagnostic[]> {
  const { event, inputs } = job;
  const { report, markdown, pushed } = reviewed;
  const pull = event.pullRequest;
  if (!pull || !inputs.comment) return [];
  const hasFindings =
    driftOf(report).length > 0 ||
    referencesOf(report).length > 0 ||
    report.findings.some(({ standing }) => standing === "prominent");
  const isClean = !hasFindings && passes(report);
  // Lint findings that the base had too are only annotated.
  const isOld = (finding: Finding): boolean =>
    finding.check === "lint" && finding.isInherited === true && !fails(finding, report);
  const reviewedFindings = { ...report, findings: report.findings.filter((finding) => !isOld(finding)) };
  const warnings: Diagnostic[] = [];
  const unplaced = (thrown: unknown): undefined => {
    const message = `the review has no comments on lines, because the pull request's files could not be listed (${messageOf(thrown)})`;
    return void warnings.push(warning("review-failed", undefined, message, "Its body has every finding."));
  };
  try {
    if (inputs.token === "") throw new ForgeError("the token input is empty", true);
    await job.forge.ensureReview({
      pull: pull.number,
      scope: job.scope,
      checkedHead: pull.headSha,
      pushed,
      body(previous) {
        const remarks = [...new Set([...(markdown.remarks ?? []), ...overwriteNotices(previous ?? "")])];
        return isClean
          ? `${[`### ${cleanTitle(report)}`, "What this review reported is resolved.", ...overwriteNotices(previous ?? "")].join("\n\n")}\n`
          : formatMarkdown(reviewedFindings, { ...markdown, remarks, maxBytes: job.forge.bodyBytes });
      },
      isClean,
      onRejected: (reason) =>
        void warnings.push(
          note(
            "review-failed",
            undefined,
            `${job.forge.name} did not take a comment on a line (${reason})`,
            "The review's body has every finding.",
          ),
        ),
      comments: () =>
        hasFindings && pushed === undefined ? commentsFor(job, pull, reviewed).catch(unplaced) : Promise.resolve([]),
    });
    return distinct(warnings);
  } catch (thrown) {
    const message = `the pull request could not be reviewed (${messageOf(thrown)}). The verdict stands`;
    return isClean && thrown instanceof ForgeError && thrown.isRefusal && pull.isFork
      ? []
      : [warning("review-failed", undefined, message, cureFor(thrown, job, pull))];
  }
}

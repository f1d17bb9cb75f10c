import { type Diagnostic, Problem } from "../../core/diagnostic";
import { commandText } from "../../core/findings/phrase";
import { ForgeError } from "../../core/forge";
import type { Report } from "../../core/report";
import { isGitRef } from "../../core/text/url";
import type { Inputs } from "../inputs";
import type { Job } from "../job";
import { commitRepair } from "./commit-mode";
import { maintainPullRequest } from "./pull-request-mode";
import { closedPull, notPushed } from "./push";
import { type BotResult, nothingDone, workIn } from "./result";

function byHand({ generate }: Inputs): string {
  return `Run ${commandText("fix", { generate })} and push the result, or apply the \`patch\` output.`;
}

const NAMES_NO_BRANCH = ["schedule", "workflow_dispatch", "repository_dispatch", "workflow_run"];

/** The branch that the run is about, or why there is none to write to. */
function branchOf({ event, inputs, checkout }: Job): string | Diagnostic {
  const { pullRequest, ref, name } = event;
  if (name === "merge_group") return notPushed("a merge queue's commit cannot be changed", byHand(inputs));
  if (pullRequest && inputs.mode === "pull-request") {
    return notPushed(
      "`mode: pull-request` does not run on a pull request",
      "Use `mode: commit` here, and `mode: pull-request` on a schedule or a push.",
    );
  }
  if (pullRequest?.isClosed) return closedPull();
  if (pullRequest?.isFork)
    return notPushed("this pull request comes from a fork, which the token cannot write to", byHand(inputs));
  // A schedule always names the default branch, so the workflow says which one it means by checking that out.
  const chosen = NAMES_NO_BRANCH.includes(name)
    ? (checkout?.repository.branch() ??
      (checkout?.head === event.earlierRun?.sha ? event.earlierRun?.branch : undefined))
    : undefined;
  const branch = pullRequest?.headRef ?? chosen ?? /^refs\/heads\/(.+)$/.exec(ref)?.[1];
  if (branch === undefined)
    return notPushed(
      `${ref.startsWith("refs/tags/") ? "a tag" : "this event"} has no branch to push to`,
      byHand(inputs),
    );
  if (inputs.mode === "pull-request" && branch === inputs.branch)
    return notPushed("this run is on the bot's own branch", "Run it on the base branch.");
  return isGitRef(branch) ? branch : notPushed("git would misread the branch's name", byHand(inputs));
}

/** Repairs the drift as the mode says. Whatever stops it is a warning, and the drift then stands as in `check` mode. */
export async function runBot(job: Job, report: Report): Promise<BotResult> {
  const { inputs, checkout } = job;
  // A second checkout is not ours to push to.
  const found = { ...report, findings: report.findings.filter(({ project }) => project?.checkout === undefined) };
  const hasWork = workIn(found, inputs).length > 0;
  if (inputs.mode === "check" || (inputs.mode === "commit" && !hasWork)) return nothingDone();
  const branch = branchOf(job);
  if (typeof branch !== "string") return hasWork ? nothingDone(branch) : nothingDone();
  if (!checkout)
    return hasWork
      ? nothingDone(notPushed("the project is not in a git checkout of this repository", byHand(inputs)))
      : nothingDone();
  try {
    return await (inputs.mode === "commit" ? commitRepair : maintainPullRequest)(job, checkout, branch, found);
  } catch (thrown) {
    if (thrown instanceof Problem)
      return nothingDone(
        ...thrown.diagnostics.map(({ message, remedy }) => notPushed(message, remedy ?? byHand(inputs))),
      );
    if (!(thrown instanceof ForgeError)) throw thrown;
    const cure = thrown.isRefusal ? job.forge.cures.pull : "Run the job again later.";
    return nothingDone(notPushed(`${job.forge.name} answered ${thrown.message}`, cure));
  }
}

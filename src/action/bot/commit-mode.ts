import { driftOf, type Report } from "../../core/report";
import { plural } from "../../core/text/wording";
import { readCommit } from "../../git/commit";
import { RemoteBranch } from "../../git/remote/branch";
import type { Repository } from "../../git/repository";
import type { Checkout } from "../event/checkout";
import { beyondBranch } from "../event/test-merge";
import type { Job } from "../job";
import { beyondBranchWarning, offBranch } from "./coverage";
import { editRemarks, overwriteWarnings } from "./message";
import { checksRemark, closedPull, notPushed, pushRepair, rejected } from "./push";
import { planCommit, type RepairCommit, repairedBy, touchesWorkflows, warningsOn } from "./repair-commit";
import { type BotResult, nothingDone } from "./result";
import { trailerOf } from "./trailer";

/** How often the branch is fetched and rendered again after it moved. */
const MOST_RETRIES = 3;
/** The most jobs that a matrix can have. */
const MOST_BOT_COMMITS = 256;

/** Whether this job made one of the bot commits that end at `commit`. Other jobs' commits are looked past. */
function followsOwnCommit({ scope }: Job, repository: Repository, commit: string): boolean {
  for (let at = commit, seen = 0; seen < MOST_BOT_COMMITS; seen++) {
    if (repository.commitOf(at) === undefined) return seen > 0;
    const { message, parents, tree } = readCommit(repository, at);
    const trailer = trailerOf(message);
    if (trailer?.mode !== "commit" || trailer.tree !== tree) return false;
    if (trailer.scope === scope) return true;
    at = parents[0] ?? "";
  }
  return true;
}

/** Drift on top of our own commit: workflow files that it had to leave out, or two runs that disagree. */
async function refuseSecondCommit(job: Job, repository: Repository, repair: RepairCommit): Promise<BotResult> {
  const rest = touchesWorkflows(job, repair) ? await planCommit(job, repository, repair.parent, "leave") : repair;
  if (rest.changes.length === 0) return nothingDone(...warningsOn(rest));
  const cure = "Two runs render differently. Pin plugins and molds, and give every job the same allow-env values.";
  return nothingDone(notPushed("the last commit is already our regeneration, and another could start a loop", cure));
}

/** What the checkout's drift has come to. On a tip that has moved on, someone else may have repaired it. */
async function resultOf(
  job: Job,
  checkout: Checkout,
  found: Report,
  sent: RepairCommit,
  commit: string | undefined,
): Promise<BotResult> {
  const { repository } = checkout;
  const checkedTip = job.event.pullRequest?.headSha ?? checkout.head;
  const atCheckedTip =
    sent.parent === checkedTip
      ? sent
      : repository.commitOf(checkedTip) === undefined
        ? undefined
        : await planCommit(job, repository, checkedTip);
  const beyond = new Set(beyondBranch(found, atCheckedTip?.report));
  const unrepaired = new Set([...beyond, ...sent.left.map(({ path }) => path)]);
  const written = repairedBy(sent, "regenerated");
  const repaired = new Map(
    driftOf(found)
      .filter(({ path }) => !unrepaired.has(path))
      .map(({ path }) => [path, written.get(path) ?? "settled"] as const),
  );
  for (const key of sent.mended) repaired.set(key, "regenerated");
  const unexplained = driftOf(found).filter(
    ({ path, isOnlyInMerge, inherited }) => beyond.has(path) && (inherited || !isOnlyInMerge),
  );
  const pushed = commit && [
    [`Commit ${commit} changes ${plural(sent.changes.length, "file")}. Pull before you push again.`],
    ...editRemarks(sent),
    ...checksRemark(job),
  ];
  const overtaken =
    sent.parent !== checkedTip && repaired.size > 0
      ? [["The branch has moved on, and those files are in sync there."]]
      : [];
  return {
    repaired,
    commit,
    diagnostics: [...warningsOn(sent), ...overwriteWarnings(sent), ...beyondBranchWarning(checkout, unexplained)],
    remarks: pushed || overtaken,
  };
}

/** Pushes one commit onto the branch. It is rendered from the branch's tip, and never forced. */
export async function commitRepair(
  job: Job,
  checkout: Checkout,
  branchName: string,
  found: Report,
): Promise<BotResult> {
  const { repository } = checkout;
  const branch = new RemoteBranch(repository, branchName);
  // Only these events can be started by our own push.
  const couldLoop = job.event.name !== "schedule" && job.event.name !== "workflow_dispatch";
  const { pullRequest } = job.event;
  // A job that is run again has its old event. Without an answer, that event's word stands.
  if (pullRequest && !(await job.forge.isOpen(pullRequest.number).catch(() => true))) return nothingDone(closedPull());
  for (let retries = 0; ; retries++) {
    const tip = await branch.tip();
    if (tip === undefined)
      return nothingDone(notPushed(`the branch ${branchName} no longer exists`, "There is nothing to repair."));
    if (job.event.earlierRun && (await job.forge.wasMerged(branchName, tip).catch(() => false)))
      return nothingDone(closedPull());
    const objection = job.event.pullRequest ? undefined : offBranch(job, checkout, branchName, tip);
    if (objection) return nothingDone(objection);
    const repair = await planCommit(job, repository, tip);
    const { errors } = repair.report;
    if (errors.length > 0)
      return nothingDone(
        ...errors,
        notPushed(`the sources at the tip of ${branchName} are invalid`, "Mend them first."),
      );
    if (couldLoop && repair.changes.length > 0 && followsOwnCommit(job, repository, tip))
      return refuseSecondCommit(job, repository, repair);
    const { sent, result } = await pushRepair(job, { repository, branch }, repair);
    if (!result || "commit" in result) return resultOf(job, checkout, found, sent, result?.commit);
    if (result.rejection !== "moved" || retries === MOST_RETRIES) return nothingDone(rejected(job, branchName, result));
  }
}

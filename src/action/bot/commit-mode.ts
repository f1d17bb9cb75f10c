import { type Diagnostic, isError, warning } from "../../core/diagnostic";
import { driftOf, type Report } from "../../core/report";
import { listed, plural } from "../../core/wording";
import { readCommit } from "../../git/commit";
import { RemoteBranch } from "../../git/remote-branch";
import type { Repository } from "../../git/repository";
import type { Checkout } from "../checkout";
import type { Job } from "../job";
import { checksRemark, deliver, notPushed, rejected } from "./delivery";
import { editRemarks } from "./message";
import { nothingDone, type Outcome } from "./outcome";
import { leftWarnings, type Proposal, propose, repairedBy } from "./proposal";
import { trailerOf } from "./trailer";

/** How often the branch is fetched and rendered again after it moved. */
const MOST_RETRIES = 3;
const MOST_BOT_COMMITS = 10;

/** Whether this job made one of the bot commits that end at `commit`. Other jobs' commits are looked past. */
function followsOwnCommit({ scope }: Job, repository: Repository, commit: string): boolean {
  for (let [at, seen] = [commit, 0]; seen < MOST_BOT_COMMITS; seen++) {
    if (repository.commitOf(at) === undefined) return seen > 0;
    const { message, parents, tree } = readCommit(repository, at);
    const trailer = trailerOf(message);
    if (trailer?.mode !== "commit" || trailer.tree !== tree) return false;
    if (trailer.scope === scope) return true;
    at = parents[0] ?? "";
  }
  return true;
}

/** Drift that the checkout has and the branch itself has not. */
function elsewhereOnly({ isTestMerge }: Checkout, found: Report, { report }: Proposal): Diagnostic[] {
  const onBranch = new Set(driftOf(report).map(({ path }) => path));
  const paths = driftOf(found)
    .map(({ path }) => path)
    .filter((path) => !onBranch.has(path));
  if (paths.length === 0) return [];
  const [where, cure] = isTestMerge
    ? ["in the merge with the base", "Update the branch from its base, and the next run will regenerate them."]
    : ["with the work tree's sources", "Commit the sources that an earlier step changed."];
  return [
    warning(
      "not-pushed",
      undefined,
      `the drift of ${listed(paths, 5)} shows only ${where}, so no commit on this branch can repair it`,
      cure,
    ),
  ];
}

/** Pushes one commit onto the branch. It is rendered from the branch's tip, and never forced. */
export async function commitRepair(job: Job, checkout: Checkout, branchName: string, found: Report): Promise<Outcome> {
  const { repository } = checkout;
  const { event } = job;
  const branch = new RemoteBranch(repository, branchName);
  const checkedTip = event.pullRequest?.headSha ?? checkout.head;
  for (let retries = 0; ; retries++) {
    const tip = await branch.tip();
    if (tip === undefined)
      return nothingDone(notPushed(`the branch ${branchName} no longer exists`, "There is nothing to repair."));
    const proposal = await propose(job, repository, tip);
    const errors = proposal.report.diagnostics.filter(isError);
    if (errors.length > 0)
      return nothingDone(
        ...errors,
        notPushed(`the sources at the tip of ${branchName} are invalid`, "Mend them first."),
      );
    // Only a push can be started by our own push.
    const couldLoop = event.name !== "schedule" && event.name !== "workflow_dispatch";
    if (couldLoop && proposal.changes.length > 0 && followsOwnCommit(job, repository, tip)) {
      const cure = "Two runs render differently. Pin plugins and molds, and give every job the same allow-env values.";
      return nothingDone(
        notPushed("the last commit is already our regeneration, and another could start a loop", cure),
      );
    }
    const { sent, delivery } = await deliver(job, { repository, branch }, proposal);
    if (delivery && "rejection" in delivery) {
      if (delivery.rejection === "moved" && retries < MOST_RETRIES) continue;
      return nothingDone(rejected(branchName, delivery));
    }
    const left = new Set(sent.left.map(({ path }) => path));
    // On a tip that has moved on, whatever is no longer drift was repaired by someone else.
    const overtaken =
      tip === checkedTip
        ? []
        : driftOf(found)
            .map(({ path }) => path)
            .filter((path) => !left.has(path));
    const pushed =
      delivery &&
      `Commit ${delivery.commit} regenerates ${plural(sent.changes.length, "file")}. Pull before you push again.`;
    return {
      repaired: new Set([...repairedBy(sent), ...overtaken]),
      commit: delivery?.commit,
      diagnostics: [...leftWarnings(sent), ...(tip === checkedTip ? elsewhereOnly(checkout, found, sent) : [])],
      remarks: pushed
        ? [pushed, ...editRemarks(sent), ...checksRemark(job)]
        : overtaken.length > 0
          ? ["The branch has moved on, and is in sync now."]
          : [],
    };
  }
}

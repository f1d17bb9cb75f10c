import { type Diagnostic, warning } from "../../core/diagnostic";
import { commandText, type Phrase } from "../../core/findings/phrase";
import { ForgeError, type Rejection } from "../../core/forge";
import { readCommit, writeCommit, writeTree } from "../../git/commit";
import type { PushResult, RemoteBranch } from "../../git/remote/branch";
import type { Repository } from "../../git/repository";
import type { Job } from "../job";
import { commitMessage } from "./message";
import { planCommit, type RepairCommit, touchesWorkflows } from "./repair-commit";

/** `cure` is set where the forge knows a better one than the usual. */
type Refusal = { readonly rejection: Rejection; readonly detail: string; readonly cure?: string | undefined };
export type PushOutcome = { readonly commit: string } | Refusal;

export interface Destination {
  readonly repository: Repository;
  readonly branch: RemoteBranch;
  /** Set for the bot's own branch: the commit to replace, or the empty string if there must be none. */
  readonly lease?: string | undefined;
  /** The commit that the branch already has, if it makes this very change. */
  readonly existing?: ((tree: string) => string | undefined) | undefined;
}

export function outcomeOf({ forge }: Job, result: PushResult): PushOutcome {
  return "commit" in result ? result : { rejection: forge.rejectionOf(result.said), detail: result.detail };
}

async function commitThroughApi(
  job: Job,
  { repository, branch, lease }: Destination,
  repair: RepairCommit,
  tree: string,
): Promise<PushOutcome> {
  const { parent, changes } = repair;
  let commit: string | undefined;
  try {
    const made = await job.forge.createSignedCommit({
      parent,
      changes,
      parentTree: readCommit(repository, parent).tree,
      message: commitMessage(job, repair, tree, repository),
    });
    if (made.tree !== tree)
      return { rejection: "failed", detail: `${job.forge.name} stored other content than was sent` };
    commit = made.commit;
    // The API has no lease, so the branch is looked at once more just before.
    if (lease && (await branch.tip()) !== lease) return { rejection: "moved", detail: "the branch moved" };
    await job.forge.moveBranch(
      branch.name,
      commit,
      lease === undefined ? "advance" : lease === "" ? "create" : "replace",
    );
    return { commit };
  } catch (thrown) {
    if (!(thrown instanceof ForgeError)) throw thrown;
    if (thrown.remedy !== undefined) return { rejection: "failed", detail: thrown.message, cure: thrown.remedy };
    if (commit !== undefined && (await branch.tip()) === commit) return { commit };
    // The API does not say when a workflow file is what it refuses.
    const rejection = job.forge.rejectionOf(thrown.message);
    return {
      rejection:
        thrown.isRefusal && (rejection === "denied" || rejection === "failed") && touchesWorkflows(job, repair)
          ? "workflows"
          : rejection,
      detail: thrown.message,
    };
  }
}

/** Puts the repair on the branch as one commit. Workflow files that the token may not change are left out. */
export async function pushRepair(
  job: Job,
  destination: Destination,
  repair: RepairCommit,
  mayRetry = true,
): Promise<{ sent: RepairCommit; result: PushOutcome | undefined }> {
  const { repository, branch, lease, existing } = destination;
  if (repair.changes.length === 0) return { sent: repair, result: undefined };
  const tree = writeTree(repository, repair.parent, repair.changes, job.temporary);
  const same = existing?.(tree);
  if (same !== undefined) return { sent: repair, result: { commit: same } };
  const record = { tree, parents: [repair.parent], message: commitMessage(job, repair, tree, repository) };
  const result = job.inputs.signCommits
    ? await commitThroughApi(job, destination, repair, tree)
    : outcomeOf(job, await branch.push(writeCommit(repository, record, job.inputs.author), lease));
  const isAboutWorkflows =
    mayRetry && "rejection" in result && result.rejection === "workflows" && touchesWorkflows(job, repair);
  return isAboutWorkflows
    ? pushRepair(job, destination, await planCommit(job, repository, repair.parent, "leave"), false)
    : { sent: repair, result };
}

function explanationOf(
  { forge, inputs }: Job,
  branch: string,
  rejection: Rejection,
): readonly [why: string, cure: string] {
  const isOwnBranch = inputs.mode === "pull-request";
  const exempt = "Let the token bypass that rule";
  const elsewhere = isOwnBranch
    ? `${exempt}, or choose a \`branch\` that it does not cover.`
    : "Use `mode: pull-request`, which proposes the change on a branch of its own.";
  const above = branch.includes("/") ? `${branch.slice(0, branch.indexOf("/"))} or ` : "";
  const explanations: Record<Rejection, readonly [string, string]> = {
    moved: ["it kept moving", "The run for its newest commit will try again."],
    protected: ["it is protected", elsewhere],
    unsigned: ["it takes only signed commits", forge.cures.signature],
    rule: [
      "a rule of the repository forbids it",
      `Meet that rule, for instance with \`commit-message\` or \`author\`. ${isOwnBranch ? elsewhere : `Or: ${elsewhere}`}`,
    ],
    "name-taken": [
      `a branch named ${above}${branch}/… is in the way`,
      "Git cannot have both. Set `branch` to another name, such as regenerate-agent-files.",
    ],
    workflows: ["the token may not change workflow files", "Give the action a token with the workflow scope."],
    denied: ["the token may not write to it", forge.cures.push],
    failed: [
      "the push failed",
      `Run ${commandText("fix", { generate: inputs.generate })} and push the result yourself.`,
    ],
  };
  return explanations[rejection];
}

export function notPushed(why: string, cure: string): Diagnostic {
  return warning("not-pushed", undefined, `nothing was pushed: ${why}`, cure);
}

export function closedPull(): Diagnostic {
  return notPushed(
    "this pull request is closed",
    "If it was merged, regenerate on its base, or run `mode: pull-request` there.",
  );
}

export function rejected(job: Job, branch: string, { rejection, detail, cure }: Refusal): Diagnostic {
  const [why, usual] = explanationOf(job, branch, rejection);
  return notPushed(`the branch ${branch} was not updated, because ${why} (${detail})`, cure ?? usual);
}

export function checksRemark({ forge }: Job): Phrase[] {
  return forge.afterPush === undefined ? [] : [[forge.afterPush]];
}

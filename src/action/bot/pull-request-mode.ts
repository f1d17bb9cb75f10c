import { type Diagnostic, messageOf, note, warning } from "../../core/diagnostic";
import { ForgeError, type OpenPull, type PullText } from "../../core/forge";
import { driftOf, type Report } from "../../core/report";
import { plural } from "../../core/text/wording";
import { isAncestor, rawDifference, readCommit } from "../../git/commit";
import { fetchCommits } from "../../git/fetch";
import { GitHistory, HISTORY_DEPTHS } from "../../git/history";
import { RemoteBranch } from "../../git/remote/branch";
import { formatMarkdown } from "../../report/markdown";
import { code, phraseMarkdown, prose } from "../../report/markup";
import type { Checkout } from "../event/checkout";
import type { Job } from "../job";
import { fullPatchPointer, linksOf } from "../links";
import { offBranch } from "./coverage";
import { addLabelsAndReviewers } from "./labels-and-reviewers";
import { editRemarks, overwriteWarnings, titleFor } from "./message";
import { botTrailerAt } from "./ownership";
import { notPushed, outcomeOf, pushRepair, rejected } from "./push";
import { planCommit, type RepairCommit, repairedBy, warningsOn } from "./repair-commit";
import { type BotResult, nothingDone, withResolutions, workIn } from "./result";
import type { Trailer } from "./trailer";

/** It names no more than the commit holds, since the report above it may have more. */
function whatIsRepaired(repair: RepairCommit): string {
  const repaired = repairedBy(repair, "proposed");
  const files = driftOf(repair.report).filter(({ path }) => repaired.has(path)).length;
  const deeds = [
    files > 0 && `repairs ${plural(files, "generated file")}`,
    repair.mended.length > 0 && `updates ${plural(repair.mended.length, "reference")}`,
  ];
  return deeds.filter(Boolean).join(" and ") || "has the repair";
}

/** Keeps the bot's one branch and its one pull request. */
class BotPullRequest {
  private readonly branch: RemoteBranch;

  constructor(
    private readonly job: Job,
    private readonly checkout: Checkout,
    private readonly base: string,
  ) {
    this.branch = new RemoteBranch(checkout.repository, job.inputs.branch);
  }

  async run(found: Report): Promise<BotResult> {
    const tip = await this.branch.tip();
    const { inputs } = this.job;
    const isClean = workIn(found, inputs).length === 0;
    if (isClean && tip === undefined) return nothingDone();
    const pull = await this.job.forge.findPull(this.branch.name);
    // A run for an older commit must not undo what the run for a newer one did.
    const baseTip = (await new RemoteBranch(this.checkout.repository, this.base).tip()) ?? this.checkout.head;
    const objection = await this.objection(tip, baseTip, pull, isClean);
    if (objection) return { ...nothingDone(objection), pullRequest: pull?.number };
    // Without a pull request, nothing shows which base the branch was made for.
    if (isClean && !pull && ![undefined, this.base].includes(this.job.event.defaultBranch)) return nothingDone();
    const stray = offBranch(this.job, this.checkout, this.base, baseTip);
    if (stray) return isClean ? nothingDone() : nothingDone(stray);
    const repair =
      isClean && baseTip === this.checkout.head && !inputs.followRenames
        ? undefined
        : await planCommit(this.job, this.checkout.repository, baseTip);
    const errors = repair?.report.errors ?? [];
    if (errors.length > 0)
      return nothingDone(
        ...errors,
        notPushed(`the sources at the tip of ${this.base} are invalid`, "Mend them first."),
      );
    const remaining = new Set(repair ? workIn(repair.report, inputs) : []);
    const outcome =
      repair && remaining.size > 0
        ? await this.update(repair, tip, pull)
        : await this.close(tip, pull, `nothing on ${this.base} is left to repair`);
    const overtaken =
      baseTip === this.checkout.head
        ? []
        : driftOf(found)
            .map(({ path }) => path)
            .filter((path) => !remaining.has(path));
    return {
      ...outcome,
      repaired: new Map([...overtaken.map((path) => [path, "settled"] as const), ...outcome.repaired]),
    };
  }

  /** Why the branch is not ours to change, if so. */
  private async objection(
    tip: string | undefined,
    baseTip: string,
    pull: OpenPull | undefined,
    isClean: boolean,
  ): Promise<Diagnostic | undefined> {
    const { repository } = this.checkout;
    const { name } = this.branch;
    const elsewhere = "Give this job another `branch`, or delete that one.";
    if (pull && pull.base !== this.base)
      return notPushed(`the branch ${name} has a pull request into ${pull.base}`, elsewhere);
    if (tip === undefined) return undefined;
    const trailerAt = (): Trailer | undefined =>
      botTrailerAt(repository, tip, (commit) => isAncestor(repository, commit, baseTip));
    let trailer = trailerAt();
    if (!trailer && !isAncestor(repository, tip, baseTip) && (await new GitHistory(repository, baseTip).deepen()))
      trailer = trailerAt();
    if (trailer)
      return trailer.scope === this.job.scope
        ? undefined
        : notPushed(`the branch ${name} belongs to a job with another \`path\``, elsewhere);
    if (isAncestor(repository, tip, baseTip) || (!pull && (await this.job.forge.wasMerged(name, tip))))
      return undefined;
    const why = `the branch ${name} holds a commit by a person (${tip.slice(0, 12)}), which an update would overwrite`;
    return notPushed(
      why,
      `${isClean ? `${this.base} needs no repair now, so merging that branch may create drift. Save that commit, and delete` : "Merge its pull request and regenerate, or delete"} the branch. The bot then takes over again.`,
    );
  }

  private async close(tip: string | undefined, pull: OpenPull | undefined, why: string): Promise<BotResult> {
    if (pull) await this.job.forge.closePull(pull);
    const deletion = tip === undefined ? undefined : outcomeOf(this.job, await this.branch.delete(tip));
    const closed = pull ? [note("pull-request", undefined, `${why}, so pull request ${pull.number} was closed`)] : [];
    return nothingDone(
      ...closed,
      ...(deletion && "rejection" in deletion ? [rejected(this.job, this.branch.name, deletion)] : []),
    );
  }

  private async update(repair: RepairCommit, tip: string | undefined, pull: OpenPull | undefined): Promise<BotResult> {
    const { job, branch } = this;
    const { repository } = this.checkout;
    const before = await this.differenceOf(tip);
    const existing = (tree: string): string | undefined =>
      rawDifference(repository, repair.parent, tree) === before ? tip : undefined;
    const { sent, result } = await pushRepair(job, { repository, branch, lease: tip ?? "", existing }, repair);
    if (!result) {
      // What the branch holds was right for earlier sources, so merging it now would make drift.
      const { diagnostics } = await this.close(tip, pull, "nothing is left that the bot can regenerate");
      return nothingDone(...warningsOn(sent), ...diagnostics);
    }
    if ("rejection" in result) return { ...nothingDone(rejected(job, branch.name, result)), pullRequest: pull?.number };

    const diagnostics = [...warningsOn(sent), ...overwriteWarnings(sent)];
    const text = this.textOf(sent, result.commit);
    if (pull && pull.describes !== result.commit) {
      await job.forge.updatePull(pull, text).catch((thrown: unknown) => {
        const message = `the branch is pushed, but the text of its pull request could not be updated (${messageOf(thrown)})`;
        diagnostics.push(
          warning("pull-request", undefined, message, "The next run tries again. It needs `pull-requests: write`."),
        );
      });
    }
    const number = pull?.number ?? (await this.open(text, diagnostics));
    if (number === undefined) return { ...nothingDone(...diagnostics), commit: result.commit };
    const remark = [
      { text: `Pull request ${number}`, url: job.forge.links.pullRequest(number) },
      ` ${whatIsRepaired(sent)}. `,
      { code: this.base },
      " stays stale until it is merged.",
    ];
    return {
      repaired: repairedBy(sent, "proposed"),
      commit: result.commit,
      pullRequest: number,
      diagnostics,
      remarks: [remark, ...editRemarks(sent)],
    };
  }

  /** What the bot's present commit changes. If the new one would change the same, a moved base is no reason to push. */
  private async differenceOf(tip: string | undefined): Promise<string | undefined> {
    const { repository } = this.checkout;
    const parent = tip === undefined ? undefined : readCommit(repository, tip).parents.at(-1);
    if (tip === undefined || parent === undefined) return undefined;
    const isHere =
      repository.commitOf(parent) !== undefined || (await fetchCommits(repository, [[tip]], HISTORY_DEPTHS[0]));
    return isHere ? rawDifference(repository, parent, tip) : undefined;
  }

  private async open(text: PullText, diagnostics: Diagnostic[]): Promise<number | undefined> {
    const { forge } = this.job;
    const pull = await forge.openPull(this.branch.name, this.base, text).catch((thrown: unknown) => {
      const cure = (thrown instanceof ForgeError ? thrown.remedy : undefined) ?? forge.cures.pull;
      const link = forge.links.compare(this.base, this.branch.name);
      const message = `the branch ${this.branch.name} is pushed, but its pull request could not be opened (${messageOf(thrown)})`;
      diagnostics.push(warning("not-opened", undefined, message, `${cure} Or open it yourself: ${link}`));
    });
    if (!pull) return undefined;
    diagnostics.push(...(await addLabelsAndReviewers(this.job, pull)));
    return pull.number;
  }

  private textOf(repair: RepairCommit, commit: string): PullText {
    const { job } = this;
    const heading = [
      driftOf(repair.report).length > 0 &&
        `The generated files on ${code(this.base)} have drifted from their sources. This regenerates them.`,
      repair.followed.length > 0 &&
        `Agent files on ${code(this.base)} name something that has moved. This updates those lines.`,
    ]
      .filter(Boolean)
      .join(" ");
    const left = repair.left.slice(0, 10).map(({ path, reason }) => `${code(path)} is not included. ${prose(reason)}`);
    const upkeep =
      "This pull request is updated while the drift changes and closed once it is gone. A commit of your own on its branch stops that.";
    const body = formatMarkdown(withResolutions(repair.report, repairedBy(repair, "proposed")), {
      heading,
      remarks: [
        ...editRemarks(repair).map((remark) => phraseMarkdown(remark)),
        ...left,
        upkeep,
        ...(job.forge.afterOpening === undefined ? [] : [job.forge.afterOpening]),
      ],
      maxBytes: job.forge.bodyBytes,
      linkTo: linksOf(job, repair.parent),
      fullPatch: fullPatchPointer(job),
    });
    return { title: titleFor(job.inputs.title, repair), body, scope: job.scope, describes: commit };
  }
}

export function maintainPullRequest(job: Job, checkout: Checkout, base: string, found: Report): Promise<BotResult> {
  return new BotPullRequest(job, checkout, base).run(found);
}

import type { Content } from "../../core/content";
import { attempt, ignoreErrors } from "../../core/diagnostic";
import { formatOf } from "../../core/formats/parse";
import type { Tree } from "../../core/tree";
import { compareContent, passes, readCommitted } from "../compare/compare-file";
import { sameLines } from "../compare/equivalence";
import { finderAmong, type Part, partKey, partsOf, staleBlocks, wholeFileKey } from "../compare/parts";
import type { OutputPlan } from "../plan/output-plan";
import type { Revision } from "../project";

/** An earlier revision that can be rendered. */
export interface PlannedRevision {
  readonly commit: string;
  readonly revision: Revision;
  readonly plan: OutputPlan;
}

/** One file in one era. */
export interface FileAtRevision {
  readonly commit: string;
  readonly sources: Tree;
  readonly committed: Content | undefined;
  readonly rendered: Content | undefined;
  readonly fresh: Content | undefined;
  /** The paths of its sources, the main one first. */
  readonly inputs: readonly string[];
  readonly wasInSync: boolean;
  /** Whether the file as it is now would have been in sync then. */
  readonly explainsCurrent: boolean;
}

export function inputPaths(plan: OutputPlan, path: string): string[] {
  return [
    ...new Set(plan.inputsOf(path).map(({ tree, path: input }) => tree.pin?.()?.source.path ?? tree.label(input))),
  ];
}

export function readFileAt(
  { commit, revision, plan }: PlannedRevision,
  path: string,
  current: Content | undefined,
): FileAtRevision | undefined {
  return attempt(ignoreErrors, () => {
    const committed = readCommitted(revision.outputs, path);
    const compared = compareContent(plan, path, committed, ignoreErrors);
    if (compared.status === "invalid" || compared.status === "uncompared") return undefined;
    const rendered = "expected" in compared ? compared.expected : undefined;
    return {
      commit,
      sources: revision.sources,
      committed,
      rendered,
      fresh: rendered?.shared ? plan.render(path, undefined, "as-tool").content : rendered,
      inputs: inputPaths(plan, path),
      wasInSync: rendered ? passes(compared) : !committed,
      explainsCurrent: rendered !== undefined && passes(compareContent(plan, path, current, ignoreErrors)),
    };
  });
}

interface Needs {
  readonly baseline: boolean;
  readonly blocks: boolean;
  /** Whether `fix` made this claim since the last commit, which history cannot show. */
  readonly wasWritten: (claim: string) => boolean;
}

/** Follows one file back through history, until its baseline and the owner of each of its parts are known. */
export class FileHistory {
  /** The newest revision at which the file was in sync. For an orphan: the one that rendered it. */
  baseline: FileAtRevision | undefined;
  /** Every revision seen that rendered the file, newest first. */
  readonly renders: FileAtRevision[] = [];
  /** Parts that an earlier revision rendered and this one does not, and the newest such revision. */
  readonly stale: Part[] = [];
  staleSince: FileAtRevision | undefined;
  atBase: FileAtRevision | undefined;
  /** The newest commit that changed the file. */
  lastCommit: string | undefined;
  private unowned: Part[];
  private seeksBaseline: boolean;
  private seeksBlocks: boolean;
  private visits = 0;

  constructor(
    readonly path: string,
    readonly committed: Content | undefined,
    /** Absent for a file that nothing renders now. */
    readonly expected: Content | undefined,
    private readonly needs: Needs,
  ) {
    const whole = expected ? expected.shared && expected : committed;
    const isHeld = finderAmong(whole && expected ? partsOf(path, committed) : []);
    const parts = partsOf(path, whole || undefined);
    // Agloom appends an item again on every run, and those copies are as much ours as the first.
    const isRenderedToo = finderAmong(parts.filter(({ isOurs }) => isOurs));
    this.unowned = parts.filter((part) => !part.isOurs && !isRenderedToo(part) && (!expected || isHeld(part)));
    this.seeksBaseline = needs.baseline;
    this.seeksBlocks = needs.blocks && committed !== undefined && formatOf(path) === undefined;
  }

  get isOpen(): boolean {
    return this.seeksBaseline || this.seeksBlocks || this.unowned.length > 0;
  }

  get lacksBaseline(): boolean {
    return this.seeksBaseline;
  }

  /** `endsSearch` is false for a revision off the file's own line of commits, where its absence proves nothing. */
  visit(then: FileAtRevision, endsSearch: boolean): void {
    const { rendered, fresh } = then;
    if (rendered) this.renders.push(then);
    if (rendered?.shared) this.claim(then, rendered);
    const isOrphan = (): boolean =>
      fresh !== undefined && this.committed !== undefined && sameLines(this.path, fresh, this.committed);
    if (this.seeksBaseline && (this.expected ? then.wasInSync : isOrphan())) {
      this.baseline = then;
      this.seeksBaseline = false;
      if (!this.expected) [this.unowned, this.seeksBlocks] = [[], false];
    }
    if (!endsSearch) return;
    // What the file once lacked was put there later, by a revision that we have seen or by a person.
    const isHead = this.visits++ === 0;
    const isHeld = finderAmong(this.unowned.length > 0 ? partsOf(this.path, then.committed) : []);
    for (const part of isHead ? this.unowned : []) {
      if (!isHeld(part) && this.needs.wasWritten(partKey(part))) this.stale.push({ ...part, theirDepth: 0 });
    }
    this.unowned = this.unowned.filter(isHeld);
    if (
      isHead &&
      !this.expected &&
      !then.committed &&
      this.committed &&
      this.needs.wasWritten(wholeFileKey(this.committed))
    ) {
      this.baseline = then;
    }
    if (then.committed) return;
    this.seeksBlocks = false;
    if (!this.expected) this.seeksBaseline = false;
  }

  private claim(then: FileAtRevision, rendered: Content): void {
    const findOurs = finderAmong(
      this.unowned.length > 0 ? partsOf(this.path, rendered).filter(({ isOurs }) => isOurs) : [],
    );
    const claimed =
      this.seeksBlocks && this.committed ? staleBlocks(this.path, rendered, this.expected, this.committed) : [];
    const isKnown = finderAmong(this.stale);
    this.unowned = this.unowned.filter((part) => {
      const ours = findOurs(part);
      if (ours) claimed.push({ ...part, theirDepth: ours.theirDepth });
      return !ours;
    });
    for (const part of claimed.filter((each) => each.kind !== "block" || !isKnown(each))) {
      this.stale.push(part);
      this.staleSince ??= then;
    }
  }
}

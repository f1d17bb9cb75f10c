import { type Content, textOf } from "../../core/content";
import { formatOf } from "../../core/formats/parse";
import { diffSequences } from "../../core/text/diff";
import { isText, sameLines } from "../compare/equivalence";
import { logicalLines } from "../compare/lines";
import { finderAmong, type Part, partKey, partsOf, placeKey, staleBlocks, wholeFileKey } from "../compare/parts";
import type { FileAtRevision, FileAtSide, FileHistory } from "./file-history";

/** What is to be found out about a file, besides who owns each of its keys. */
interface Needs {
  readonly baseline: boolean;
  readonly blocks: boolean;
  /** Whether `fix` wrote this part since the last commit, which history cannot show. */
  readonly wasWritten: (partKey: string) => boolean;
  readonly lastWrite: FileAtRevision | undefined;
  readonly isIgnored: boolean;
}

/** Takes in the revisions of one file, newest first, until its baseline and the owner of each of its parts are known. */
export class FileSearch {
  private baseline: FileAtRevision | undefined;
  private readonly renders: FileAtRevision[] = [];
  private readonly sides: FileAtSide[] = [];
  private stale: Part[] = [];
  /** Stale parts that people may have had before a source rendered them too. */
  private doubted: Part[] = [];
  private staleSince: FileAtRevision | undefined;
  /** Parts of the file that today's sources do not render: people's, or left by an earlier revision. */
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
    // A generator may append an item again on every run, and those copies are as much ours as the first.
    const isRenderedToo = finderAmong(parts.filter(({ isOurs }) => isOurs));
    this.unowned = parts.filter((part) => !part.isOurs && !isRenderedToo(part) && (!expected || isHeld(part)));
    this.seeksBaseline = needs.baseline;
    this.seeksBlocks = needs.blocks && committed !== undefined && formatOf(path) === undefined;
    if (needs.isIgnored) this.takeLastWrite();
  }

  get isIgnored(): boolean {
    return this.needs.isIgnored;
  }

  get isOpen(): boolean {
    return this.seeksBaseline || this.seeksBlocks || this.unowned.length > 0 || this.doubted.length > 0;
  }

  /** It is rendered now, differs from that, and no revision was found at which it did not. */
  get lacksBaseline(): boolean {
    return this.needs.baseline && this.expected !== undefined && !this.baseline;
  }

  result(atBase?: FileAtRevision, lastCommit?: string): FileHistory {
    const { path, committed, stale, staleSince, sides } = this;
    const { lastWrite, isIgnored } = this.needs;
    const baseline = this.baseline ?? (isIgnored && this.expected ? (lastWrite ?? this.extendedRender()) : undefined);
    // For a file that is not rendered, any render makes it a former output, and only an ignored one rests on the record.
    const renders =
      lastWrite && (this.expected || isIgnored || baseline || stale.length > 0)
        ? [...this.renders, lastWrite]
        : this.renders;
    return { path, committed, baseline, renders, stale, staleSince, sides, isIgnored, atBase, lastCommit };
  }

  /** A revision that might have been the baseline cannot be had, so an older one would give a wrong cause. */
  giveUp(): void {
    if (this.expected) this.seeksBaseline = false;
  }

  visitSide(then: FileAtSide, mayOwnParts: boolean): void {
    this.sides.push(then);
    if (!mayOwnParts || !then.rendered || !then.wasInSync) return;
    if (then.rendered.shared) this.takeStaleParts(then, then.rendered, false);
    if (!this.expected) this.tryAsBaseline(then);
  }

  /** `isOwn` is false for a revision off the file's own line of commits, where its absence proves nothing. */
  visit(then: FileAtRevision, isOwn: boolean): void {
    const { rendered } = then;
    if (then.isAssumed && (!this.expected || !then.wasInSync)) {
      // An older file of that name says nothing about this one.
      if (isOwn && this.expected && this.committed && !then.committed) this.seeksBaseline = false;
      return;
    }
    if (rendered) this.renders.push(then);
    if (isOwn && !this.isIgnored) this.settleDoubts(then);
    if (rendered?.shared) this.takeStaleParts(then, rendered, !this.isIgnored);
    this.tryAsBaseline(then);
    if (!isOwn || this.isIgnored) return;

    // A part that the file lacked at this revision came later. No revision since has rendered it, so a person added it.
    const isHeld = finderAmong(this.unowned.length > 0 ? partsOf(this.path, then.committed) : []);
    if (this.visits++ === 0)
      this.takeWritten(
        this.unowned.filter((part) => !isHeld(part)),
        !then.committed && then,
      );
    this.unowned = this.unowned.filter(isHeld);
    if (then.committed) return;
    this.seeksBlocks = false;
    if (!this.expected) this.seeksBaseline = false;
  }

  /** For a git-ignored file that another generator wrote: the newest render that it holds whole, with lines added. */
  private extendedRender(): FileAtRevision | undefined {
    const { path, committed } = this;
    const isHeld = ({ rendered }: FileAtRevision): boolean =>
      rendered !== undefined &&
      !rendered.shared &&
      isText(rendered) &&
      isText(committed) &&
      diffSequences(logicalLines(path, textOf(rendered)), logicalLines(path, textOf(committed))).every(
        ({ aStart, aEnd }) => aStart === aEnd,
      );
    const then = committed && this.renders.find(isHeld);
    return then && { ...then, committed: then.rendered };
  }

  private tryAsBaseline(then: FileAtRevision): void {
    const { path, committed, expected, isIgnored } = this;
    const isOrphan = (): boolean =>
      then.fresh !== undefined && committed !== undefined && sameLines(path, then.fresh, committed);
    if (!this.seeksBaseline || !(expected ? (isIgnored ? then.explainsCurrent : then.wasInSync) : isOrphan())) return;
    this.baseline = expected && isIgnored ? { ...then, committed } : then;
    this.seeksBaseline = false;
    if (!expected) [this.unowned, this.seeksBlocks] = [[], false];
  }

  private takeLastWrite(): void {
    const { lastWrite } = this.needs;
    if (lastWrite?.rendered?.shared) this.takeStaleParts(lastWrite, lastWrite.rendered, false);
    this.takeWritten(this.unowned, false);
    if (lastWrite) this.tryAsBaseline(lastWrite);
  }

  /** Those of the parts that `fix` wrote are stale. With `absentAt`, a whole file that it wrote is an orphan. */
  private takeWritten(parts: readonly Part[], absentAt: FileAtRevision | false): void {
    const { path, committed, expected } = this;
    const { wasWritten, lastWrite } = this.needs;
    const isInRender = finderAmong(parts.length > 0 ? partsOf(path, lastWrite?.fresh) : []);
    const written = new Set(parts.filter((part) => wasWritten(partKey(part)) || isInRender(part)));
    for (const part of written) this.stale.push({ ...part, theirDepth: 0 });
    this.unowned = this.unowned.filter((part) => !written.has(part));
    if (!absentAt || expected || !committed) return;
    if (wasWritten(wholeFileKey(committed))) this.baseline = absentAt;
    else if (lastWrite) this.tryAsBaseline(lastWrite);
  }

  /** The unowned parts that this revision rendered are stale. */
  private takeStaleParts(then: FileAtRevision, rendered: Content, mayDoubt: boolean): void {
    const findOurs = finderAmong(
      this.unowned.length > 0 ? partsOf(this.path, rendered).filter(({ isOurs }) => isOurs) : [],
    );
    const blocks =
      this.seeksBlocks && this.committed ? staleBlocks(this.path, rendered, this.expected, this.committed) : [];
    const isKnown = finderAmong(this.stale);
    const found = blocks.filter((block) => !isKnown(block));
    this.unowned = this.unowned.filter((part) => {
      const ours = findOurs(part);
      if (!ours) return true;
      const stale = { ...part, theirDepth: ours.theirDepth };
      found.push(stale);
      if (mayDoubt && !then.ownersOfExistingKeys.includes(ours.source ?? "")) this.doubted.push(stale);
      return false;
    });
    for (const part of found) this.stale.push(part);
    if (found.length > 0) this.staleSince ??= then;
  }

  /** A doubted part that the file held while no source rendered it is people's. One that it lacked came with its source. */
  private settleDoubts(then: FileAtRevision): void {
    if (this.doubted.length === 0) return;
    const among = (parts: readonly Part[]): ((part: Part) => boolean) => {
      const [places, find] = [new Set(parts.map(placeKey)), finderAmong(parts)];
      return (part) => (part.kind === "key" ? places.has(placeKey(part)) : find(part) !== undefined);
    };
    const wasHeld = among(partsOf(this.path, then.committed));
    const wasOurs = among(partsOf(this.path, then.rendered).filter(({ isOurs }) => isOurs));
    const theirs = new Set(this.doubted.filter((part) => wasHeld(part) && !wasOurs(part)));
    this.doubted = this.doubted.filter((part) => wasHeld(part) && wasOurs(part));
    this.stale = this.stale.filter((part) => !theirs.has(part));
    if (theirs.size > 0 && !this.expected) this.baseline = undefined;
  }
}

import type { Content } from "../../core/content";
import { formatOf } from "../../core/formats/parse";
import { sameLines } from "../compare/equivalence";
import { finderAmong, type Part, partKey, partsOf, staleBlocks, wholeFileKey } from "../compare/parts";
import type { FileAtRevision, FileHistory } from "./file-history";

/** What is to be found out about a file, besides who owns each of its keys. */
interface Needs {
  readonly baseline: boolean;
  readonly blocks: boolean;
  /** Whether `fix` wrote this part since the last commit, which history cannot show. */
  readonly wasWritten: (partKey: string) => boolean;
}

/** Takes in the revisions of one file, newest first, until its baseline and the owner of each of its parts are known. */
export class FileSearch {
  private baseline: FileAtRevision | undefined;
  private readonly renders: FileAtRevision[] = [];
  private readonly stale: Part[] = [];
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
  }

  get isOpen(): boolean {
    return this.seeksBaseline || this.seeksBlocks || this.unowned.length > 0;
  }

  result(atBase?: FileAtRevision, lastCommit?: string): FileHistory {
    const { path, committed, baseline, renders, stale, staleSince } = this;
    return { path, committed, baseline, renders, stale, staleSince, atBase, lastCommit };
  }

  /** `endsSearch` is false for a revision off the file's own line of commits, where its absence proves nothing. */
  visit(then: FileAtRevision, endsSearch: boolean): void {
    const { rendered, fresh } = then;
    if (rendered) this.renders.push(then);
    if (rendered?.shared) this.takeStaleParts(then, rendered);
    const isOrphan = (): boolean =>
      fresh !== undefined && this.committed !== undefined && sameLines(this.path, fresh, this.committed);
    if (this.seeksBaseline && (this.expected ? then.wasInSync : isOrphan())) {
      this.baseline = then;
      this.seeksBaseline = false;
      if (!this.expected) [this.unowned, this.seeksBlocks] = [[], false];
    }
    if (!endsSearch) return;
    // A part that the file lacked at this revision came later. No revision since has rendered it, so a person added it.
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

  /** The unowned parts that this revision rendered are stale. */
  private takeStaleParts(then: FileAtRevision, rendered: Content): void {
    const findOurs = finderAmong(
      this.unowned.length > 0 ? partsOf(this.path, rendered).filter(({ isOurs }) => isOurs) : [],
    );
    const found =
      this.seeksBlocks && this.committed ? staleBlocks(this.path, rendered, this.expected, this.committed) : [];
    const isKnown = finderAmong(this.stale);
    this.unowned = this.unowned.filter((part) => {
      const ours = findOurs(part);
      if (ours) found.push({ ...part, theirDepth: ours.theirDepth });
      return !ours;
    });
    for (const part of found.filter((each) => each.kind !== "block" || !isKnown(each))) {
      this.stale.push(part);
      this.staleSince ??= then;
    }
  }
}

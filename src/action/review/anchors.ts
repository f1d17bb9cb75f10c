import { attempt, ignoreErrors } from "../../core/diagnostic";
import type { LineRange, PullFile } from "../../core/forge";
import { diffSequences, splitLines } from "../../core/text/diff";
import { blobId } from "../../git/objects";
import type { Checkout } from "../event/checkout";

/** Finds checked lines in the pull request's head, which the test merge may number differently. */
export class Anchors {
  constructor(
    private readonly checkout: Checkout,
    readonly files: ReadonlyMap<string, PullFile>,
    private readonly head: string,
  ) {}

  /** Whether the head has exactly these bytes, so that a suggestion cannot land on other text. */
  isInHead(path: string, bytes: Buffer | undefined): boolean {
    const id = this.headBlob(path);
    return bytes !== undefined && id !== undefined && blobId(bytes, id.length) === id;
  }

  /** The lines of the head that stand for a range of the checked file, and their text. */
  inHead(
    path: string,
    checked: Buffer | undefined,
    range: LineRange,
  ): { range: LineRange; lines: string[] } | undefined {
    const id = this.headBlob(path);
    if (!checked || id === undefined) return undefined;
    const lines = splitLines(checked.toString());
    if (this.isInHead(path, checked)) return { range, lines };
    const headBytes = attempt(ignoreErrors, () => this.checkout.repository.blobs.read(id, path));
    if (!headBytes) return undefined;
    const headLines = splitLines(headBytes.toString());
    const edits = diffSequences(lines, headLines);
    const moved = (line: number): number | undefined => {
      const edit = edits.findLast(({ aStart }) => aStart < line);
      return !edit ? line : line > edit.aEnd ? line + edit.bEnd - edit.aEnd : undefined;
    };
    const start = moved(range.start);
    const end = moved(range.end);
    const first = start ?? end;
    return first === undefined ? undefined : { range: { start: first, end: end ?? first }, lines: headLines };
  }

  private headBlob(path: string): string | undefined {
    const { repository, head } = this.checkout;
    return head === this.head ? repository.storeAt(head).entries.get(path)?.id : this.files.get(path)?.blob;
  }
}

/** The part of `range` in the first hunk that it touches. */
export function withinHunk({ hunks }: PullFile, range: LineRange): LineRange | undefined {
  const hunk = hunks.find(({ start, end }) => start <= range.end && range.start <= end);
  return hunk && { start: Math.max(hunk.start, range.start), end: Math.min(hunk.end, range.end) };
}

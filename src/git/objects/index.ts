import { fail } from "../../core/diagnostic";
import { libraries } from "../../core/libraries";
import { LIMITS, overLimit } from "../../core/limits";
import type { Expected } from "../../core/tree";
import type { Blobs, GitEntry } from "../../tree/listed";
import { fieldsOf, type Git } from "../run";

const BATCH_SIZE = 10_000;
const SCAN_BYTES = 32 * 1024 * 1024;
/** For more, one start of git is quicker than looking for each file. */
const MOST_LOOSE = 100;
const HEADER_ROOM = 200;
const idsByBytes = new WeakMap<Buffer, string>();

/** The id that git gives these bytes, in a repository whose ids are `length` digits long. */
export function blobId(bytes: Buffer, length: number): string {
  let id = idsByBytes.get(bytes);
  if (id?.length !== length) {
    const hash = libraries.crypto().createHash(length === 64 ? "sha256" : "sha1");
    idsByBytes.set(bytes, (id = hash.update(`blob ${bytes.length}\0`).update(bytes).digest("hex")));
  }
  return id;
}

/** Reads blobs. One that is asked for brings along all that are expected, so git starts a few times and not per file. */
export class GitBlobs implements Blobs {
  private readonly loaded = new Map<string, Buffer>();
  private readonly hints: Expected[] = [];
  private readonly expected = new Set<string>();

  constructor(
    private readonly git: Git,
    /** In a partial clone: the remote that has the blobs which the clone lacks. */
    private readonly promisor: () => string | undefined = () => undefined,
    private readonly loose: (id: string) => Buffer | undefined = () => undefined,
  ) {}

  expect(ids: Expected): void {
    this.hints.push(ids);
  }

  matches(id: string, bytes: Buffer): boolean {
    return blobId(bytes, id.length) === id;
  }

  read(id: string, path: string): Buffer {
    const loose = this.loaded.has(id) ? undefined : this.loose(id);
    if (loose) this.loaded.set(id, loose);
    if (!this.loaded.has(id)) {
      for (const each of this.hints.splice(0).flatMap((ids) => ids()))
        if (!this.loaded.has(each)) this.expected.add(each);
      const batch = [id, ...[...this.expected].slice(0, BATCH_SIZE)];
      for (const each of batch) this.expected.delete(each);
      this.fetchMissing(batch);
      this.load(batch, path);
    }
    const remedy = "Fetch it; in a partial clone, git needs to reach the remote.";
    return this.loaded.get(id) ?? fail("git", { path }, "git does not have the content of this file", remedy);
  }

  get isPartial(): boolean {
    return this.promisor() !== undefined;
  }

  /** Shows each blob that the clone has, and keeps and fetches none. Gives the others. */
  scan(ids: readonly string[], visit: (bytes: Buffer, id: string) => void): string[] {
    const open = new Set(ids);
    const show = (bytes: Buffer, id: string): void => void (open.delete(id) && visit(bytes, id));
    for (const id of open) {
      const bytes = this.loaded.get(id) ?? (ids.length <= MOST_LOOSE ? this.loose(id) : undefined);
      if (bytes) show(bytes, id);
    }
    let rest = open.size > 0 && this.isPartial ? this.held([...open]) : [...open];
    while (rest.length > 0) {
      // Only a blob that is larger than a whole batch needs more room.
      const answered = this.batch(rest, SCAN_BYTES, show) || this.batch(rest.slice(0, 1), LIMITS.fileSize.most, show);
      rest = rest.slice(Math.max(1, answered));
    }
    return [...open];
  }

  private held(ids: readonly string[]): string[] {
    const list = ["rev-list", "--objects", "--no-object-names", "--missing=allow-any", "--ignore-missing", "--stdin"];
    const held = new Set(
      this.git
        .try(list, { input: lines(ids) })
        .stdout.toString()
        .split("\n"),
    );
    return ids.filter((id) => held.has(id));
  }

  /** Left to itself, git would fetch each missing blob in a request of its own. */
  fetchMissing(ids: readonly string[]): void {
    const remote = ids.length > 1 ? this.promisor() : undefined;
    if (remote === undefined) return;
    const held = new Set(this.held(ids));
    const missing = ids.filter((id) => !held.has(id));
    const fetch = [
      "fetch",
      "--no-tags",
      "--no-write-fetch-head",
      "--recurse-submodules=no",
      "--filter=blob:none",
      "--stdin",
      "--",
      remote,
    ];
    if (missing.length > 0)
      this.git.in(this.git.cwd, [["fetch.negotiationAlgorithm", "noop"]]).try(fetch, { input: lines(missing) });
  }

  private load(ids: readonly string[], path: string): void {
    const keep = (bytes: Buffer, id: string): void => void this.loaded.set(id, bytes);
    this.batch([...new Set(ids)], LIMITS.fileSize.most, keep, () => overLimit("fileSize", { path }));
  }

  /** Takes every whole answer, even from output that was cut at the size limit, and gives their number. */
  private batch(
    ids: readonly string[],
    mostBytes: number,
    visit: (bytes: Buffer, id: string) => void,
    onTooLarge?: () => void,
  ): number {
    const call = { input: lines(ids), maxBytes: mostBytes + HEADER_ROOM };
    const { stdout, fault } = this.git.try(["cat-file", "--batch", "--buffer"], call);
    let count = 0;
    for (let at = 0, end = stdout.indexOf(10); end !== -1; end = stdout.indexOf(10, at), count++) {
      const [id = "", , size] = stdout.toString("latin1", at, end).split(" ");
      at = end + 1;
      if (size === undefined) continue;
      if (at + Number(size) > stdout.length) break;
      visit(stdout.subarray(at, at + Number(size)), id);
      at += Number(size) + 1;
    }
    if (fault === "too-large" && count === 0) onTooLarge?.();
    return count;
  }
}

function lines(ids: readonly string[]): string {
  return ids.map((id) => `${id}\n`).join("");
}

export function listCommit(git: Git, commit: string): Map<string, GitEntry> {
  const entries = new Map<string, GitEntry>();
  for (const line of fieldsOf(git.text(["ls-tree", "-r", "-z", "--full-tree", commit]))) {
    const tab = line.indexOf("\t");
    entries.set(line.slice(tab + 1), { mode: line.slice(0, 6), id: line.slice(line.indexOf(" ", 7) + 1, tab) });
  }
  return entries;
}

/** Blob ids of the same kind as the id `sample`. No bytes have the all-zero id. */
export function blobIdsFor(sample: string | undefined): (bytes: Buffer | undefined) => string {
  const length = sample?.length ?? 40;
  return (bytes) => (bytes ? blobId(bytes, length) : "0".repeat(length));
}

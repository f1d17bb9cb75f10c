import { lstatSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { isAgentFile, isToolState } from "../../agents/places";
import { mayHoldAgentFiles } from "../../agents/search";
import type { Change } from "../../core/content";
import { LIMITS } from "../../core/limits";
import { ancestorsOf, isInGitFolder, joinPath, nameOf } from "../../core/paths";
import { differencesSince } from "../../git/history/changes";
import { errorCode } from "../../tree/disk";
import type { ProjectFiles } from "../files";
import { MODULES } from "./dependencies";

/** How much is kept of the files that git does not hold, to back them up. Agent files come first. */
const MOST_KEPT_BYTES = 256 * 1024 * 1024;

/** What we cannot look at, the command cannot have written unseen either: it runs as the same user. */
function unlessGone<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch (thrown) {
    if (!["ENOENT", "ENOTDIR", "EACCES", "EPERM", "EISDIR", "ELOOP"].includes(errorCode(thrown) ?? "")) throw thrown;
    return undefined;
  }
}

/** The real checkout of a project while a command runs in its copy. Paths start at the project's folder. */
export class CheckoutWatch {
  private readonly stamps = new Map<string, string | undefined>();
  private readonly folders = new Map<string, ReadonlySet<string>>();
  private readonly kept = new Map<string, Change & { readonly bytes: Buffer }>();

  constructor(private readonly files: ProjectFiles) {
    const { repository } = files.dir;
    const head = repository?.head();
    const listed = files.own();
    for (const folder of new Set(["", ...listed.flatMap(ancestorsOf)]))
      this.folders.set(folder, new Set(this.namesIn(folder)));
    // Git lists no ignored file, and in the action no untracked one.
    const known = new Set(listed);
    const unlisted = [...this.folders].flatMap(([folder, names]) =>
      [...names].map((name) => joinPath(folder, name)).filter((path) => !known.has(path) && !this.folders.has(path)),
    );
    const paths = [...listed, ...unlisted.flatMap((path) => this.agentFilesAt(path))];
    for (const path of paths) this.stamps.set(path, this.stampOf(path));
    const changes = repository && head !== undefined ? differencesSince(repository, head, "work-tree") : undefined;
    const changed = new Set(changes?.map(({ path }) => files.dir.inProject(path)));
    const isHeld = (path: string): boolean => changes !== undefined && files.isTracked(path) && !changed.has(path);
    this.keep([...paths.filter(isAgentFile), ...paths.filter((path) => !isAgentFile(path) && !isHeld(path))]);
  }

  /** The files that were written, made or deleted since, but for what the tools keep for themselves. */
  changed(): string[] {
    const made = [...this.folders].flatMap(([folder, before]) =>
      this.namesIn(folder).flatMap((name) => (before.has(name) ? [] : this.agentFilesAt(joinPath(folder, name)))),
    );
    const written = [...this.stamps].flatMap(([path, stamp]) => (this.stampOf(path) === stamp ? [] : [path]));
    return [...new Set([...written, ...made])].filter((path) => !isToolState(path)).sort();
  }

  /** What those of the files held before that now hold something else. */
  lost(paths: readonly string[]): (Change & { readonly bytes: Buffer })[] {
    return paths
      .flatMap((path) => this.kept.get(path) ?? [])
      .filter(({ path, bytes }) => !unlessGone(() => readFileSync(this.full(path)))?.equals(bytes));
  }

  private keep(paths: readonly string[]): void {
    let room = MOST_KEPT_BYTES;
    for (const path of paths) {
      const stats = unlessGone(() => lstatSync(this.full(path)));
      const bytes =
        stats?.isFile() &&
        stats.size <= Math.min(room, LIMITS.fileSize.most) &&
        unlessGone(() => readFileSync(this.full(path)));
      if (!stats || !bytes) continue;
      room -= bytes.length;
      this.kept.set(path, { path, bytes, executable: (stats.mode & 0o100) !== 0 });
    }
  }

  /** The path itself, or what a tool's folder there holds. Such folders are then watched for new files too. */
  private agentFilesAt(path: string): string[] {
    if (isToolState(path) || isInGitFolder(path) || nameOf(path) === MODULES) return [];
    if (isAgentFile(path)) return [path];
    const isToolFolder = [path, ...ancestorsOf(path)].some(mayHoldAgentFiles);
    if (!isToolFolder || !unlessGone(() => lstatSync(this.full(path)))?.isDirectory()) return [];
    const names = this.namesIn(path);
    if (!this.folders.has(path)) this.folders.set(path, new Set(names));
    return names.flatMap((name) => this.agentFilesAt(joinPath(path, name)));
  }

  /** A write of the same bytes counts, since it shows where the command works. */
  private stampOf(path: string): string | undefined {
    const stats = unlessGone(() => lstatSync(this.full(path)));
    return stats && (stats.isDirectory() ? "folder" : `${stats.ino} ${stats.size} ${stats.mode} ${stats.mtimeMs}`);
  }

  private namesIn(folder: string): string[] {
    return unlessGone(() => readdirSync(this.full(folder))) ?? [];
  }

  private full(path: string): string {
    return join(this.files.dir.path, path);
  }
}

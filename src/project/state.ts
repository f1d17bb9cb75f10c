import { mkdirSync, mkdtempSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Change } from "../core/content";
import { get, isStringList } from "../core/formats/data";
import { lazy } from "../core/lazy";
import { sha256 } from "../core/text/hash";
import type { WriteLog } from "../drift/project";
import { replaceFile, writeChanges } from "../tree/write";
import type { ProjectFolder } from "./folder";

/** Hashes only: of what was written, the newest first, and of the parts that the last write owned. Users store this in `written.json`. */
interface WrittenFile {
  readonly contents: readonly string[];
  readonly claims: readonly string[];
}

function digest(content: Buffer | string): string {
  return sha256(content, 24);
}

/** What we keep on this machine: in the repository's git folder, or without one in the user's state folder. */
export class LocalState implements WriteLog {
  private readonly folder = lazy(() => {
    const { repository, runContext, path } = this.dir;
    if (repository) return join(repository.gitFolder, "agloom-drift");
    return join(runContext.userFolder("XDG_STATE_HOME", ".local/state"), digest(path).slice(0, 16));
  });
  /** For each file, an `WrittenFile`. Losing them only makes `fix` more careful. */
  private readonly written = lazy((): object => {
    try {
      return Object(JSON.parse(readFileSync(join(this.folder(), "written.json"), "utf8"))) as object;
    } catch {
      return {};
    }
  });

  constructor(private readonly dir: ProjectFolder) {}

  wrote(path: string, bytes: Buffer): boolean {
    return this.entry(path, "contents").includes(digest(bytes));
  }

  wroteLast(path: string, bytes: Buffer): boolean {
    return this.entry(path, "contents")[0] === digest(bytes);
  }

  wrotePart(path: string, partKey: string): boolean {
    return this.entry(path, "claims").includes(digest(partKey));
  }

  /** Comes before the writing, and keeps the content before, so that it holds wherever a run is killed. */
  record(changes: readonly Change[], ownedIn: (path: string) => readonly string[]): void {
    const entries = changes.map(({ path, bytes }): [string, WrittenFile | undefined] => [
      this.dir.inRoot(path),
      bytes && {
        contents: [digest(bytes), ...this.entry(path, "contents").slice(0, 1)],
        claims: ownedIn(path).map(digest),
      },
    ]);
    if (entries.length === 0) return;
    try {
      replaceFile(
        join(this.folder(), "written.json"),
        Buffer.from(JSON.stringify({ ...this.written(), ...Object.fromEntries(entries) })),
      );
    } catch {
      // A read-only git folder must not stop a repair.
    }
  }

  /** Copies the files into a new folder, and gives that folder. */
  backUp(files: readonly Change[]): string {
    const backups = join(this.folder(), "backups");
    mkdirSync(backups, { recursive: true, mode: 0o700 });
    const folder = mkdtempSync(join(backups, `${new Date().toISOString().replace(/[-:]|\..*/g, "")}-`));
    writeChanges(folder, files);
    return folder;
  }

  private entry(path: string, key: keyof WrittenFile): string[] {
    const hashes = get(get(this.written(), this.dir.inRoot(path)), key);
    return isStringList(hashes) ? hashes : [];
  }
}

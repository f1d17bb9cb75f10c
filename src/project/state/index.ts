import { mkdirSync, mkdtempSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { Change, Content } from "../../core/content";
import { get, isStringList } from "../../core/formats/data";
import { lazy } from "../../core/lazy";
import { climbsOut } from "../../core/paths";
import { sha256 } from "../../core/text/hash";
import type { WriteLog } from "../../drift/project";
import { errorCode } from "../../tree/disk";
import { replaceFile } from "../../tree/write";
import type { ProjectFolder } from "../folder";
import { StoredRenders } from "./stored-renders";

/** Hashes of what was written, the newest first, and of the parts that the last write owned. Users store this in `written.json`. */
interface WrittenFile {
  readonly contents: readonly string[];
  readonly claims: readonly string[];
  /** The name of the file in `renders/` that holds the render from nothing. */
  readonly render?: string | undefined;
}

/** What `fix` wrote, or found in sync. `fresh` is its render from nothing, which holds no value of an unknown. */
export interface WrittenOutput extends Change {
  readonly owned: readonly string[];
  readonly fresh: Content | undefined;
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
  /** A `WrittenFile` for each path. Losing them only makes `fix` more careful. */
  private readonly written = lazy((): object => {
    try {
      return Object(JSON.parse(readFileSync(join(this.folder(), "written.json"), "utf8"))) as object;
    } catch {
      return {};
    }
  });

  private readonly renders = lazy(() => new StoredRenders(join(this.folder(), "renders")));

  private recorded: object | undefined;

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

  lastRender(path: string): Content | undefined {
    const name = get(get(this.written(), this.dir.inRoot(path)), "render");
    return typeof name === "string" ? this.renders().read(name, path) : undefined;
  }

  paths(): string[] {
    return Object.keys(this.written())
      .map((path) => this.dir.inProject(path))
      .filter((path) => !climbsOut(path));
  }

  /** Comes before the writing, and keeps the content before, so that it holds wherever a run is killed. */
  record(outputs: readonly WrittenOutput[]): void {
    if (outputs.length === 0) return;
    try {
      const entries = outputs.map(({ path, bytes, owned, fresh }): [string, WrittenFile | undefined] => [
        this.dir.inRoot(path),
        bytes && {
          contents: [...new Set([digest(bytes), ...this.entry(path, "contents")])].slice(0, 2),
          claims: owned.map(digest),
          render: fresh && this.renders().store(fresh),
        },
      ]);
      const all = { ...this.written(), ...Object.fromEntries(entries) };
      replaceFile(join(this.folder(), "written.json"), Buffer.from(JSON.stringify(all)));
      this.recorded = all;
    } catch (thrown) {
      // A read-only git folder must not stop a repair.
      if (errorCode(thrown) === undefined) throw thrown;
    }
  }

  /** Until this is called, the answers are those from before `record`. */
  dropOldRenders(): void {
    if (this.recorded)
      this.renders().keepOnly(new Set(Object.values(this.recorded).map((entry) => get(entry, "render"))));
  }

  /** A new folder for backups. */
  backupFolder(): string {
    const backups = join(this.folder(), "backups");
    mkdirSync(backups, { recursive: true, mode: 0o700 });
    return mkdtempSync(join(backups, `${new Date().toISOString().replace(/[-:]|\..*/g, "")}-`));
  }

  private entry(path: string, key: "contents" | "claims"): string[] {
    const hashes = get(get(this.written(), this.dir.inRoot(path)), key);
    return isStringList(hashes) ? hashes : [];
  }
}

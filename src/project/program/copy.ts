import {
  closeSync,
  fstatSync,
  futimesSync,
  lstatSync,
  mkdirSync,
  openSync,
  readdirSync,
  rmSync,
  type Stats,
  writeFileSync,
} from "node:fs";
import { isAgentFile } from "../../agents/places";
import { lazy } from "../../core/lazy";
import { ancestorsOf, folderOf, joinPath, nameOf } from "../../core/paths";
import { errorCode } from "../../tree/disk";
import { MODULES, tryToLink } from "./dependencies";

const BAD_NAME = ["EEXIST", "ENOTDIR", "EISDIR", "ENOENT", "EINVAL", "ENAMETOOLONG"];
const DAY = 86_400;

/** Enough to tell that a file was written, even with its old size and time. */
function stampOf({ ino, size, mode, mtimeMs, ctimeMs }: Stats): string {
  return `${ino} ${size} ${mode} ${mtimeMs} ${ctimeMs}`;
}

/** What has happened in a copy since it was filled. */
export interface Survey {
  /** The files and links that were written. */
  readonly touched: readonly string[];
  readonly gone: readonly string[];
  /** New folders, and what is neither that nor a file nor a link. */
  readonly made: readonly string[];
  /** Each `.git` and `node_modules`. They are not entered. */
  readonly apart: readonly string[];
}

/** A temporary copy of a repository's files. Paths start at its top. */
export class RepositoryCopy {
  private readonly stamps = new Map<string, string>();
  private readonly folders = new Set<string>();
  private readonly ownFolders = new Set<string>();
  private readonly now = Date.now() / 1000;

  constructor(readonly root: string) {
    mkdirSync(root);
  }

  makeFolder(folder: string): void {
    if (this.folders.has(folder)) return;
    mkdirSync(`${this.root}/${folder}`, { recursive: true });
    this.folders.add(folder);
    for (const each of [folder, ...ancestorsOf(folder)]) this.ownFolders.add(each);
  }

  /**
   * Gives whether the disk takes the name: it may ignore case, or forbid some characters. Agent files are dated earlier
   * than the rest, so that a script which compares dates takes them for old.
   */
  addFile(path: string, bytes: Buffer, executable: boolean): boolean {
    let file: number;
    try {
      this.makeFolder(folderOf(path));
      file = openSync(`${this.root}/${path}`, "wx", executable ? 0o755 : 0o644);
    } catch (thrown) {
      if (BAD_NAME.includes(errorCode(thrown) ?? "")) return false;
      throw thrown;
    }
    try {
      writeFileSync(file, bytes);
      const age = !isAgentFile(path) ? 1 : nameOf(path) === "AGENTS.md" ? 2 : 3;
      futimesSync(file, this.now, this.now - age * DAY);
      this.stamps.set(path, stampOf(fstatSync(file)));
      return true;
    } finally {
      closeSync(file);
    }
  }

  /** Links come last, so that no file is written through one. Gives whether this user can make one on this disk. */
  addLink(path: string, target: string): boolean {
    this.makeFolder(folderOf(path));
    rmSync(`${this.root}/${path}`, { force: true, recursive: true });
    if (!tryToLink(target, `${this.root}/${path}`)) return false;
    this.stamps.set(path, stampOf(lstatSync(`${this.root}/${path}`)));
    return true;
  }

  had(path: string): boolean {
    return this.stamps.has(path);
  }

  /** Takes out all that a survey found. Gives the paths that have to be added again. */
  undo({ touched, gone, made }: Survey): string[] {
    for (const path of [...touched, ...made]) rmSync(`${this.root}/${path}`, { force: true, recursive: true });
    this.folders.clear();
    return [...touched, ...gone].filter((path) => this.stamps.delete(path));
  }

  survey(): Survey {
    const [touched, gone] = [[] as string[], new Set(this.stamps.keys())];
    const [made, apart] = [[] as string[], [] as string[]];
    const byLowerCase = lazy(() => new Map(Array.from(this.stamps.keys(), (path) => [path.toLowerCase(), path])));
    const visit = (folder: string): void => {
      for (const entry of readdirSync(`${this.root}/${folder}`, { withFileTypes: true })) {
        const path = joinPath(folder, entry.name);
        if (entry.name === MODULES || entry.name === ".git") apart.push(path);
        else if (entry.isDirectory()) {
          if (!this.ownFolders.has(path)) made.push(path);
          visit(path);
        } else if (!entry.isFile() && !entry.isSymbolicLink()) made.push(path);
        else {
          const stamp = stampOf(lstatSync(`${this.root}/${path}`));
          // Where the disk ignores case, a file may lie in a folder of another spelling.
          const other = this.stamps.has(path) ? undefined : byLowerCase().get(path.toLowerCase());
          const known = other !== undefined && this.stamps.get(other) === stamp ? other : path;
          gone.delete(known);
          if (this.stamps.get(known) !== stamp) touched.push(path);
        }
      }
    };
    visit("");
    return { touched, gone: [...gone], made, apart };
  }

  /** Changes if anything at or below these paths does. */
  stampsAt(paths: readonly string[]): string {
    const below = (path: string): string[] => {
      const stats = lstatSync(path);
      const inner = stats.isDirectory() ? readdirSync(path).flatMap((name) => below(`${path}/${name}`)) : [];
      return [`${path} ${stampOf(stats)}`, ...inner];
    };
    return paths.flatMap((path) => below(`${this.root}/${path}`)).join("\n");
  }
}

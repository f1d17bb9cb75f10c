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
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { isAgentFile } from "../../agents/places";
import { folderOf, joinPath, nameOf } from "../../core/paths";
import { MODULES } from "./dependencies";

const DAY = 86_400;

/** Enough to tell that a file was written, even with its old size and time. */
function stampOf({ ino, size, mode, mtimeMs, ctimeMs }: Stats): string {
  return `${ino} ${size} ${mode} ${mtimeMs} ${ctimeMs}`;
}

/** A temporary copy of a repository's files. Paths start at its top. */
export class RepositoryCopy {
  private readonly stamps = new Map<string, string>();
  private readonly folders = new Set<string>();
  private readonly now = Date.now() / 1000;

  constructor(readonly root: string) {
    mkdirSync(root);
  }

  makeFolder(folder: string): void {
    if (!this.folders.has(folder)) mkdirSync(`${this.root}/${folder}`, { recursive: true });
    this.folders.add(folder);
  }

  /** Agent files are dated earlier than the rest, so that `make` takes them for out of date. */
  addFile(path: string, bytes: Buffer, executable: boolean): void {
    this.makeFolder(folderOf(path));
    const file = openSync(`${this.root}/${path}`, "wx", executable ? 0o755 : 0o644);
    try {
      writeFileSync(file, bytes);
      const age = !isAgentFile(path) ? 1 : nameOf(path) === "AGENTS.md" ? 2 : 3;
      futimesSync(file, this.now, this.now - age * DAY);
      this.stamps.set(path, stampOf(fstatSync(file)));
    } finally {
      closeSync(file);
    }
  }

  /** Links come last, so that no file is written through one. */
  addLink(path: string, target: string): void {
    this.makeFolder(folderOf(path));
    rmSync(`${this.root}/${path}`, { force: true, recursive: true });
    symlinkSync(target, `${this.root}/${path}`);
    this.stamps.set(path, stampOf(lstatSync(`${this.root}/${path}`)));
  }

  had(path: string): boolean {
    return this.stamps.has(path);
  }

  /** The files and links that were written since they were added, and those that are gone. */
  survey(): { touched: string[]; gone: string[] } {
    const [touched, gone] = [[] as string[], new Set(this.stamps.keys())];
    const visit = (folder: string): void => {
      for (const entry of readdirSync(`${this.root}/${folder}`, { withFileTypes: true })) {
        const path = joinPath(folder, entry.name);
        if (entry.name === MODULES || entry.name === ".git") continue;
        if (entry.isDirectory()) visit(path);
        else if (entry.isFile() || entry.isSymbolicLink()) {
          gone.delete(path);
          if (this.stamps.get(path) !== stampOf(lstatSync(`${this.root}/${path}`))) touched.push(path);
        }
      }
    };
    visit("");
    return { touched, gone: [...gone] };
  }
}

import { closeSync, fstatSync, openSync, readdirSync, readFileSync, readlinkSync, readSync, statSync } from "node:fs";
import { fail } from "../core/diagnostic";
import { enforce } from "../core/limits";
import type { Kind } from "../core/tree";
import { NO_ENTRIES, type Store, TEMPORARY_PREFIX } from "./store";

// Most files fit, which saves asking for the size and allocating for a comparison.
const scratch = Buffer.allocUnsafeSlow(256 * 1024);

export function errorCode(thrown: unknown): string | undefined {
  return (thrown as NodeJS.ErrnoException | undefined)?.code;
}

export class DiskStore implements Store {
  private readonly folders = new Map<string, ReadonlyMap<string, Kind>>();

  constructor(private readonly root: string) {}

  list(folder: string): ReadonlyMap<string, Kind> {
    let entries = this.folders.get(folder);
    if (!entries) this.folders.set(folder, (entries = this.readFolder(folder)));
    return entries;
  }

  read(path: string): Buffer {
    return this.open(path, (file) => {
      const length = fill(file);
      if (length < scratch.length) {
        const bytes = Buffer.allocUnsafe(length);
        scratch.copy(bytes, 0, 0, length);
        return bytes;
      }
      enforce("fileSize", fstatSync(file).size, () => ({ path }));
      return readFileSync(`${this.root}/${path}`);
    });
  }

  holds(path: string, bytes: Buffer): boolean {
    if (bytes.length >= scratch.length) return this.read(path).equals(bytes);
    return this.open(
      path,
      (file) => fill(file, bytes.length) === bytes.length && bytes.compare(scratch, 0, bytes.length) === 0,
    );
  }

  linkTarget(path: string): string {
    const target = readlinkSync(`${this.root}/${path}`);
    return process.platform === "win32" ? target.replaceAll("\\", "/") : target;
  }

  executable(path: string): boolean | undefined {
    return process.platform === "win32" ? undefined : (statSync(`${this.root}/${path}`).mode & 0o100) !== 0;
  }

  expect(): void {
    // Reading from disk needs no notice.
  }

  private open<T>(path: string, use: (file: number) => T): T {
    let file: number;
    try {
      file = openSync(`${this.root}/${path}`, "r");
    } catch (thrown) {
      return unreadable(path, thrown);
    }
    try {
      return use(file);
    } finally {
      closeSync(file);
    }
  }

  private readFolder(folder: string): ReadonlyMap<string, Kind> {
    const entries = new Map<string, Kind>();
    try {
      for (const entry of readdirSync(`${this.root}/${folder}`, { withFileTypes: true })) {
        if (entry.name.startsWith(TEMPORARY_PREFIX)) continue;
        if (entry.isFile()) entries.set(entry.name, "file");
        else if (entry.isDirectory()) entries.set(entry.name, "folder");
        else if (entry.isSymbolicLink()) entries.set(entry.name, "link");
      }
    } catch (thrown) {
      return ["ENOENT", "ENOTDIR"].includes(errorCode(thrown) ?? "") ? NO_ENTRIES : unreadable(folder, thrown);
    }
    return entries;
  }
}

/** Each read asks for the whole buffer, so one that ends exactly at the `expected` length has met the end of the file. */
function fill(file: number, expected = -1): number {
  let length = 0;
  for (let count = 1; count > 0 && length < scratch.length && (length === 0 || length !== expected); length += count) {
    count = readSync(file, scratch, length, scratch.length - length, length);
  }
  return length;
}

function unreadable(path: string, thrown: unknown): never {
  return fail("unreadable", { path }, `cannot be read (${errorCode(thrown)})`, "Check its name and permissions.");
}

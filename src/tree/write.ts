import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmdirSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Change } from "../core/content";
import { fail } from "../core/diagnostic";
import { remember } from "../core/lazy";
import { folderOf } from "../core/paths";
import { errorCode } from "./disk";
import { TEMPORARY_PREFIX } from "./store";

/** Writes beside the file and renames, so that a kill or a full disk leaves the old content or the new. */
export function replaceFile(file: string, bytes: Buffer, executable = false): void {
  const temporary = join(dirname(file), `${TEMPORARY_PREFIX}${process.pid}`);
  const existing = lstatSync(file, { throwIfNoEntry: false });
  mkdirSync(dirname(file), { recursive: true });
  try {
    writeFileSync(temporary, bytes, { flag: "wx", mode: existing ? 0o600 : executable ? 0o777 : 0o666 });
    if (existing) {
      const permissions = existing.mode & 0o666;
      chmodSync(temporary, executable ? permissions | ((permissions & 0o444) >> 2) : permissions);
    }
    renameSync(temporary, file);
  } catch (thrown) {
    rmSync(temporary, { force: true });
    throw thrown;
  }
}

/** Makes the way to a folder safe: no link on it, and nothing left by a killed run. */
function prepareFolder(root: string, folder: string, prepared: Set<string>): void {
  if (prepared.has(folder)) return;
  if (folder !== "") prepareFolder(root, folderOf(folder), prepared);
  const found = folder === "" ? undefined : lstatSync(join(root, folder), { throwIfNoEntry: false });
  if (found?.isSymbolicLink()) refuseLink(folder);
  if (folder === "") mkdirSync(root, { recursive: true });
  for (const name of found || folder === "" ? readdirSync(join(root, folder)) : []) {
    if (name.startsWith(TEMPORARY_PREFIX)) rmSync(join(root, folder, name), { force: true });
  }
  prepared.add(folder);
}

function refuseLink(path: string): never {
  return fail("link", { path }, "is a link, and nothing is written through a link", "Remove the link.");
}

function removeWithEmptiedFolders(root: string, path: string): void {
  rmSync(join(root, path), { force: true });
  for (let folder = folderOf(path); folder !== ""; folder = folderOf(folder)) {
    try {
      rmdirSync(join(root, folder));
    } catch {
      // It holds other files.
      return;
    }
  }
}

/** Where the disk ignores case, writing `a.md` would replace `A.md` and keep that name. */
function removeOtherSpelling(file: string, names: Map<string, ReadonlySet<string>>): void {
  const listing = remember(names, dirname(file), () => new Set(readdirSync(dirname(file))));
  const wanted = basename(file);
  const other = listing.has(wanted)
    ? undefined
    : [...listing].find((name) => name.toLowerCase() === wanted.toLowerCase());
  if (other !== undefined) rmSync(join(dirname(file), other), { force: true });
}

/**
 * Applies changes below `root`, in order, each file all or nothing. Just before a file is replaced or deleted,
 * `rescue` gets what the disk then holds under that name.
 */
export function writeChanges(
  root: string,
  changes: Iterable<Change>,
  rescue: (old: Change & { readonly bytes: Buffer }, change: Change) => void,
): void {
  const prepared = new Set<string>();
  const names = new Map<string, ReadonlySet<string>>();
  for (const change of changes) {
    const { path, bytes, executable } = change;
    const file = join(root, path);
    try {
      prepareFolder(root, folderOf(path), prepared);
      const found = lstatSync(file, { throwIfNoEntry: false });
      if (found?.isSymbolicLink()) refuseLink(path);
      if (found?.isFile()) {
        rescue({ path, bytes: readFileSync(file), executable: (found.mode & 0o100) !== 0 }, change);
        removeOtherSpelling(file, names);
      }
      if (bytes) replaceFile(file, bytes, executable);
      else removeWithEmptiedFolders(root, path);
    } catch (thrown) {
      const code = errorCode(thrown);
      if (code === undefined) throw thrown;
      const remedy = code === "ENOSPC" ? "Free some disk space" : "Check the folder and its permissions";
      fail("write-failed", { path }, `could not be written (${code}), and is as it was`, `${remedy}, then run again.`);
    }
  }
}

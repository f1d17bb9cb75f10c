import { chmodSync, lstatSync, mkdirSync, readdirSync, renameSync, rmdirSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import type { Change } from "../core/content";
import { fail } from "../core/diagnostic";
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
    if (readdirSync(join(root, folder)).length > 0) return;
    rmdirSync(join(root, folder));
  }
}

/** Applies changes below `root`, in order, each file all or nothing. */
export function writeChanges(root: string, changes: Iterable<Change>): void {
  const prepared = new Set<string>();
  for (const { path, bytes, executable } of changes) {
    try {
      prepareFolder(root, folderOf(path), prepared);
      if (lstatSync(join(root, path), { throwIfNoEntry: false })?.isSymbolicLink()) refuseLink(path);
      if (bytes) replaceFile(join(root, path), bytes, executable);
      else removeWithEmptiedFolders(root, path);
    } catch (thrown) {
      const code = errorCode(thrown);
      if (code === undefined) throw thrown;
      const remedy = code === "ENOSPC" ? "Free some disk space" : "Check the folder and its permissions";
      fail("write-failed", { path }, `could not be written (${code}), and is as it was`, `${remedy}, then run again.`);
    }
  }
}

import { copyFileSync, existsSync, lstatSync, mkdirSync, readdirSync, realpathSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { joinPath } from "../../core/paths";
import { errorCode } from "../../tree/disk";
import { below, realFolder } from "../folder";

export const MODULES = "node_modules";

/** Windows refuses links to an ordinary user. Some disks take none, and may not say so. */
export function tryToLink(target: string, path: string): boolean {
  try {
    symlinkSync(target, path);
    return lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink() ?? false;
  } catch (thrown) {
    if (["EPERM", "ENOTSUP", "ENOSYS", "EINVAL"].includes(errorCode(thrown) ?? "")) return false;
    throw thrown;
  }
}

/** Real folders of links, so that an install in the copy replaces links and writes through none. */
function linkEntries(root: string, copy: string, folder: string, isTop: boolean): void {
  mkdirSync(join(copy, folder), { recursive: true });
  for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
    const path = joinPath(folder, entry.name);
    // A workspace's package is part of the repository, so the copy has its own.
    const real =
      entry.isSymbolicLink() && existsSync(join(root, path))
        ? below(root, realpathSync.native(join(root, path)))
        : undefined;
    const isOwn = real !== undefined && !real.includes(`${MODULES}/`) && existsSync(join(copy, real));
    if (entry.name === ".cache") continue;
    if (isTop && entry.isDirectory() && /^[.@]/.test(entry.name)) linkEntries(root, copy, path, false);
    else if (entry.isFile()) copyFileSync(join(root, path), join(copy, path));
    else {
      const target = isOwn ? join(copy, real) : join(root, path);
      if (realFolder(target)) symlinkSync(target, join(copy, path), "junction");
      else if (!tryToLink(target, join(copy, path)) && existsSync(target)) copyFileSync(target, join(copy, path));
    }
  }
}

/** Gives the copy the packages that are installed in these folders of the repository. */
export function linkDependencies(root: string, copy: string, folders: Iterable<string>): void {
  for (const folder of new Set(folders))
    if (realFolder(join(root, folder, MODULES))) linkEntries(root, copy, joinPath(folder, MODULES), true);
}

export function isInstalled(root: string, folders: readonly string[], name: string): boolean {
  return folders.some((folder) =>
    [name, `.bin/${name}`].some((entry) => existsSync(join(root, folder, MODULES, entry))),
  );
}

import { copyFileSync, existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { realFolder } from "../folder";

export const MODULES = "node_modules";

/** Real folders of links, so that an install in the copy replaces links and writes through none. */
function linkEntries(installed: string, copy: string, isTop: boolean): void {
  mkdirSync(copy, { recursive: true });
  for (const entry of readdirSync(installed, { withFileTypes: true })) {
    const [from, to] = [join(installed, entry.name), join(copy, entry.name)];
    if (isTop && entry.isDirectory() && /^[.@]/.test(entry.name)) linkEntries(from, to, false);
    else if (isTop && entry.isFile()) copyFileSync(from, to);
    else symlinkSync(from, to, "junction");
  }
}

/** Gives the copy the packages that are installed in these folders of the repository. */
export function linkDependencies(root: string, copy: string, folders: Iterable<string>): void {
  for (const folder of new Set(folders))
    if (realFolder(join(root, folder, MODULES)))
      linkEntries(join(root, folder, MODULES), join(copy, folder, MODULES), true);
}

export function isInstalled(root: string, folders: readonly string[], name: string): boolean {
  return folders.some((folder) =>
    [name, `.bin/${name}`].some((entry) => existsSync(join(root, folder, MODULES, entry))),
  );
}

import { readFileSync } from "node:fs";
import type { Change } from "../../core/content";
import { attempt, ignoreErrors } from "../../core/diagnostic";
import { groupBy } from "../../core/lazy";
import { folderOf, isAbsolutePath, isDotenv, isInGitFolder, nameOf, relativePath } from "../../core/paths";
import { filesUnder, type Kind } from "../../core/tree";
import type { Store } from "../../tree/store";
import type { ProjectFiles } from "../files";
import type { RepositoryCopy } from "./copy";
import { MODULES } from "./dependencies";

function isInModules(path: string): boolean {
  return `/${path}`.includes(`/${MODULES}/`);
}

/** Puts the checked revision into the copy, with some changes. Their paths start at the repository's top. */
export function fill(copy: RepositoryCopy, files: ProjectFiles, changes: readonly Change[]): void {
  const { dir } = files;
  const { outputs: store, tracked } = files.stores;
  const [top, disk] = [dir.topTree(store), dir.workTree()];
  const changed = new Set(changes.map(({ path }) => path));
  const kindIn = (some: Store, path: string): Kind | undefined => some.list(folderOf(path)).get(nameOf(path));
  const paths = files
    .all()
    .flatMap((path) =>
      kindIn(store, path) === "folder" ? filesUnder(top, path).map((inner) => `${path}/${inner}`) : [path],
    )
    .filter(
      (path) =>
        !changed.has(path) && !isInModules(path) && !isInGitFolder(path) && (tracked.has(path) || !isDotenv(path)),
    );
  const byKind = groupBy(paths, (path) => kindIn(store, path));

  // The disk is faster than git, and has nearly every file as the revision does.
  const elsewhere = (byKind.get("file") ?? []).filter((path) => {
    const bytes =
      kindIn(disk, path) === "file"
        ? (attempt(ignoreErrors, () => disk.read(path)) ?? readFileSync(`${dir.root}/${path}`))
        : undefined;
    if (!bytes || (store !== disk && !store.holds(path, bytes))) return true;
    copy.addFile(path, bytes, store.executable(path) ?? false);
    return false;
  });
  store.expect(() => elsewhere);
  for (const path of elsewhere) copy.addFile(path, store.read(path), store.executable(path) ?? false);
  for (const { path, bytes, executable } of changes) if (bytes) copy.addFile(path, bytes, executable);

  // A link that leaves the repository would let the command write there.
  for (const path of byKind.get("link") ?? []) {
    const [real, written] = [attempt(ignoreErrors, () => top.resolve(path).path), store.linkTarget(path)];
    if (real !== undefined)
      copy.addLink(path, isAbsolutePath(written) ? relativePath(folderOf(path), real) || "." : written);
  }
  copy.makeFolder(dir.prefix);
}

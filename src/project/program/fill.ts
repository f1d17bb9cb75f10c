import { readFileSync } from "node:fs";
import type { Change } from "../../core/content";
import { attempt, ignoreErrors } from "../../core/diagnostic";
import { groupBy } from "../../core/lazy";
import { folderOf, isAbsolutePath, isDotenv, isInGitFolder, isWithin, nameOf, relativePath } from "../../core/paths";
import { lfsObjectId } from "../../core/text/encoding";
import { filesUnder, type Kind } from "../../core/tree";
import { lfsContent } from "../../git/objects/lfs";
import { MODES } from "../../tree/listed";
import type { Store } from "../../tree/store";
import type { ProjectFiles } from "../files";
import type { RepositoryCopy } from "./copy";
import { MODULES } from "./dependencies";

/** A generator reads such a file. It only copies others, and a pointer is then as good as its content. */
const TEXT = /\.(?:md[cx]?|markdown|txt|jsonc?|ya?ml|toml)$/i;

function isInModules(path: string): boolean {
  return `/${path}`.includes(`/${MODULES}/`);
}

function kindIn(store: Store, path: string): Kind | undefined {
  return store.list(folderOf(path)).get(nameOf(path));
}

/** Puts the checked revision into the copy, with some changes. Gives what it had to leave out. Paths start at the repository's top. */
export function fill(
  copy: RepositoryCopy,
  files: ProjectFiles,
  changes: readonly Change[],
  listing = files.all(),
): string[] {
  const { dir } = files;
  const { outputs: store, tracked } = files.stores;
  const [top, disk] = [dir.topTree(store), dir.workTree()];
  const changed = new Map(changes.map((change) => [change.path, change]));
  const lacks = [...tracked].flatMap(([path, { mode }]) =>
    mode === MODES.submodule && store.list(path).size === 0 ? [path] : [],
  );
  const add = (path: string, stored: Buffer, executable: boolean): void => {
    const isPointer = TEXT.test(path) && lfsObjectId(stored) !== undefined;
    const content = isPointer && dir.repository ? lfsContent(dir.repository, stored) : undefined;
    if (!copy.addFile(path, content ?? stored, executable) || (isPointer && !content)) lacks.push(path);
  };
  const paths = listing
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
    add(path, bytes, store.executable(path) ?? false);
    return false;
  });
  store.expect(() => elsewhere);
  for (const path of elsewhere) add(path, store.read(path), store.executable(path) ?? false);
  for (const { path, bytes, executable } of changes) if (bytes) add(path, bytes, executable);

  /** Where no link can be made, what it leads to stands in its place. */
  const addBehind = (link: string, real: string): void => {
    const inner = top.kind(real) === "folder" ? filesUnder(top, real).map((path) => `/${path}`) : [""];
    for (const rest of isWithin(real, link) ? [] : inner) {
      const bytes = changed.has(real + rest)
        ? changed.get(real + rest)?.bytes
        : copy.had(real + rest) && top.read(real + rest);
      if (bytes) add(link + rest, bytes, top.executable(real + rest) ?? false);
    }
  };
  // A link that leaves the repository would let the command write there.
  for (const path of byKind.get("link") ?? []) {
    const [real, written] = [attempt(ignoreErrors, () => top.resolve(path).path), store.linkTarget(path)];
    if (real === undefined) lacks.push(path);
    else if (!copy.addLink(path, isAbsolutePath(written) ? relativePath(folderOf(path), real) || "." : written))
      addBehind(path, real);
  }
  return lacks;
}

import { rmSync } from "node:fs";
import { join } from "node:path";
import type { Change } from "../core/content";
import { fail } from "../core/diagnostic";
import { folderOf } from "../core/paths";
import { MODES } from "../tree/listed";
import { makeTemporary } from "../tree/temporary";
import { blobIdsFor } from "./objects";
import { looseObject } from "./objects/loose";
import type { Repository } from "./repository";

export interface Identity {
  readonly name: string;
  readonly email: string;
}

export interface CommitRecord {
  readonly tree: string;
  readonly parents: readonly string[];
  readonly message: string;
}

/** From the object itself, so that it has its parents even at the edge of a shallow clone. */
export function readCommit(repository: Repository, commit: string): CommitRecord {
  const text =
    looseObject(repository.gitFolder, "commit", commit)?.toString() ?? repository.answer("cat-file", "commit", commit);
  const headerEnd = text.includes("\n\n") ? text.indexOf("\n\n") : text.length;
  const field = (name: string): string[] =>
    Array.from(text.slice(0, headerEnd).matchAll(new RegExp(`^${name} (\\w+)$`, "gm")), (match) => match[1] ?? "");
  return { tree: field("tree")[0] ?? "", parents: field("parent"), message: text.slice(headerEnd + 2) };
}

/** Git would silently replace a submodule, or a link, with a folder that holds the one file. */
function refuseWritesBelowEntries(repository: Repository, parent: string, changes: readonly Change[]): void {
  const { entries } = repository.storeAt(parent);
  const deleted = new Set(changes.flatMap(({ path, bytes }) => (bytes ? [] : [path])));
  for (const { path } of changes) {
    for (let above = path; above !== ""; above = folderOf(above)) {
      const mode = entries.get(above)?.mode;
      if (mode === MODES.submodule || (mode !== undefined && above !== path && !deleted.has(above))) {
        const what = mode === MODES.submodule ? "submodule" : "file";
        fail("commit", { path }, `committing ${path} would replace the ${what} ${above}`, "Make that change by hand.");
      }
    }
  }
}

/** The tree of `parent` with the changes, built in a private index below `temporary`. Only objects are added. */
export function writeTree(
  repository: Repository,
  parent: string,
  changes: readonly Change[],
  temporary: string,
): string {
  refuseWritesBelowEntries(repository, parent, changes);
  const plainIndex = [
    ["core.sparseCheckout", "false"],
    ["index.sparse", "false"],
    ["core.splitIndex", "false"],
  ] as const;
  const git = repository.git.in(repository.root, plainIndex);
  const folder = makeTemporary(temporary, "agloom-index-");
  const idOf = blobIdsFor(parent);
  const env = { GIT_INDEX_FILE: join(folder, "index") };
  try {
    const blobs = changes.flatMap(({ bytes }) => (bytes ? [Buffer.from(`blob\ndata ${bytes.length}\n`), bytes] : []));
    git.text(["fast-import", "--quiet"], { input: Buffer.concat(blobs) });
    git.text(["read-tree", parent], { env });
    const lines = changes.map(
      ({ path, bytes, executable }) =>
        `${!bytes ? "0" : executable ? MODES.executable : MODES.file} ${idOf(bytes)}\t${path}\0`,
    );
    git.text(["update-index", "-z", "--index-info"], { env, input: lines.join("") });
    return git.text(["write-tree", "--missing-ok"], { env }).trim();
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

export function writeCommit(
  { git }: Repository,
  { tree, parents, message }: CommitRecord,
  { name, email }: Identity,
): string {
  const env = { GIT_AUTHOR_NAME: name, GIT_AUTHOR_EMAIL: email, GIT_COMMITTER_NAME: name, GIT_COMMITTER_EMAIL: email };
  return git
    .text(["commit-tree", "--no-gpg-sign", tree, ...parents.flatMap((parent) => ["-p", parent])], {
      env,
      input: message,
    })
    .trim();
}

/** Every path that differs between two trees or commits, with both modes and blob ids. */
export function rawDifference({ git }: Repository, from: string, to: string): string {
  return git.text(["diff-tree", "-r", "-z", "--no-renames", "--no-abbrev", from, to]);
}

export function isAncestor(repository: Repository, older: string, newer: string): boolean {
  return repository.ask("merge-base", "--is-ancestor", older, newer) !== undefined;
}

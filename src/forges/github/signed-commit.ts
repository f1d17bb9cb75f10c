import { isUtf8 } from "node:buffer";
import type { SignedCommit } from "../../core/forge";
import type { Api } from "../api";

interface TreeEntry {
  readonly path: string;
  readonly mode: "100755" | "100644";
  readonly type: "blob";
  readonly content?: string;
  readonly sha?: string | null;
}

/** Past this many files, text travels inside the tree requests, since each write waits for its turn. */
const MOST_BLOB_CALLS = 4;
const TREE_REQUEST_BYTES = 2_000_000;

/**
 * Makes a commit that GitHub signs, which it does only if no author is named. The git data API is used because
 * GraphQL's `createCommitOnBranch` cannot set the executable bit.
 */
export async function createSignedCommit(
  api: Api,
  { parent, parentTree, changes, message }: SignedCommit,
): Promise<{ commit: string; tree: string }> {
  let tree = parentTree;
  let entries: TreeEntry[] = [];
  let size = 0;
  for (const [index, { path, bytes, executable }] of changes.entries()) {
    const isInline =
      bytes && changes.length > MOST_BLOB_CALLS && bytes.length > 0 && isUtf8(bytes) && !bytes.includes(0);
    const blob =
      bytes && !isInline
        ? await api.call(({ rest }, here) =>
            rest.git.createBlob({ ...here, content: bytes.toString("base64"), encoding: "base64" }),
          )
        : undefined;
    entries.push({
      path,
      mode: executable ? "100755" : "100644",
      type: "blob",
      ...(isInline ? { content: bytes.toString() } : { sha: blob?.sha ?? null }),
    });
    size += 200 + (isInline ? bytes.length : 0);
    if (size < TREE_REQUEST_BYTES && index < changes.length - 1) continue;
    tree = (await api.call(({ rest }, here) => rest.git.createTree({ ...here, base_tree: tree, tree: entries }))).sha;
    entries = [];
    size = 0;
  }
  const { sha } = await api.call(({ rest }, here) =>
    rest.git.createCommit({ ...here, message, tree, parents: [parent] }),
  );
  return { tree, commit: sha };
}

export async function moveBranch(
  api: Api,
  branch: string,
  commit: string,
  how: "create" | "advance" | "replace",
): Promise<void> {
  await api.call(({ rest }, here) =>
    how === "create"
      ? rest.git.createRef({ ...here, ref: `refs/heads/${branch}`, sha: commit })
      : rest.git.updateRef({ ...here, ref: `heads/${branch}`, sha: commit, force: how === "replace" }),
  );
}

import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { ProcessEnvironment } from "../core/invocation";
import { folderOf, isAbsolutePath, joinPath, nameOf } from "../core/paths";
import type { Store } from "../tree/store";
import { inTemporary } from "../tree/temporary";
import type { Repository } from "./repository";
import { fieldsOf, type Git } from "./run";

const IGNORE_FILE = ".gitignore";

/** For each path that a rule covers, tracked or not: the file that holds the rule. */
function checkIgnore(git: Git, paths: readonly string[], env?: ProcessEnvironment): Map<string, string> {
  const args = ["check-ignore", "--no-index", "--verbose", "--non-matching", "-z", "--stdin"];
  const covered = new Map<string, string>();
  for (let rest = paths.filter((path) => !path.includes("\0")); rest.length > 0;) {
    // `./` keeps a leading colon from being read as pathspec magic.
    const result = git.try(args, { input: rest.map((path) => `./${path}\0`).join(""), env });
    const fields = fieldsOf(result.stdout.toString());
    for (let at = 0; at < fields.length; at += 4) {
      const [file = "", , pattern = "", path = ""] = fields.slice(at, at + 4);
      if (pattern !== "" && !pattern.startsWith("!")) covered.set(path.replace(/^\.\//, ""), file);
    }
    // Git stops at a path that it cannot judge, such as one behind a link. No rule covers that, and the others still need an answer.
    const answered = fields.length / 4;
    if (
      answered < rest.length &&
      !/beyond a symbolic link|outside repository|[Ii]nvalid path|is in submodule/.test(result.stderr)
    )
      throw git.failure(args, result);
    rest = rest.slice(answered + 1);
  }
  return covered;
}

/** The paths that git ignores in the work tree, each with whether a `.gitignore` of the repository is seen to say so. */
export function ignoredInWorkTree({ git }: Repository, paths: readonly string[]): Map<string, boolean> {
  const covered = paths.length === 0 ? [] : checkIgnore(git, paths);
  return new Map(Array.from(covered, ([path, file]) => [path, nameOf(file) === IGNORE_FILE && !isAbsolutePath(file)]));
}

/** The paths that the `.gitignore` files of one store cover. Git is asked in a folder that holds only those files. */
export function ignoredByFiles({ git }: Repository, store: Store, paths: readonly string[]): Set<string> {
  const folders = new Set<string>();
  for (const path of paths)
    for (let folder = path; folder !== "" && !folders.has((folder = folderOf(folder)));) folders.add(folder);
  const files = [...folders]
    .filter((folder) => store.list(folder).get(IGNORE_FILE) === "file")
    .map((folder) => joinPath(folder, IGNORE_FILE));
  if (files.length === 0) return new Set();
  store.expect(() => files);
  return inTemporary(git.temporary, "agloom-ignore-", (root) => {
    for (const folder of [".git/objects", ".git/refs", ...files.map(folderOf)])
      mkdirSync(join(root, folder), { recursive: true });
    writeFileSync(join(root, ".git/HEAD"), "ref: refs/heads/main\n");
    for (const file of files) writeFileSync(join(root, file), store.read(file));
    const env = {
      GIT_DIR: join(root, ".git"),
      GIT_WORK_TREE: root,
      GIT_INDEX_FILE: undefined,
      GIT_COMMON_DIR: undefined,
    };
    return new Set(
      checkIgnore(
        git.in(root, [
          ["core.excludesFile", ""],
          ["core.ignoreCase", "false"],
        ]),
        paths,
        env,
      ).keys(),
    );
  });
}

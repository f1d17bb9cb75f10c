import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import type { ProcessEnvironment } from "../core/invocation";
import { Git } from "./run";

/** The nearest folder upwards that holds a `.git`. */
export function folderWithGit(folder: string): string | undefined {
  if (existsSync(join(folder, ".git"))) return folder;
  return dirname(folder) === folder ? undefined : folderWithGit(dirname(folder));
}

/** Whether `gitFolder` is the one of the work tree `top`. In a linked work tree, `.git` is a file that names it. */
function belongsTo(top: string, gitFolder: string): boolean {
  const mark = join(top, ".git");
  const own = statSync(mark).isFile() ? resolve(top, readFileSync(mark, "utf8").replace("gitdir:", "").trim()) : mark;
  return [own, gitFolder].every((path) => existsSync(path)) && realpathSync(own) === realpathSync(gitFolder);
}

/**
 * Git starts a hook at the top of the work tree, and names its files from there. It may give no work tree at all,
 * meaning that folder. The hook may have changed folder since, so all three are made absolute.
 */
export function anchored(env: ProcessEnvironment, cwd: string): ProcessEnvironment {
  const { GIT_DIR: gitFolder, GIT_INDEX_FILE: index, GIT_WORK_TREE: workTree } = env;
  if (!gitFolder && !index && !workTree) return env;
  const top = folderWithGit(cwd);
  const isFromTop = top !== undefined && (gitFolder ? belongsTo(top, resolve(top, gitFolder)) : !workTree);
  const absolute = (path: string | undefined): string | undefined =>
    path ? resolve(isFromTop ? top : cwd, path) : undefined;
  return {
    ...env,
    GIT_DIR: absolute(gitFolder),
    GIT_INDEX_FILE: absolute(index),
    GIT_WORK_TREE: absolute(workTree ?? (gitFolder && ".")),
  };
}

/** Makes a folder a repository with no history, whose index names its files. Without git, it stays a folder. */
export function initialiseCopy(folder: string, env: ProcessEnvironment): void {
  const git = new Git(folder, env);
  if (git.try(["init", "--quiet", "--template="]).ok) git.try(["add", "--intent-to-add", "--force", "."]);
}

/** The commit of `HEAD`, where two small files show it. That saves a start of git. */
export function looseHead(gitFolder: string): string | undefined {
  const read = (name: string): string =>
    existsSync(join(gitFolder, name)) ? readFileSync(join(gitFolder, name), "utf8").trim() : "";
  const head = read("HEAD");
  const id =
    head.startsWith("ref: refs/heads/") && !existsSync(join(gitFolder, "reftable"))
      ? read(head.slice("ref: ".length))
      : head;
  return /^[0-9a-f]{40,64}$/.test(id) ? id : undefined;
}

/** The folder that all work trees of a repository share. */
export function commonFolder(gitFolder: string): string {
  const pointer = join(gitFolder, "commondir");
  return existsSync(pointer) ? resolve(gitFolder, readFileSync(pointer, "utf8").trim()) : gitFolder;
}

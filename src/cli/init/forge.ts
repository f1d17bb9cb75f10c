import { ancestorsOf, joinPath } from "../../core/paths";
import { shellWord } from "../../core/text/wording";
import type { Tree } from "../../core/tree";
import { remoteName } from "../../git/fetch";
import type { Repository } from "../../git/repository";

const FOLDERS = [".forgejo/workflows", ".gitea/workflows", ".github/workflows"];
const INSTALLS: Readonly<Record<string, string>> = {
  "package-lock.json": "npm ci --ignore-scripts",
  "pnpm-lock.yaml": "corepack enable && pnpm install --frozen-lockfile --ignore-scripts",
  "yarn.lock": "corepack enable && yarn install",
};

/** Where the repository's forge looks for workflows. Nothing for GitLab. */
export function workflowFolder(repository: Repository, top: Tree): string | undefined {
  const url = repository.settings().get(`remote.${remoteName(repository) ?? ""}.url`) ?? "";
  const host = /^(?:\w+:\/\/)?(?:[^@/]*@)?([^:/]*)/.exec(url)?.[1] ?? "";
  if (host.includes("github")) return FOLDERS[2];
  if (host.includes("gitlab")) return undefined;
  // Gitea and Forgejo read only the first of these that is there.
  const used = FOLDERS.find((folder) => top.kind(folder) === "folder");
  if (used !== undefined || top.kind(".gitlab-ci.yml")) return used;
  return FOLDERS[/forgejo|codeberg/.test(host) ? 0 : host.includes("gitea") ? 1 : 2];
}

export function defaultBranch(repository: Repository): string {
  const head = repository.ask("symbolic-ref", "--quiet", `refs/remotes/${remoteName(repository) ?? "origin"}/HEAD`);
  const usual = ["main", "master"].find((name) => repository.commitOf(`refs/heads/${name}`) !== undefined);
  return /^refs\/remotes\/[^/]+\/(.+)/.exec(head ?? "")?.[1] ?? usual ?? repository.branch() ?? "main";
}

/** By the nearest lock file at or above a folder. */
export function installCommand(top: Tree, folder: string): string | undefined {
  for (const each of [folder, ...ancestorsOf(folder)]) {
    const command = Object.entries(INSTALLS).find(([lock]) => top.kind(joinPath(each, lock)) === "file")?.[1];
    if (command !== undefined) return each === "" ? command : `(cd ${shellWord(each)} && ${command})`;
  }
  return undefined;
}

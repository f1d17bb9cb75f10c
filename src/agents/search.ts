import { attempt, type Reporter, warning } from "../core/diagnostic";
import { folderOf, nameOf } from "../core/paths";
import { filesUnder, type Kind, type Tree } from "../core/tree";
import { isAgentFile, isInLoadedFolder } from "./places";

/** A file that a tool reads, or meets while it looks for one. */
export interface FoundFile {
  readonly path: string;
  /** If not, it only lies in a folder of agents, skills or their like. */
  readonly isRead: boolean;
  /** The entry of the listing through which it was found, if that is no plain file. */
  readonly through?: { readonly path: string; readonly kind: "link" | "submodule" } | undefined;
}

const CHECK_OUT = "Run `git submodule update --init`; in a workflow, set `submodules: true` on the checkout.";
const IN_HIDDEN_FOLDER = /(?:^|\/)\.[^/]+(?:\/[^/.]+){0,2}$/;
const BELOW_A_TOOLS_FOLDER = ["a.md", "a/SKILL.md", "skills/a/SKILL.md", "rules/a.md", "hooks.json", "mcp.json"];

/** A tool's folder, or one of the two levels below it, at which people link or mount what they share. */
export function mayHoldAgentFiles(path: string): boolean {
  return IN_HIDDEN_FOLDER.test(path) && BELOW_A_TOOLS_FOLDER.some((inner) => isAgentFile(`${path}/${inner}`));
}

/** The one search for agent files. `listing` has the project's files as git lists them, so no ignored folder is entered. */
export function findAgentFiles(tree: Tree, listing: readonly string[], report: Reporter): FoundFile[] {
  const kindOf = (path: string): Kind | undefined => attempt(report, () => tree.list(folderOf(path)).get(nameOf(path)));
  const found = (path: string, through?: FoundFile["through"]): FoundFile[] => {
    const isRead = isAgentFile(path);
    return isRead || isInLoadedFolder(path) ? [{ path, isRead, through }] : [];
  };
  return listing.flatMap((path) => {
    const own = found(path);
    const mayBeFolder = !own[0]?.isRead && mayHoldAgentFiles(path);
    const kind = own.length > 0 || mayBeFolder ? kindOf(path) : undefined;
    if (kind === "file" || kind === undefined) return own;
    const through = { path, kind: kind === "link" ? kind : "submodule" } as const;
    if (!mayBeFolder) return kind === "link" ? found(path, through) : [];
    if (kind === "folder" && tree.list(path).size === 0)
      report(warning("submodule", { path }, "this submodule is not checked out", CHECK_OUT));
    const inner = attempt(report, () => filesUnder(tree, path, (folder) => nameOf(folder) !== "node_modules")) ?? [];
    return inner.flatMap((each) => found(`${path}/${each}`, through));
  });
}

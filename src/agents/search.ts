import { attempt, type Reporter, warning } from "../core/diagnostic";
import { extensionOf, folderOf, nameOf } from "../core/paths";
import { filesUnder, type Kind, type Tree } from "../core/tree";
import { isAgentFile, isInLoadedFolder, isInstructions } from "./places";
import type { Role } from "./tool";
import type { Tool } from "./tools";

export interface Pull {
  readonly via: string;
  /** None for a page that our own settings add. */
  readonly tool: Tool | undefined;
  readonly how: "import" | "glob" | "name";
}

/** A file that a tool reads, or meets while it looks for one. */
export interface FoundFile {
  readonly path: string;
  /** If not, it only lies where a tool looks, or is imported and no prose. */
  readonly isRead: boolean;
  /** For a part of a Claude Code plugin or marketplace: its folder, and what the file is to it. */
  readonly part?: { readonly root: string; readonly role: Role } | undefined;
  /** The files that name this one, and for which tools. */
  readonly pulls?: readonly Pull[] | undefined;
  /** The entry of the listing through which it was found, if that is no plain file. */
  readonly through?: { readonly path: string; readonly kind: "link" | "submodule" } | undefined;
}

const CHECK_OUT = "Run `git submodule update --init`; in a workflow, set `submodules: true` on the checkout.";
/** Meant for a tool, which looks for another name or in another folder. */
const MISNAMED = /^(?:\.claude\/)?(?:claude|agents|gemini)\.md$|^(?:\.github\/)?(?:[^/]+\.|copilot.)instructions\.md$/i;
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
    const isRead = isAgentFile(path) || isInstructions(path);
    return isRead || isInLoadedFolder(path) || MISNAMED.test(path) ? [{ path, isRead, through }] : [];
  };
  return listing.flatMap((path) => {
    const own = found(path);
    const mayBeFolder = !own[0]?.isRead && mayHoldAgentFiles(path);
    const kind = own.length > 0 || mayBeFolder ? kindOf(path) : undefined;
    // A file in a folder's place may be a link that stands as text.
    if (kind === "file" && mayBeFolder && extensionOf(path) === "") return [{ path, isRead: false }];
    if (kind === "file" || kind === undefined) return own;
    const through = { path, kind: kind === "link" ? kind : "submodule" } as const;
    if (!mayBeFolder) return kind === "link" ? found(path, through) : [];
    if (kind === "folder" && tree.list(path).size === 0)
      report(warning("submodule", { path }, "this submodule is not checked out", CHECK_OUT));
    const inner = attempt(report, () => filesUnder(tree, path, (folder) => nameOf(folder) !== "node_modules")) ?? [];
    const link = kind === "link" ? [{ path, isRead: false, through }] : [];
    return [...link, ...inner.flatMap((each) => found(`${path}/${each}`, through))];
  });
}

import { attempt, ignoreErrors, type Reporter, warning } from "../../core/diagnostic";
import { enforce } from "../../core/limits";
import { byBytes, joinPath } from "../../core/paths";
import { filesUnder, type Tree } from "../../core/tree";
import type { ContentKind } from "./adapters";
import type { Layer } from "./layer";

export const INSTRUCTIONS_FILE = "AGLOOM.md";
export const SKILL_FILE = "SKILL.md";

/** A layer's sources. Instructions are given by their folder; the rest relative to the folder of their kind. */
export interface Sources extends Readonly<Record<ContentKind, readonly string[]>> {
  readonly instructions: readonly string[];
  /** Every folder that was searched for instructions. */
  readonly searched: readonly string[];
}

/** Agloom's reading of `.gitignore`, which is not git's: a line hides only a folder with exactly that name or path. */
function hiddenNames(root: Tree): Set<string> {
  const lines =
    attempt(ignoreErrors, () => root.read(".gitignore"))
      ?.toString()
      .split("\n") ?? [];
  const rules = lines.map((line) => line.trim()).filter((line) => line !== "" && !line.startsWith("#"));
  return new Set(rules.map((rule) => rule.replace(/\/$/, "")));
}

function searchedFolders(root: Tree, report: Reporter): string[] {
  const hidden = hiddenNames(root);
  const folders: string[] = [];
  const skipped: Reporter = (found) =>
    report(warning(found.rule, { path: found.path ?? "" }, `${found.message}, so it was not searched`));
  const visit = (folder: string, depth: number): void => {
    enforce("folderDepth", depth, () => ({ path: root.label(folder) }));
    const entries = attempt(skipped, () => root.list(folder));
    if (!entries) return;
    folders.push(folder);
    for (const [name, kind] of entries) {
      if (kind !== "folder" || name.startsWith(".") || name === "node_modules") continue;
      const path = joinPath(folder, name);
      if (!hidden.has(name) && !hidden.has(path)) visit(path, depth + 1);
    }
  };
  visit("", 0);
  return folders.sort(byBytes);
}

function skillFiles(sources: Tree): string[] {
  const isSkill = (folder: string): boolean => folder.includes("/") || sources.list(`skills/${folder}`).has(SKILL_FILE);
  return filesUnder(sources, "skills", isSkill).filter((path) => path.includes("/"));
}

export function findSources({ root, sources }: Pick<Layer, "root" | "sources">, report: Reporter): Sources {
  const find = (search: () => string[]): string[] => attempt(report, search) ?? [];
  const isMarkdown = (path: string): boolean => path.endsWith(".md");
  const searched = find(() => searchedFolders(root, report));
  return {
    searched,
    instructions: searched.filter((folder) => (root.list(folder).get(INSTRUCTIONS_FILE) ?? "folder") !== "folder"),
    commands: find(() => filesUnder(sources, "commands").filter(isMarkdown)),
    agents: find(() => filesUnder(sources, "agents", () => false).filter(isMarkdown)),
    skills: find(() => skillFiles(sources)),
    docs: find(() => filesUnder(sources, "docs")),
    schemas: find(() => filesUnder(sources, "schemas")),
  };
}

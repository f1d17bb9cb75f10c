import { type Reporter, warning } from "../../core/diagnostic";
import { joinPath } from "../../core/paths";
import { didYouMean } from "../../core/text/wording";
import { filesUnder, type Tree } from "../../core/tree";
import { ADAPTERS } from "./adapters";
import { INSTRUCTIONS_FILE, SKILL_FILE, type Sources } from "./discovery";
import type { Layer } from "./layer";

const MISNAMED = ["config.yaml", "mcp.yaml", "permissions.yaml"];
const ADAPTER_IDS = ADAPTERS.map(({ id }) => id);

/** Files that look meant as sources, but that Agloom passes over without a word. */
export function warnOfNearMisses({ root, sources }: Layer, found: Sources, report: Reporter): void {
  if (root.pin) return;
  const ignored = (tree: Tree, path: string, why: string, remedy: string): void =>
    report(warning("near-miss", { path: tree.label(path) }, `Agloom does not read this: ${why}`, remedy));
  const wrongCase = (tree: Tree, folder: string, wanted: string): void => {
    const entries = tree.list(folder);
    const lower = wanted.toLowerCase();
    if (entries.has(wanted)) return;
    const name = [...entries.keys()].find((other) => other.length === lower.length && other.toLowerCase() === lower);
    if (name) ignored(tree, joinPath(folder, name), "the name must match in letter case", `Rename it to ${wanted}.`);
  };
  const foldersIn = (folder: string): string[] =>
    [...sources.list(folder)].flatMap(([name, kind]) => (kind === "folder" ? [name] : []));

  for (const name of MISNAMED.filter((each) => sources.list("").has(each))) {
    ignored(sources, name, "it looks only for the extension .yml", `Rename it to ${name.replace(".yaml", ".yml")}.`);
  }
  // Elsewhere a file of this name is as likely to be a page about Agloom.
  for (const folder of found.searched.filter((each) => !/(?:^|\/)docs?(?:\/|$)/.test(each)))
    wrongCase(root, folder, INSTRUCTIONS_FILE);
  if (sources !== root && sources.list("").has(INSTRUCTIONS_FILE)) {
    ignored(
      sources,
      INSTRUCTIONS_FILE,
      "instructions are not looked for in hidden folders",
      "Move it to the project root.",
    );
  }
  for (const name of foldersIn("skills")) wrongCase(sources, `skills/${name}`, SKILL_FILE);
  for (const name of foldersIn("agents")) {
    for (const path of filesUnder(sources, `agents/${name}`).filter((each) => each.endsWith(".md"))) {
      ignored(
        sources,
        `agents/${name}/${path}`,
        "agents in a subfolder are skipped",
        `Move it up to ${sources.label("agents")}/.`,
      );
    }
  }
  for (const name of [...sources.list("overlays").keys()].filter((each) => !ADAPTER_IDS.includes(each))) {
    if (name.startsWith(".") && sources.list("overlays").get(name) === "file") continue;
    const remedy = `${didYouMean(name.replace(/^\./, ""), ADAPTER_IDS)}Overlays go in a folder named for an adapter: ${ADAPTER_IDS.join(", ")}.`;
    ignored(sources, `overlays/${name}`, `"${name}" is no adapter`, remedy);
  }
}

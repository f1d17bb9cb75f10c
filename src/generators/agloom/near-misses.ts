import { warning, type Reporter } from "../../core/diagnostic";
import { extensionOf, joinPath, nameOf } from "../../core/paths";
import { didYouMean } from "../../core/text/wording";
import { filesUnder, type Tree } from "../../core/tree";
import { ADAPTERS, KINDS } from "./adapters";
import { INSTRUCTIONS_FILE, SKILL_FILE, type Sources } from "./discovery";
import type { Layer } from "./layer";

const MISNAMED = ["config.yaml", "mcp.yaml", "permissions.yaml"];
const ADAPTER_IDS = ADAPTERS.map(({ id }) => id);

type NearMiss = readonly [path: string, why: string, remedy: string];

const FOLDERS = [...KINDS, "overlays"];

function misnamedFolders(sources: Tree): NearMiss[] {
  return [...sources.list("")].flatMap(([name, kind]): NearMiss[] => {
    const guess = kind === "file" || FOLDERS.includes(name) ? "" : didYouMean(name, FOLDERS);
    return guess === "" ? [] : [[name, "it knows no folder of this name", `${guess}Rename it.`]];
  });
}

function strayLinks(sources: Tree): NearMiss[] {
  const remedy = "Put a copy here, or move the file here and link to it from its old place.";
  const linksIn = (folder: string): string[] =>
    [...sources.list(folder)].flatMap(([name, kind]) => {
      const path = `${folder}/${name}`;
      return kind === "link" ? [path] : kind === "folder" && name !== "node_modules" ? linksIn(path) : [];
    });
  return KINDS.flatMap(linksIn).map((path) => [path, "it is a link", remedy]);
}

function straySkills(sources: Tree): NearMiss[] {
  const home = `${sources.label("skills")}/`;
  return [...sources.list("skills")].flatMap(([name, kind]): NearMiss[] => {
    const path = `skills/${name}`;
    if (kind === "file")
      return name.endsWith(".md") && !/^readme/i.test(name)
        ? [[path, "a skill is a folder", `Move it to ${home}NAME/${SKILL_FILE}.`]]
        : [];
    if (
      kind === "link" ||
      [...sources.list(path).keys()].some((each) => each.toLowerCase() === SKILL_FILE.toLowerCase())
    )
      return [];
    const files = filesUnder(sources, path);
    const grouped = files.filter((file) => nameOf(file) === SKILL_FILE);
    if (grouped.length > 0)
      return grouped.map((file) => [
        `${path}/${file}`,
        "skills in a group folder are skipped",
        `Move its folder up to ${home}.`,
      ]);
    return files.some((file) => file.endsWith(".md"))
      ? [[path, `it has no ${SKILL_FILE}`, `Add ${SKILL_FILE}, or move the folder.`]]
      : [];
  });
}

function otherExtensions(sources: Tree): NearMiss[] {
  const files = ["agents", "commands"].flatMap((kind) => filesUnder(sources, kind).map((path) => `${kind}/${path}`));
  return files
    .filter((path) => !path.endsWith(".md") && /^\.(?:md|mdx|mdc|markdown|toml)$/.test(extensionOf(path)))
    .map((path) => [path, "it takes only names that end in lower-case .md", "Make it a .md file."]);
}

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
  for (const [path, why, remedy] of [
    ...misnamedFolders(sources),
    ...strayLinks(sources),
    ...straySkills(sources),
    ...otherExtensions(sources),
  ])
    ignored(sources, path, why, remedy);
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

import { attempt, ignoreErrors, type Reporter } from "../../core/diagnostic";
import type { Generator, GeneratorPlan } from "../../core/generator";
import { concatenated } from "../../core/lazy";
import { folderOf, isWithin, joinPath, nameOf } from "../../core/paths";
import { filesUnder, type Tree } from "../../core/tree";
import { type DialectContext, DIALECTS, withDialectRules } from "../dialects";
import { type Adapter, ADAPTERS } from "./adapters";
import { adaptersOf, type AgloomOptions, CONFIG_FILE, readConfig, SOURCE_FOLDER } from "./config";
import { LayerContent } from "./content";
import { SourceReader } from "./content/reader";
import { findSources, INSTRUCTIONS_FILE } from "./discovery";
import type { Layer } from "./layer";
import { mcpWrites, readMcp, warnOfLostServers } from "./mcp";
import { warnOfNearMisses } from "./near-misses";
import { AGLOOM_SETTINGS } from "./options";
import { overlayWrites, warnOfHiddenInstructions } from "./overlays";
import { overlayEdits } from "./overlays/absorb";
import { permissionWrites, readPermissions, warnOfLostDenials } from "./permissions";
import { pluginLayers } from "./plugins";
import { MANIFEST_FILE } from "./plugins/manifest";
import { ANY_VALUES, projectValues } from "./variables";
import { installedCommand } from "./version";

const foldersOf = (adapters: readonly Adapter[]): string[] => adapters.flatMap(({ folders }) => Object.values(folders));

/** Files with an output's name, and those in the folders of adapters that do not run. */
function possibleOutputs(
  outputs: Tree,
  searched: readonly string[],
  running: readonly Adapter[],
  report: Reporter,
): string[] {
  // Nothing was ever written through a link that leads out.
  const reachable = (find: () => string[]): string[] =>
    attempt((found) => found.rule === "link" || report(found), find) ?? [];
  const names = ADAPTERS.flatMap(({ instructions }) => instructions ?? []);
  const settings = ADAPTERS.flatMap(({ mcp, permissions }) => [mcp?.path ?? [], permissions?.path ?? []].flat());
  const idle = foldersOf(ADAPTERS.filter((adapter) => !running.includes(adapter)));
  return [
    ...searched.flatMap((folder) =>
      reachable(() => names.filter((name) => outputs.list(folder).has(name)).map((name) => joinPath(folder, name))),
    ),
    ...settings.flatMap((path) => reachable(() => (outputs.kind(path) === "file" ? [path] : []))),
    ...idle.flatMap((folder) => reachable(() => filesUnder(outputs, folder).map((path) => `${folder}/${path}`))),
  ];
}

/** The project's own source that gives an output of this name. */
function sourceInProject(path: string, adapters: readonly Adapter[]): string | undefined {
  if (adapters.some(({ instructions }) => instructions === nameOf(path)))
    return joinPath(folderOf(path), INSTRUCTIONS_FILE);
  const [kind, folder] =
    adapters.flatMap(({ folders }) => Object.entries(folders)).find(([, each]) => isWithin(each, path)) ?? [];
  const name = path.slice(folder?.length);
  return (
    kind &&
    `${SOURCE_FOLDER}/${kind}${kind === "agents" || kind === "commands" ? name.replace(/\.toml$/, ".md") : name}`
  );
}

/** What `agloom transpile` writes, in its order: adapter by adapter, layer by layer, and overlays last. */
async function planTranspile(tree: Tree, context: DialectContext<AgloomOptions>): Promise<GeneratorPlan> {
  if (tree.kind(SOURCE_FOLDER) !== "folder" && !context.options.adapters) {
    return {
      isIdle: true,
      writes: [],
      folders: [],
      configPaths: [CONFIG_FILE],
      possibleOutputs: (outputs, tell) => possibleOutputs(outputs, [""], [], tell),
    };
  }
  const { report } = context;
  const config = readConfig(tree, context);
  config?.warnOfUnknown(["adapters", "variables", "plugins"], "Agloom", "misspelt");
  const adapters = adaptersOf(config, context);
  const values = config ? projectValues(config, context) : ANY_VALUES;
  const plugins = config ? await pluginLayers(config, context) : [];
  const layers: Layer[] = [
    ...plugins,
    { name: "the project", root: tree, sources: tree.within(SOURCE_FOLDER), values },
  ];
  const command = installedCommand(tree, report);

  const reader = new SourceReader();
  const parts = layers.map((layer) => {
    const sources = findSources(layer, report);
    attempt(ignoreErrors, () => warnOfNearMisses(layer, sources, report));
    const content = new LayerContent(layer, sources, reader, context);
    return { layer, sources, content, mcp: readMcp(layer, report), permissions: readPermissions(layer, report) };
  });
  const overlays = adapters.map((adapter) => overlayWrites(adapter, layers, context));
  const writesByAdapter = adapters.map((adapter, index) => {
    warnOfLostServers(
      adapter,
      parts.map(({ mcp }) => mcp),
      report,
    );
    warnOfLostDenials(
      adapter,
      parts.map(({ permissions }) => permissions),
      report,
    );
    const steps = parts.flatMap(({ layer, content, mcp, permissions }) => [
      content.instructions(adapter),
      content.commands(adapter),
      content.skills(adapter),
      content.agents(adapter),
      mcpWrites(adapter, layer, mcp, context),
      permissionWrites(adapter, layer, permissions, context),
      content.resources(adapter, "docs"),
      content.resources(adapter, "schemas"),
    ]);
    return concatenated([...steps, overlays[index] ?? []]);
  });

  const writes = concatenated(writesByAdapter);
  warnOfHiddenInstructions(writes, overlays.flat(), report);
  const local = layers.filter(({ sources }) => !sources.pin);
  return {
    writes,
    overlay(path, edits) {
      const adapter = adapters[writesByAdapter.findLastIndex((own) => own.some((write) => write.path === path))];
      return adapter && overlayEdits(tree.within(SOURCE_FOLDER), adapter, path, edits);
    },
    command,
    folders: foldersOf(adapters),
    possibleOutputs: (outputs, tell) => possibleOutputs(outputs, parts.at(-1)?.sources.searched ?? [], adapters, tell),
    formerSourceOf: (path) => sourceInProject(path, adapters),
    configPaths: [CONFIG_FILE, ...local.map(({ sources }) => sources.label("overlays"))],
  };
}

export const agloom: Generator<AgloomOptions> = {
  id: "agloom",
  markers: [SOURCE_FOLDER],
  sources: { folders: [SOURCE_FOLDER], names: [INSTRUCTIONS_FILE], manifests: [MANIFEST_FILE] },
  settings: AGLOOM_SETTINGS,
  dialects: DIALECTS,
  isCheap: true,
  setup: { lacking: CONFIG_FILE, step: `create ${CONFIG_FILE} with \`adapters: [claude]\`` },
  plan: (tree, context) =>
    context.program ? Promise.resolve(undefined) : planTranspile(tree, withDialectRules(context)),
};

import {
  attempt,
  attemptAll,
  error,
  fail,
  unframed,
  warning,
  type Diagnostic,
  type Reporter,
} from "../../../core/diagnostic";
import { get, placeOfEntry } from "../../../core/formats/data";
import { tracedEntry, type Fields } from "../../../core/formats/fields";
import { didYouMean } from "../../../core/text/wording";
import type { Tree } from "../../../core/tree";
import type { DialectContext } from "../../dialects";
import type { Layer, Values } from "../layer";
import { resolveValues, type Variable } from "../variables";
import { readEntry, type PluginEntry } from "./entry";
import { MANIFEST_FILE, readManifest, type Manifest } from "./manifest";

async function treeOf({ address, at, pin }: PluginEntry, context: DialectContext): Promise<Tree> {
  if (address.kind === "local") return context.folder(address.path, at);
  const remote = await context.remote({ url: address.url, ref: address.ref, pin });
  if (!remote.pinned) {
    const message = `plugin ${address.url} follows ${address.ref ?? "its default branch"}, which is at ${remote.commit} today`;
    context.report(
      warning("unpinned", at(), message, "Pin it to a tag or to that commit, so that every machine renders the same."),
    );
  }
  return remote.tree.within(address.path ?? "");
}

function pluginValues(
  { values: given, at }: PluginEntry,
  { name, variables }: Manifest,
  declaredIn: string,
  context: DialectContext,
): Values {
  const plugin = `plugin "${name ?? declaredIn}"`;
  if (given && !variables) {
    const names = Object.keys(given).join(", ") || "{}";
    context.report(
      error("plugin", at(), `${plugin} declares no variables, but is given values (${names})`, "Remove `values`."),
    );
  }
  for (const key of given && variables ? Object.keys(given) : []) {
    if (variables?.has(key)) continue;
    const remedy = `${didYouMean(key, variables?.keys() ?? [])}Its variables are declared in ${declaredIn}.`;
    context.report(
      error("plugin", unframed(placeOfEntry(given ?? {}, key)), `${plugin} has no variable "${key}"`, remedy),
    );
  }
  const resolved = Array.from(variables ?? [], ([key, declaration]): Variable => {
    const value = get(given, key);
    const text = given && typeof value === "string" ? tracedEntry(given, key, value) : undefined;
    const howToSet = `Add it under \`values\` in the entry of ${plugin}.`;
    return { ...declaration, name: key, text: text ?? declaration.text, inProject: text !== undefined, at, howToSet };
  });
  return resolveValues(resolved, declaredIn, context);
}

export async function pluginLayers(config: Fields, context: DialectContext): Promise<Layer[]> {
  const list = config.optional("plugins", "list") ?? [];
  // Plugins are fetched at once, but what is wrong with them is told entry by entry.
  const told = list.map((): Diagnostic[] => []);
  const opened = await Promise.all(
    told.map(async (found, index) => {
      const report: Reporter = (each) => void found.push(each);
      const entry = attempt(report, () => readEntry(config.reportingTo(report), list, index));
      const [tree] = await attemptAll(report, entry ? [entry] : [], (each) => treeOf(each, { ...context, report }));
      return entry && tree && { entry, tree };
    }),
  );
  const names = new Set<string>();
  const layerOf = (entry: PluginEntry, tree: Tree): Layer => {
    const manifestPath = tree.label(MANIFEST_FILE);
    if (tree.kind(MANIFEST_FILE) !== "file") {
      const remedy = "Check the plugin's path. If it is a submodule or an installed package, fetch it first.";
      fail("plugin", entry.at(), `the plugin has no manifest: ${manifestPath} does not exist`, remedy);
    }
    const manifest = readManifest({ tree, path: MANIFEST_FILE }, context.report);
    const name = manifest.name ?? manifestPath;
    if (names.has(name)) fail("plugin", entry.at(), `two plugins are named "${name}"`, "Remove or rename one of them.");
    names.add(name);
    return {
      name: `plugin ${name}`,
      root: tree,
      sources: tree,
      values: pluginValues(entry, manifest, manifestPath, context),
    };
  };
  return opened.flatMap((plugin, index) => {
    told[index]?.forEach((found) => context.report(found));
    return (plugin && attempt(context.report, () => layerOf(plugin.entry, plugin.tree))) ?? [];
  });
}

import { attempt, fail, type Reporter, warning } from "../../core/diagnostic";
import { assign, type DataMap, get, isList, mapOf } from "../../core/formats/data";
import { exceptLimits } from "../../core/limits";
import { byBytes } from "../../core/paths";
import type { Tree } from "../../core/tree";
import { type Dependency, manifestField, type Mold } from "./manifest";
import type { Packages } from "./packages/resolve";
import { readOptionalMap, readYaml, readYamlFields, textField } from "./yaml/documents";

/** An ore that the mold declares, as its source has it. */
export interface DeclaredOre {
  readonly namespace: string;
  readonly tree: Tree;
  readonly output: unknown;
}

/** What a cast finds under `.ailloy/`, once it has copied the mold's dependencies there. */
export interface Supplies {
  readonly ores: readonly DeclaredOre[];
  readonly oreCopies: ReadonlyMap<string, Tree>;
  readonly ingotCopies: ReadonlyMap<string, Tree>;
}

function foldersIn(tree: Tree, folder: string): [name: string, tree: Tree][] {
  const names = [...tree.list(folder)].flatMap(([name, kind]) => (kind === "folder" ? [name] : []));
  return names.sort(byBytes).map((name) => [name, tree.within(`${folder}/${name}`)]);
}

function nameOf(tree: Tree, { kind, reference, pin }: Dependency): string {
  const message = `the ${kind} ${reference} has no ${kind}.yaml with a name`;
  return manifestField(tree, kind, "name") ?? fail("mold", pin(), message, "Check the reference.");
}

export async function suppliesOf(mold: Mold, project: Tree, packages: Packages, report: Reporter): Promise<Supplies> {
  const ores: DeclaredOre[] = [];
  const oreCopies = new Map<string, Tree>();
  const ingotCopies = new Map<string, Tree>();
  for (const dependency of mold.dependencies.filter(({ kind }) => kind !== "mold")) {
    const tree = await packages.resolve(dependency, mold.tree, report);
    const { kind, alias } = dependency;
    const isCollection = kind === "ingot" && tree.kind("ingot.yaml") === undefined && tree.kind("ingots") === "folder";
    for (const each of isCollection ? foldersIn(tree, "ingots").map(([, inner]) => inner) : [tree]) {
      const name = (kind === "ore" ? alias : undefined) ?? nameOf(each, dependency);
      // Ailloy copies only what it has not recorded. A recorded copy that was not committed is fetched all the same.
      const isKept = packages.recordOf(dependency) && project.kind(`.ailloy/${kind}s/${name}`) === "folder";
      if (!isKept) (kind === "ore" ? oreCopies : ingotCopies).set(name, each);
    }
    if (kind !== "ore") continue;
    const namespace = alias ?? manifestField(tree, "ore", "namespace") ?? nameOf(tree, dependency);
    ores.push({ namespace, tree, output: get(readOptionalMap({ tree, path: "flux.yaml" }, report), "output") });
  }
  return { ores, oreCopies, ingotCopies };
}

function requireSchema(tree: Tree, report: Reporter): void {
  const file = { tree, path: "flux.schema.yaml" };
  if (tree.kind(file.path) === "file" && !isList(readYaml(file, report) ?? []))
    fail("mold", { path: tree.label(file.path) }, "it is not a list");
}

/** The defaults of every ore in reach, declared or not, under `ore.<namespace>`. */
export function oreDefaults(mold: Mold, project: Tree, { oreCopies }: Supplies, report: Reporter): DataMap {
  const found = new Map<string, Tree>();
  for (const [name, tree] of [...foldersIn(mold.tree, "ores"), ...oreCopies, ...foldersIn(project, ".ailloy/ores")]) {
    if (!found.has(name)) found.set(name, tree);
  }
  const dropped: Reporter = ({ message, path = "", line }) =>
    report(
      warning(
        "ores-dropped",
        { path, line },
        `Ailloy drops the defaults of all ores, because this does not load: ${message}`,
        "Mend or remove it.",
      ),
    );
  const defaults = attempt(exceptLimits(dropped), () => {
    if (found.size > 0) requireSchema(mold.tree, report);
    return [...found].map(([folder, tree]) => {
      const manifest = readYamlFields({ tree, path: "ore.yaml" }, report);
      const namespace = textField(manifest, "name") === folder ? textField(manifest, "namespace") || folder : folder;
      const values = assign({}, readOptionalMap({ tree, path: "flux.yaml" }, report));
      requireSchema(tree, report);
      delete values.output;
      return [namespace, values, undefined] as const;
    });
  });
  return defaults && defaults.length > 0 ? { ore: mapOf(defaults) } : {};
}

import { attempt, fail, type Place } from "../../core/diagnostic";
import type { DataMap } from "../../core/formats/data";
import type { Context, Write } from "../../core/generator";
import { climbsOut, folderOf, isAbsolutePath, nameOf, normalisePath } from "../../core/paths";
import type { Traced } from "../../core/text/traced";
import type { File, Tree } from "../../core/tree";
import { buildFlux, deepMerge } from "./flux";
import { ignoreOf } from "./ignore";
import { layOut } from "./layout";
import { type Mold, readMold } from "./manifest";
import { oreDefaults, type Supplies, suppliesOf } from "./ores";
import { identityOf, moldDependencies } from "./packages/dependencies";
import type { Packages } from "./packages/resolve";
import { writeOf } from "./write";
import { readOptionalMap, readYamlMap } from "./yaml/documents";

/** One `ailloy cast`, with its options. */
export interface Order {
  readonly identity: string;
  readonly tree: () => Tree;
  readonly persistedValues: string | undefined;
  readonly valueFiles: readonly string[];
  readonly set: readonly Traced[];
  readonly withWorkflows: boolean;
  readonly at: () => Place;
}

/** What one mold writes. */
export interface Casting {
  readonly identity: string;
  readonly name: string;
  readonly writes: readonly Write[];
  readonly folders: readonly string[];
  readonly controls: readonly string[];
}

export interface Surroundings {
  readonly project: Tree;
  readonly packages: Packages;
  readonly context: Context;
}

function valuesFile(path: string, { at }: Order, { project, context }: Surroundings): File {
  const isOutside = isAbsolutePath(path) || climbsOut(normalisePath(path));
  const file = isOutside
    ? { tree: context.folder(folderOf(path), at), path: nameOf(path) }
    : { tree: project, path: normalisePath(path) };
  return file.tree.kind(file.path) === "file"
    ? file
    : fail("mold", at(), `the values file ${path} does not exist`, "Commit it, so that every machine casts with it.");
}

function castOne(
  mold: Mold,
  flux: DataMap,
  supplies: Supplies,
  isRoot: boolean,
  order: Order,
  { project, context }: Surroundings,
): Omit<Casting, "identity"> {
  const { dialect, complain } = context;
  const { entries, folders } = layOut(mold.tree, flux, isRoot ? supplies.ores : undefined, ignoreOf(mold), complain);
  const isCast = (dest: string): boolean => order.withWorkflows || !dest.startsWith(dialect.workflowsFolder);
  const foundry = { flux, dialect, ingots: { mold: mold.tree, project, copies: supplies.ingotCopies } };
  const castsAgentsFile = entries.some(({ dest }) => normalisePath(dest) === "AGENTS.md");
  return {
    name: mold.name,
    writes: entries
      .filter(({ dest }) => isCast(dest))
      .flatMap((entry) => attempt(complain, () => writeOf(entry, mold.name, foundry, castsAgentsFile)) ?? []),
    folders: folders.filter((folder) => folder !== "" && isCast(`${folder}/`)),
    controls: mold.tree.pin
      ? []
      : ["flux.yaml", "mold.yaml", ".ailloyignore", ""].map((path) => mold.tree.label(path)).filter(Boolean),
  };
}

/** The mold itself, then the molds that it depends on. */
export function cast(order: Order, surroundings: Surroundings): Casting[] {
  const { project, packages, context } = surroundings;
  const { dialect, complain } = context;
  const mold = readMold(order.tree(), order.at, complain);
  const supplies = suppliesOf(mold, project, packages, complain);
  const files = order.valueFiles.map((path) => valuesFile(path, order, surroundings));
  const persisted =
    order.persistedValues === undefined
      ? {}
      : readOptionalMap({ tree: project, path: order.persistedValues }, complain);
  const layers = [persisted, files.map((file) => readYamlMap(file, complain)).reduce(deepMerge, {})];
  const flux = buildFlux(
    mold,
    { oreDefaults: oreDefaults(mold, project, supplies, complain), layers, set: order.set },
    dialect,
    complain,
  );
  const root = castOne(mold, flux, supplies, true, order, surroundings);
  const controls = [
    ...root.controls,
    ...files.map(({ tree, path }) => tree.label(path)),
    ...(order.persistedValues === undefined ? [] : [order.persistedValues]),
  ];

  const dependents = moldDependencies(mold, packages, complain).map(({ mold: needed, dependency }): Casting => {
    const prefix = `${dependency.alias ?? needed.name}.`;
    const set = order.set
      .map((each) => each.trim())
      .filter(({ text }) => text.startsWith(prefix))
      .map((each) => each.slice(prefix.length));
    const own = suppliesOf(needed, project, packages, complain);
    const itsFlux = buildFlux(needed, { oreDefaults: {}, layers: [dependency.with], set }, dialect, complain);
    const shared = { ...own, ingotCopies: new Map([...supplies.ingotCopies, ...own.ingotCopies]) };
    return {
      ...castOne(needed, itsFlux, shared, false, order, surroundings),
      identity: identityOf(dependency.reference),
    };
  });
  return [{ ...root, identity: order.identity, controls }, ...dependents];
}

import { attempt, fail, type Reporter } from "../../core/diagnostic";
import type { DataMap } from "../../core/formats/data";
import type { Write } from "../../core/generator";
import { climbsOut, folderOf, isAbsolutePath, nameOf, normalisePath } from "../../core/paths";
import type { Place } from "../../core/text/origin";
import type { Traced } from "../../core/text/traced";
import type { File, Tree } from "../../core/tree";
import type { DialectContext } from "../dialects";
import { buildFlux, deepMerge } from "./flux";
import { ignoreOf } from "./ignore";
import { layOut } from "./layout";
import { type Mold, readMold } from "./manifest";
import { oreDefaults, type Supplies, suppliesOf } from "./ores";
import { identityOf, moldDependencies } from "./packages/dependencies";
import type { Packages } from "./packages/resolve";
import { warnOfBrokenSchema } from "./flux-schema";
import { writeOf } from "./write";
import { readOptionalMap, readYamlMap } from "./yaml/documents";

/** One `ailloy cast`, with its options. */
export interface CastRequest {
  readonly identity: string;
  readonly tree: (report: Reporter) => Promise<Tree>;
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
  readonly configPaths: readonly string[];
}

export interface CastContext {
  readonly project: Tree;
  readonly packages: Packages;
  readonly context: DialectContext;
}

function valuesFile(path: string, { at }: CastRequest, { project, context }: CastContext): File {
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
  request: CastRequest,
  { project, context }: CastContext,
): Omit<Casting, "identity"> {
  const { dialect, report } = context;
  const { entries, folders } = layOut(mold.tree, flux, isRoot ? supplies.ores : undefined, ignoreOf(mold), context);
  const isCast = (dest: string): boolean => request.withWorkflows || !dest.startsWith(dialect.workflowsFolder);
  const blankContext = { flux, dialect, ingots: { mold: mold.tree, project, copies: supplies.ingotCopies } };
  const castsAgentsFile = entries.some(({ dest }) => normalisePath(dest) === "AGENTS.md");
  return {
    name: mold.name,
    writes: entries
      .filter(({ dest }) => isCast(dest))
      .flatMap((entry) => attempt(report, () => writeOf(entry, mold.name, blankContext, castsAgentsFile)) ?? []),
    folders: folders.filter((folder) => folder !== "" && isCast(`${folder}/`)),
    configPaths: mold.tree.pin
      ? []
      : ["flux.yaml", "mold.yaml", ".ailloyignore", ""].map((path) => mold.tree.label(path)).filter(Boolean),
  };
}

/** The mold itself, then the molds that it depends on. */
export async function cast(request: CastRequest, castContext: CastContext): Promise<Casting[]> {
  const { project, packages, context } = castContext;
  const { dialect, report } = context;
  const mold = readMold(await request.tree(report), request.at, report);
  const supplies = await suppliesOf(mold, project, packages, report);
  const files = request.valueFiles.map((path) => valuesFile(path, request, castContext));
  const persisted =
    request.persistedValues === undefined
      ? {}
      : readOptionalMap({ tree: project, path: request.persistedValues }, report);
  const layers = [persisted, files.map((file) => readYamlMap(file, report)).reduce(deepMerge, {})];
  const flux = buildFlux(
    mold,
    { oreDefaults: oreDefaults(mold, project, supplies, report), layers, set: request.set },
    dialect,
    report,
  );
  warnOfBrokenSchema(mold, flux, report);
  const root = castOne(mold, flux, supplies, true, request, castContext);
  const configPaths = [
    ...root.configPaths,
    ...files.map(({ tree, path }) => tree.label(path)),
    ...(request.persistedValues === undefined ? [] : [request.persistedValues]),
  ];

  const castings: Casting[] = [{ ...root, identity: request.identity, configPaths }];
  for (const { mold: needed, dependency } of await moldDependencies(mold, packages, report)) {
    const prefix = `${dependency.alias ?? needed.name}.`;
    const set = request.set
      .map((each) => each.trim())
      .filter(({ text }) => text.startsWith(prefix))
      .map((each) => each.slice(prefix.length));
    const own = await suppliesOf(needed, project, packages, report);
    const itsFlux = buildFlux(needed, { oreDefaults: {}, layers: [dependency.with], set }, dialect, report);
    const shared = { ...own, ingotCopies: new Map([...supplies.ingotCopies, ...own.ingotCopies]) };
    const casting = castOne(needed, itsFlux, shared, false, request, castContext);
    castings.push({ ...casting, identity: identityOf(dependency.reference) });
  }
  return castings;
}

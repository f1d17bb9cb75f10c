import { attempt, error, fail, type Reporter } from "../../core/diagnostic";
import { assign, type DataMap, describeType, get, isMap, placeOfEntry } from "../../core/formats/data";
import { enforce } from "../../core/limits";
import { byBytes, extensionOf, isAbsolutePath, joinPath, normalisePath } from "../../core/paths";
import type { Place } from "../../core/text/origin";
import { didYouMean } from "../../core/text/wording";
import { type File, filesUnder, type Tree } from "../../core/tree";
import type { DialectContext } from "../dialects";
import type { DeclaredOre } from "./ores";
import { plainTarget, type Target, targetsOf } from "./targets";
import { formatValue } from "./template/format";

/** One blank going to one destination. */
export interface Placement extends Target {
  readonly file: File;
  readonly isFromOre: boolean;
}

export interface Layout {
  readonly entries: readonly Placement[];
  /** Where whole folders go. */
  readonly folders: readonly string[];
}

const RESERVED_FILES = [
  "mold.yaml",
  "flux.yaml",
  "flux.schema.yaml",
  "ingot.yaml",
  "ore.yaml",
  "README.md",
  "PLUGIN_SUMMARY.md",
  "LICENSE",
];
const RESERVED_FOLDERS = ["ingots", "deps"];

function discovered(tree: Tree, kind: "file" | "folder"): string[] {
  const reserved = kind === "file" ? RESERVED_FILES : RESERVED_FOLDERS;
  return [...tree.list("")]
    .flatMap(([name, found]) => (found === kind && !name.startsWith(".") && !reserved.includes(name) ? [name] : []))
    .sort(byBytes);
}

/** The targets of each source path. Without a map, every discovered folder is a key. */
function keysOf(tree: Tree, output: unknown, at: () => Place, report: Reporter): Map<string, Target[]> {
  if (isMap(output))
    return new Map(
      Object.keys(output)
        .sort(byBytes)
        .map((key) => [key, targetsOf(output, key, report)]),
    );
  const parent = output ?? "";
  if (typeof parent !== "string")
    return fail(
      "mold-output",
      at(),
      `output must be a string or a map, but is ${describeType(output)}`,
      "Map folders to destinations.",
    );
  return new Map(discovered(tree, "folder").map((name) => [name, [plainTarget(joinPath(parent, name), at)]]));
}

function oreFile(target: Target, ores: readonly DeclaredOre[]): File {
  const [, namespace, path = ""] = /^ore\/([^/]+)\/(.+)$/s.exec(target.from ?? "") ?? [];
  const tree = ores.find((ore) => ore.namespace === namespace)?.tree;
  if (tree && normalisePath(path) === path && !path.startsWith("../") && tree.kind(path) === "file")
    return { tree, path };
  return fail(
    "mold-output",
    target.at(),
    `from "${target.from ?? ""}" is no file of a declared ore`,
    "Write it as ore/<namespace>/<path>.",
  );
}

/** The entries for one mold's or ore's folder, before they are ordered. `ores` is absent where `from` is passed over. */
function walk(
  tree: Tree,
  keys: ReadonlyMap<string, Target[]>,
  ores: readonly DeclaredOre[] | undefined,
  report: Reporter,
  onMissingFolder = report,
): Layout {
  const entries: Placement[] = [];
  const folders: string[] = [];
  const ownTargets = new Map<string, Target[]>();
  const add = (file: File, target: Target): void => {
    enforce("outputs", entries.push({ ...target, file, isFromOre: target.from !== undefined }), target.at);
  };
  const walks = [...keys].flatMap(([key, all]) => {
    const targets = all.filter(({ from }) => from === undefined);
    for (const target of ores ? all.filter(({ from }) => from !== undefined) : [])
      attempt(report, () => add(oreFile(target, ores ?? []), target));
    const isClean = key === "." || (key !== "" && normalisePath(key) === key && !key.startsWith(".."));
    const kind = isClean ? tree.kind(key) : undefined;
    const [first] = targets;
    if (first && !kind) {
      const remedy = `${didYouMean(key, tree.list("").keys())}A key is an exact path in the mold, without ./ or a final /.`;
      const mayBeFolder = isClean && extensionOf(key) === "";
      (mayBeFolder ? onMissingFolder : report)(
        error("mold-output", first.at(), `the output source "${key}" does not exist`, remedy),
      );
    }
    if (first && kind === "file") ownTargets.set(key, targets);
    return kind === "folder" ? targets.map((target) => ({ key: normalisePath(key), target })) : [];
  });
  const rootFiles = discovered(tree, "file").filter((name) => !keys.get(name)?.length);
  for (const { key, target } of walks) {
    const dest = isAbsolutePath(target.dest) ? target.dest : normalisePath(target.dest);
    folders.push(dest);
    for (const below of filesUnder(tree, key)) {
      const path = joinPath(key, below);
      // A file's own key counts only in the first walk that meets it.
      for (const each of ownTargets.get(path) ?? [{ ...target, dest: joinPath(dest, below) }])
        add({ tree, path }, each);
      ownTargets.delete(path);
    }
  }
  for (const [path, targets] of ownTargets) for (const target of targets) add({ tree, path }, target);
  for (const path of rootFiles)
    add(
      { tree, path },
      plainTarget(path, () => tree.pin?.() ?? { path: tree.label(path) }),
    );
  return { entries, folders };
}

function oreLayouts(ores: readonly DeclaredOre[], moldOutput: unknown, report: Reporter): Layout[] {
  const owners = new Map<string, string>();
  return ores.flatMap(({ namespace, tree, output }) => {
    const keys = isMap(output) ? Object.keys(output).filter((key) => get(moldOutput, key) === undefined) : [];
    if (!isMap(output) || keys.length === 0) return [];
    for (const key of keys) {
      const message = `the ores ${owners.get(key) ?? ""} and ${namespace} both have the output key "${key}"`;
      if (owners.has(key))
        report(error("mold-output", placeOfEntry(output, key), message, "Give the mold that key itself."));
      owners.set(key, namespace);
    }
    const { entries, folders } = walk(
      tree,
      keysOf(tree, assign({}, output, keys), () => undefined, report),
      undefined,
      report,
    );
    return [{ folders, entries: entries.map((entry) => ({ ...entry, isFromOre: true })) }];
  });
}

function signatureOf({ set }: Placement): string {
  return Object.keys(set)
    .sort(byBytes)
    .map((key) => `${key}=${formatValue(get(set, key))}\0`)
    .join("");
}

/** In writing order. Of entries with one destination and signature only the mold's first is left. */
function deduplicated(entries: readonly Placement[], report: Reporter): Placement[] {
  const sorted = entries
    .map((entry) => ({ entry, signature: signatureOf(entry) }))
    .sort(
      (a, b) =>
        byBytes(a.entry.dest, b.entry.dest) ||
        byBytes(a.signature, b.signature) ||
        Number(a.entry.isFromOre) - Number(b.entry.isFromOre) ||
        byBytes(a.entry.file.path, b.entry.file.path),
    );
  const kept: typeof sorted = [];
  for (const { entry, signature } of sorted) {
    const last = kept.at(-1);
    if (last?.entry.dest !== entry.dest || last.signature !== signature) kept.push({ entry, signature });
    else if (last.entry.isFromOre)
      report(
        error("mold-output", entry.at(), `two ore files go to ${entry.dest}`, "Map that destination in the mold."),
      );
  }
  return kept.map(({ entry }) => entry);
}

/** Which blank goes where. Without `ores` it is the plainer plan of a mold dependency: source order, and no duplicates removed. */
export function layOut(
  tree: Tree,
  flux: DataMap,
  ores: readonly DeclaredOre[] | undefined,
  isIgnored: (source: string) => boolean,
  { dialect, report }: DialectContext,
): Layout {
  const skip: Reporter = (found) =>
    report({ ...found, severity: "warning", message: `${found.message}, so it is skipped` });
  const own = walk(
    tree,
    keysOf(tree, flux.output, () => placeOfEntry(flux, "output"), report),
    ores,
    report,
    dialect.missingFolder === "skipped" ? skip : report,
  );
  const layouts = [own, ...oreLayouts(ores ?? [], flux.output, report)];
  const entries = layouts
    .flatMap((layout) => layout.entries)
    .filter(({ file, from }) => from !== undefined || !isIgnored(file.path));
  return {
    entries: ores ? deduplicated(entries, report) : entries.sort((a, b) => byBytes(a.file.path, b.file.path)),
    folders: layouts.flatMap((layout) => layout.folders),
  };
}

import { fail, type Reporter } from "../../core/diagnostic";
import { assign, type DataMap, get, isMap, type Mark, markOf, put } from "../../core/formats/data";
import { SyntaxFault } from "../../core/formats/parse";
import { enforce } from "../../core/limits";
import type { Traced } from "../../core/text/traced";
import type { DialectRules } from "../dialects";
import type { Mold } from "./manifest";
import { readOptionalMap } from "./yaml/documents";
import { dataOf, isListNode, isMapNode } from "./yaml/node";
import { parseYaml } from "./yaml/parse";

/** What a cast is given besides the mold. Each layer is the deep merge of its files. */
export interface Overrides {
  readonly oreDefaults: DataMap;
  readonly layers: readonly DataMap[];
  readonly set: readonly Traced[];
}

/** Two maps merge key by key; otherwise the later value wins. Neither argument is changed. */
export function deepMerge(base: DataMap, over: DataMap): DataMap {
  const result = assign({}, base);
  for (const key of Object.keys(over)) {
    const old = get(base, key);
    const value = get(over, key);
    put(result, key, isMap(old) && isMap(value) ? deepMerge(old, value) : value, markOf(over, key));
  }
  return result;
}

/** Stores at a dotted name, making maps on the way. In place, a map that a YAML alias shares changes everywhere. */
function store(
  root: DataMap,
  name: string,
  value: unknown,
  mark: Mark | undefined,
  how: "in-place" | "on-copies" = "in-place",
): void {
  const keys = name.split(".");
  enforce("nesting", keys.length, () => mark?.()?.key.origin);
  const parent = keys.slice(0, -1).reduce((map, key) => {
    const old = get(map, key);
    const next = !isMap(old) ? {} : how === "on-copies" ? assign({}, old) : old;
    if (next !== old) put(map, key, next, markOf(map, key) ?? mark);
    return next;
  }, root);
  put(parent, keys.at(-1) ?? "", value, mark);
}

export function valueAt(root: DataMap, name: string): unknown {
  return name.split(".").reduce<unknown>((map, key) => (isMap(map) ? get(map, key) : undefined), root);
}

/** A list or a map if the text reads as one. Anything else stays the text itself, so `false` is a true value. */
function valueOfSet(text: Traced): unknown {
  try {
    const node = parseYaml(text, () => text.origin);
    return isMapNode(node) || isListNode(node) ? dataOf(node) : text.text;
  } catch (thrown) {
    if (thrown instanceof SyntaxFault) return text.text;
    throw thrown;
  }
}

function applySet(flux: DataMap, assignment: Traced, isDeep: boolean): void {
  const cut = assignment.text.indexOf("=");
  const key = assignment.slice(0, Math.max(0, cut)).trim();
  const text = assignment.slice(cut + 1).trim();
  if (key.text === "")
    fail("mold", assignment.origin, `the set entry "${assignment.text}" is malformed`, "Write it as key=value.");
  const old = valueAt(flux, key.text);
  const value = valueOfSet(text);
  store(flux, key.text, isDeep && isMap(old) && isMap(value) ? deepMerge(old, value) : value, () => ({
    key,
    value: text.text === "" ? key : text,
  }));
}

export function buildFlux(
  mold: Mold,
  { oreDefaults, layers, set }: Overrides,
  dialect: DialectRules,
  report: Reporter,
): DataMap {
  const isDeep = dialect.fluxPrecedence === "deep-merge";
  const lowest: DataMap = {};
  if (isDeep) for (const { name, value, mark } of mold.defaults) store(lowest, name, value, mark);
  let flux = deepMerge(deepMerge(lowest, oreDefaults), readOptionalMap({ tree: mold.tree, path: "flux.yaml" }, report));
  for (const { name, value, mark } of isDeep ? [] : mold.defaults) {
    if (typeof valueAt(flux, name) !== "string") store(flux, name, value, mark);
  }
  if (!Object.hasOwn(flux, "output") && mold.fields.has("output")) assign(flux, mold.fields.map, ["output"]);
  for (const layer of layers) flux = isDeep ? deepMerge(flux, layer) : assign(flux, layer);
  for (const assignment of set) applySet(flux, assignment, isDeep);
  return flux;
}

/** The flux with one target's own values. */
export function withTargetSet(flux: DataMap, set: DataMap): DataMap {
  const keys = Object.keys(set);
  const result = deepMerge(
    flux,
    assign(
      {},
      set,
      keys.filter((key) => !key.includes(".")),
    ),
  );
  for (const key of keys.filter((each) => each.includes(".")))
    store(result, key, get(set, key), markOf(set, key), "on-copies");
  return result;
}

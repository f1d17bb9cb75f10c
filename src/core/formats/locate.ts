import type { Node as JsonNode } from "jsonc-parser";
import type { AST } from "toml-eslint-parser";
import { libraries } from "../libraries";

export type Format = "json" | "jsonc" | "yaml" | "frontmatter" | "toml";
export type Range = readonly [start: number, end: number];

/** Where one value of a document is written. An item of a list has no key. */
export interface Spot {
  readonly key: Range | undefined;
  readonly value: Range;
  readonly children: Map<string, Spot>;
}

function spot(key: Range | undefined, value: Range): Spot {
  return { key, value, children: new Map() };
}

function jsonSpot(node: JsonNode, key?: Range): Spot {
  const here = spot(key, [node.offset, node.offset + node.length]);
  node.children?.forEach((child, index) => {
    const [name, value] = child.children ?? [];
    if (node.type === "array") here.children.set(String(index), jsonSpot(child));
    else if (name && value)
      here.children.set(String(name.value), jsonSpot(value, [name.offset, name.offset + name.length]));
  });
  return here;
}

function yamlSpot(text: string, node: unknown, key?: Range): Spot {
  const yaml = libraries.yaml();
  const [start, end] = (yaml.isNode(node) ? node.range : undefined) ?? [key?.[1] ?? 0, key?.[1] ?? 0];
  const here = spot(key, [start, start + text.slice(start, end).trimEnd().length]);
  if (yaml.isSeq(node)) node.items.forEach((item, index) => here.children.set(String(index), yamlSpot(text, item)));
  for (const pair of yaml.isMap(node) ? node.items : []) {
    if (!yaml.isScalar(pair.key) || !pair.key.range) continue;
    here.children.set(String(pair.key.value), yamlSpot(text, pair.value, [pair.key.range[0], pair.key.range[1]]));
  }
  return here;
}

function tomlValueSpot(node: AST.TOMLContentNode, key?: Range): Spot {
  const here = spot(key, node.range);
  if (node.type === "TOMLArray")
    node.elements.forEach((item, at) => here.children.set(String(at), tomlValueSpot(item)));
  if (node.type === "TOMLInlineTable") node.body.forEach((pair) => addTomlPair(here, pair));
  return here;
}

function tomlTable(from: Spot, names: readonly (string | number)[], range: Range): Spot {
  return names.reduce((parent, name) => {
    const child = parent.children.get(String(name)) ?? spot(range, range);
    parent.children.set(String(name), child);
    return child;
  }, from);
}

function addTomlPair(table: Spot, { key, value }: AST.TOMLKeyValue): void {
  const names = key.keys.map((part) => (part.type === "TOMLBare" ? part.name : part.value));
  tomlTable(table, names.slice(0, -1), key.range).children.set(names.at(-1) ?? "", tomlValueSpot(value, key.range));
}

function tomlSpot(text: string): Spot {
  const root = spot(undefined, [0, text.length]);
  for (const node of libraries.tomlSyntax().parseTOML(text, { tomlVersion: "1.1" }).body[0].body) {
    if (node.type === "TOMLKeyValue") addTomlPair(root, node);
    else {
      const table = tomlTable(root, node.resolvedKey, node.key.range);
      node.body.forEach((pair) => addTomlPair(table, pair));
    }
  }
  return root;
}

const FLAT_ENTRY =
  /([A-Za-z][\w-]*): ([|>][-+]?(?:\n+ [^\n]*)+|"(?:[^"\\\n]|\\.)*"|'(?:[^'\n]|'')*'|\w[^\n#]*)(?:\n+|$)/y;

/** Most frontmatter is one scalar per key. Finding those needs no YAML parser, which is slow to load and to run. */
function flatSpot(text: string): Spot | undefined {
  const root = spot(undefined, [0, text.length]);
  for (FLAT_ENTRY.lastIndex = 0; FLAT_ENTRY.lastIndex < text.length;) {
    const { 1: key, 2: value = "", index = 0 } = FLAT_ENTRY.exec(text) ?? ({} as Partial<RegExpExecArray>);
    if (key === undefined) return undefined;
    const start = index + key.length + 2;
    root.children.set(key, spot([index, index + key.length], [start, start + value.trimEnd().length]));
  }
  return root.children.size > 0 ? root : undefined;
}

/** The positions in a document. They only serve attribution, so a text that this parser refuses has none. */
export function locate(text: string, format: Format): Spot | undefined {
  try {
    if (format === "toml") return tomlSpot(text);
    const flat = format === "frontmatter" ? flatSpot(text) : undefined;
    if (flat) return flat;
    if (format === "yaml" || format === "frontmatter") {
      const [document] = libraries.yaml().parseAllDocuments(text, { uniqueKeys: false, logLevel: "silent" });
      return yamlSpot(text, document?.contents);
    }
    const root = libraries.jsonc().parseTree(text, [], { allowTrailingComma: true });
    return root && jsonSpot(root);
  } catch {
    return undefined;
  }
}

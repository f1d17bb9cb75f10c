import type { Pair, Scalar as YamlScalar } from "yaml";
import type { Mark } from "../../../core/formats/data";
import { SyntaxFault } from "../../../core/formats/parse";
import { libraries } from "../../../core/libraries";
import { enforce, overLimit, weightOf } from "../../../core/limits";
import { BOM, trimTrailing } from "../../../core/text/encoding";
import type { Place } from "../../../core/text/origin";
import type { Traced } from "../../../core/text/traced";
import { formatValue } from "../template/format";
import { isListNode, isMapNode, type Member, type Node } from "./node";
import { typeScalar } from "./scalars";

interface Built {
  readonly node: Node;
  /** The number of values, with aliases expanded, and how deep they go. */
  readonly size: number;
  readonly height: number;
}

function rangeOf(node: unknown): readonly [number, number] | undefined {
  const range = libraries.yaml().isNode(node) ? node.range : undefined;
  return range ? [range[0], range[1]] : undefined;
}

/** Ailloy's reader ends block scalars in its own way. */
function blockText(scalar: YamlScalar, whole: string): string {
  const [start, end] = rangeOf(scalar) ?? [0, 0];
  const [header = "", ...lines] = whole.slice(start, end).split("\n");
  let text = String(scalar.value);
  if (end === whole.length && !whole.endsWith("\n") && lines.at(-1)?.trim()) {
    text = text.replace(/\n$/, "");
    const last = ` ${lines.at(-1)?.trimStart() ?? ""}`;
    if (scalar.type === "BLOCK_FOLDED" && text.endsWith(last) && lines.at(-2)?.trim())
      text = `${text.slice(0, -last.length)}\n${last.slice(1)}`;
  }
  return /^[|>]\d?-/.test(header) ? trimTrailing(text, " ") : text;
}

class Builder {
  private readonly anchors = new Map<string, Built>();

  constructor(
    private readonly text: Traced,
    private readonly at: () => Place,
  ) {}

  build(node: unknown, depth: number): Built {
    const yaml = libraries.yaml();
    enforce("nesting", depth, this.at);
    if (yaml.isAlias(node)) {
      const target = this.anchors.get(node.source);
      if (!target) throw new SyntaxFault("an alias has no anchor before it", rangeOf(node)?.[0] ?? 0);
      enforce("nesting", depth + target.height, this.at);
      return target;
    }
    const members: Built[] = [];
    const member = (value: unknown, key: unknown): Member => {
      const built = this.build(value, depth + 1);
      members.push(built);
      return { node: built.node, mark: this.markFor(key, value) };
    };
    let result: Node = yaml.isScalar(node) ? this.scalar(node) : null;
    if (yaml.isSeq(node)) result = node.items.map((item) => member(item, item));
    if (yaml.isMap(node)) result = this.map(node.items, member);
    const size = members.reduce((sum, each) => sum + each.size, weightOf(result));
    const height = members.reduce((most, each) => Math.max(most, each.height + 1), 0);
    enforce("values", size, this.at);
    if (yaml.isNode(node) && node.anchor) this.anchors.set(node.anchor, { node: result, size, height });
    return { node: result, size, height };
  }

  private scalar(scalar: YamlScalar): Node {
    if (scalar.type?.startsWith("BLOCK")) return blockText(scalar, this.text.text);
    const text = scalar.source ?? "";
    return scalar.type === "PLAIN" && !scalar.tag?.endsWith(":str") ? typeScalar(text.replaceAll("\t", "")) : text;
  }

  private map(pairs: readonly Pair[], member: (value: unknown, key: unknown) => Member): Node {
    const map = new Map<string, Member>();
    const written = new Set<string>();
    for (const { key, value } of pairs) {
      const { node: typed } = this.build(key, 0);
      const entry = member(value, key);
      const offset = rangeOf(key)?.[0] ?? 0;
      if (isMapNode(typed) || isListNode(typed)) throw new SyntaxFault("a key is not a scalar", offset);
      const name = typed === null ? "null" : formatValue(typed);
      if (written.has(name)) throw new SyntaxFault("a key appears twice", offset);
      written.add(name);
      const merged = name === "<<" ? (isListNode(entry.node) ? entry.node.map(({ node }) => node) : [entry.node]) : [];
      if (name !== "<<" || !merged.every(isMapNode)) map.set(name, entry);
      // Unlike the standard's, this merge overwrites the keys written before it.
      else for (const [inherited, each] of merged.flatMap((source) => [...source])) map.set(inherited, each);
    }
    return map;
  }

  private markFor(key: unknown, value: unknown): Mark {
    return () => {
      const keyRange = rangeOf(key) ?? [0, 0];
      const valueRange = rangeOf(value) ?? keyRange;
      const spelled = this.text.slice(...valueRange).trim();
      const name = this.text.slice(...keyRange);
      return { key: name.slice(0, name.text.split("\n", 1)[0]?.length), value: spelled.text === "" ? name : spelled };
    };
  }
}

/** The parser recurses and builds every node before we see one, so size and depth are measured on its tokens first. */
function enforceLimits(text: string, at: () => Place): void {
  const indents: number[] = [];
  let count = 0;
  let flow = 0;
  let column = 0;
  let isLineStart = true;
  for (const token of new (libraries.yaml().Lexer)().lex(text)) {
    const isIndicator = token === "-" || token === "?";
    if (flow === 0 && (isIndicator || (isLineStart && /^[^\s#]/.test(token)))) {
      while ((indents.at(-1) ?? -1) >= column) indents.pop();
      indents.push(column);
    }
    flow = Math.max(0, flow + (token === "[" || token === "{" ? 1 : token === "]" || token === "}" ? -1 : 0));
    enforce("nesting", flow + indents.length - 1, at);
    if (isIndicator || token === "," || token === ":") enforce("values", ++count, at);
    isLineStart = token.endsWith("\n") || (isLineStart && token.trim() === "");
    column = token.endsWith("\n") ? 0 : column + token.length;
  }
}

export function hasSeveralDocuments(text: string): boolean {
  return (
    /^---/m.test(text) &&
    libraries
      .yaml()
      .parseAllDocuments(text, { logLevel: "silent" })
      .slice(1)
      .some(({ contents }) => libraries.yaml().isCollection(contents))
  );
}

/** The first document, typed as Ailloy types it. Throws a `SyntaxFault`. */
export function parseYaml(text: Traced, at: () => Place): Node {
  enforceLimits(text.text, at);
  const [document] = libraries
    .yaml()
    .parseAllDocuments(text.text, { schema: "failsafe", uniqueKeys: false, logLevel: "silent", prettyErrors: false });
  const [fault] = document?.errors ?? [];
  if (fault?.code === "RESOURCE_EXHAUSTION") overLimit("nesting", at());
  if (fault) throw new SyntaxFault(fault.message.replace(/: .*/s, "").toLowerCase(), fault.pos[0]);
  const { node } = new Builder(text, at).build(document?.contents, 0);
  if (!isMapNode(node) || !/^\ufeff[^\s#-]/.test(text.text)) return node;
  return new Map([...node].map(([key, member], index) => [index === 0 ? BOM + key : key, member]));
}

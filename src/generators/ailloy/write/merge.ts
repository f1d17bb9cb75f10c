import { type Content, losslessContent } from "../../../core/content";
import { fail, Problem, warning } from "../../../core/diagnostic";
import { formatName, formatOf, placeOfFault, positionOf, SyntaxFault } from "../../../core/formats/parse";
import type { RenderMode } from "../../../core/generator";
import { byBytes } from "../../../core/paths";
import type { Traced } from "../../../core/text/traced";
import { isListNode, isMapNode, JsonNumber, type Member, type Node } from "../yaml/node";
import { hasSeveralDocuments, parseYaml } from "../yaml/parse";
import { parseJson, printJson } from "./json";
import { printYaml } from "./yaml";

/** Equal for equal data, whatever its key order. */
function identityOf(node: Node): string {
  if (isListNode(node)) return `[${node.map((item) => identityOf(item.node)).join()}]`;
  if (isMapNode(node))
    return `{${[...node]
      .sort(([a], [b]) => byBytes(a, b))
      .map(([key, member]) => JSON.stringify(key) + identityOf(member.node))
      .join()}}`;
  return node instanceof JsonNumber
    ? node.spelling
    : typeof node === "string"
      ? JSON.stringify(node)
      : `${typeof node} ${String(node)}`;
}

/** `node` as it is laid out, with the marks of the equal `ours`. */
function claimed({ node }: Member, ours: Member): Member {
  const twin = ours.node;
  if (isMapNode(node) && isMapNode(twin))
    return {
      ...ours,
      node: new Map([...node].map(([key, member]) => [key, claimed(member, twin.get(key) ?? member)])),
    };
  return {
    ...ours,
    node: isListNode(node) && isListNode(twin) ? node.map((item, index) => claimed(item, twin[index] ?? item)) : node,
  };
}

function mergeNodes(old: Node, incoming: Node): Node {
  if (isMapNode(old) && isMapNode(incoming)) {
    const result = new Map(old);
    for (const [key, member] of incoming)
      result.set(key, { ...member, node: mergeNodes(old.get(key)?.node ?? null, member.node) });
    return result;
  }
  if (!isListNode(old) || !isListNode(incoming)) return incoming;
  const result = [...old];
  const places = new Map(old.map((item, index) => [identityOf(item.node), index]));
  for (const item of incoming) {
    const identity = identityOf(item.node);
    const index = places.get(identity) ?? result.length;
    places.set(identity, index);
    result[index] = claimed(result[index] ?? item, item);
  }
  return result;
}

/** Maps merge, lists gain what they lack, and otherwise the render wins. With nothing to merge into, it is written as it is. */
export function mergeData(path: string, previous: Content | undefined, render: Traced, mode: RenderMode): Content {
  const format = formatOf(path);
  if (format !== "json" && format !== "yaml") return losslessContent(render);
  if (!previous) return { ...losslessContent(render), shared: true };
  const parse = (text: Traced): Node => {
    try {
      return (format === "json" ? parseJson : parseYaml)(text, () => ({ path }));
    } catch (thrown) {
      if (!(thrown instanceof SyntaxFault)) throw thrown;
      const { line, column } = positionOf(text.text, thrown);
      const name = formatName(format);
      if (text === render)
        fail(
          "mold-merge",
          placeOfFault(text, thrown) ?? { path },
          `what is merged into ${path} is invalid ${name}: ${thrown.message}`,
          "Correct the blank.",
        );
      return fail(
        "mold-merge",
        { path, line },
        `cannot be merged into: invalid ${name} at line ${line}, column ${column} (${thrown.message})`,
        "Correct it by hand.",
      );
    }
  };
  if (mode === "preserving" && format === "yaml" && hasSeveralDocuments(previous.traced().text)) {
    throw new Problem(
      warning(
        "mold-merge",
        { path },
        "holds several YAML documents, of which a merge keeps only the first",
        "Move the others elsewhere.",
      ),
    );
  }
  const old = parse(previous.traced());
  const merged = mergeNodes(old, parse(render));
  const changesData = previous.changesData || identityOf(merged) !== identityOf(old);
  return {
    ...losslessContent((format === "json" ? printJson : printYaml)(merged)),
    shared: previous.shared,
    changesData: previous.shared && changesData,
  };
}

import { type DataMap, listOf, type Mark, put } from "../../../core/formats/data";
import { remember } from "../../../core/lazy";

/** A number of a JSON file, which Ailloy keeps and compares by its spelling. */
export class JsonNumber {
  constructor(readonly spelling: string) {}
}

export type Scalar = null | boolean | string | number | bigint | JsonNumber;

export interface Member {
  readonly node: Node;
  readonly mark: Mark | undefined;
}

/** A document as Ailloy holds it. Unlike a JavaScript object, a map keeps even numeric keys in their order. */
export type Node = Scalar | readonly Member[] | ReadonlyMap<string, Member>;

export function isMapNode(node: Node): node is ReadonlyMap<string, Member> {
  return node instanceof Map;
}

export function isListNode(node: Node): node is readonly Member[] {
  return Array.isArray(node);
}

/** As plain data with marks. A node that an alias shares stays one object. */
export function dataOf(node: Node, made = new Map<Node, unknown>()): unknown {
  if (isListNode(node))
    return remember(made, node, () =>
      listOf(node.map((item) => ({ value: dataOf(item.node, made), mark: item.mark }))),
    );
  if (!isMapNode(node)) return node;
  return remember(made, node, () => {
    const map: DataMap = {};
    for (const [key, member] of node) put(map, key, dataOf(member.node, made), member.mark);
    return map;
  });
}

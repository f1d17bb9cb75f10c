import type { Node as JsonNode } from "jsonc-parser";
import { parseTraced } from "../../../core/formats/parse";
import { libraries } from "../../../core/libraries";
import type { Place } from "../../../core/text/origin";
import type { Traced } from "../../../core/text/traced";
import { isListNode, isMapNode, JsonNumber, type Member, type Node, type Scalar } from "../yaml/node";
import { Printer } from "./printer";

/** Strict JSON, with key order and the spelling of numbers kept. Throws a `SyntaxFault`. */
export function parseJson(text: Traced, at: () => Place): Node {
  parseTraced(text, "json", at);
  const spelling = ({ offset, length }: JsonNode): Traced => text.slice(offset, offset + length);
  const member = (value: JsonNode, key: JsonNode): Member => ({
    node: build(value),
    mark: () => ({ key: key === value ? spelling(key).slice(0, 1) : spelling(key), value: spelling(value) }),
  });
  const build = (node: JsonNode | undefined): Node => {
    const children = node?.children ?? [];
    if (node?.type === "array") return children.map((item) => member(item, item));
    if (node?.type !== "object")
      return node?.type === "number" ? new JsonNumber(spelling(node).text) : ((node?.value ?? null) as Scalar);
    return new Map(
      children.flatMap(({ children: [key, value] = [] }) =>
        key && value ? [[String(key.value), member(value, key)] as const] : [],
      ),
    );
  };
  return build(libraries.jsonc().parseTree(text.text));
}

function scalarText(value: Scalar): string {
  if (typeof value !== "string") return value instanceof JsonNumber ? value.spelling : String(value);
  return JSON.stringify(value.replace(/\p{Cs}/gu, "\ufffd")).replace(
    /[\u2028\u2029]/g,
    (found) => `\\u${found.charCodeAt(0).toString(16)}`,
  );
}

export function printJson(root: Node): Traced {
  const printer = new Printer();
  const print = (member: Member, indent: string): void => {
    const { node } = member;
    if (!isMapNode(node) && !isListNode(node)) return printer.value(scalarText(node), member);
    const [members, [open, close]] = isMapNode(node)
      ? [[...node], "{}"]
      : [node.map((item) => [undefined, item] as const), "[]"];
    if (members.length === 0) return printer.value(`${open}${close}`, member);
    printer.layout(open ?? "", member);
    members.forEach(([key, inner], index) => {
      printer.layout(`${index > 0 ? "," : ""}\n`, members[index - 1]?.[1] ?? member);
      printer.layout(`${indent}  `, inner);
      if (key !== undefined) printer.key(scalarText(key), ": ", inner);
      print(inner, `${indent}  `);
    });
    printer.layout(`\n${indent}${close}`, member);
  };
  print({ node: root, mark: undefined }, "");
  return printer.finish("\n");
}

import type { Traced } from "../../../core/text/traced";
import { formatValue } from "../template/format";
import { goQuote } from "../template/quoting";
import { isListNode, isMapNode, type Member, type Node, type Scalar } from "../yaml/node";
import { needsQuotes } from "../yaml/scalars";
import { Printer } from "./printer";

function floatText(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? ".nan" : `${value < 0 ? "-" : ""}.inf`;
  return /[.e]/.test(formatValue(value)) ? formatValue(value) : `${formatValue(value)}.0`;
}

function blockText(text: string, indent: string): string {
  const header = text.endsWith("\n\n") ? "|+" : text.endsWith("\n") ? "|" : "|-";
  const lines = text.replace(/\n$/, "").split("\n");
  return [header, ...lines.map((line, index) => (line === "" && index === lines.length - 1 ? "" : indent + line))].join(
    "\n",
  );
}

function scalarText(value: Scalar, indent: string): string {
  if (typeof value === "number") return floatText(value);
  if (typeof value !== "string") return value === null ? "null" : formatValue(value);
  return needsQuotes(value) ? goQuote(value) : value.includes("\n") ? blockText(value, indent) : value;
}

function sizeOf(node: Node): number {
  return isMapNode(node) ? node.size : isListNode(node) ? node.length : 0;
}

/** YAML as Ailloy writes it: block style, a list at its key's indent, and no wrapping. */
export function printYaml(root: Node): Traced {
  const printer = new Printer();
  /** Starts on the current line, which is already indented. `blockIndent` is for a string of several lines. */
  const print = (member: Member, indent: string, blockIndent: string): void => {
    const { node } = member;
    if (!isMapNode(node) && !isListNode(node)) return printer.value(scalarText(node, blockIndent), member);
    if (sizeOf(node) === 0) return printer.value(isMapNode(node) ? "{}" : "[]", member);
    const members = isMapNode(node) ? [...node] : node.map((item) => [undefined, item] as const);
    members.forEach(([key, inner], index) => {
      const previous = members[index - 1]?.[1];
      const deeper = `${indent}  `;
      if (previous) printer.layout("\n", previous);
      printer.layout((previous ? indent : "") + (key === undefined ? "- " : ""), inner);
      const innerIndent = key !== undefined && isListNode(inner.node) ? indent : deeper;
      if (key !== undefined)
        printer.key(
          key.includes("\n") ? goQuote(key) : scalarText(key, ""),
          sizeOf(inner.node) > 0 ? `:\n${innerIndent}` : ": ",
          inner,
        );
      print(inner, innerIndent, deeper);
    });
  };
  print({ node: root, mark: undefined }, "", "  ");
  return printer.finish("\n");
}

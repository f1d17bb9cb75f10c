import { placeAtAnyDepth } from "../../agents/places";
import { TOOLS } from "../../agents/tools";
import { findFrontmatter } from "../../core/formats/frontmatter";
import { formatOf } from "../../core/formats/parse";
import { extensionOf } from "../../core/paths";
import { BOM } from "../../core/text/encoding";
import { Traced } from "../../core/text/traced";
import { piecesInData } from "./data";
import { piecesInMarkdown } from "./markdown";
import type { Piece } from "./piece";
import { ruleGlobs } from "./rule-globs";

/** The parts of one agent file in which names may stand. */
export function piecesIn(path: string, written: Traced): Piece[] {
  const text = new Traced(written.text.replace(/\r(?!\n)/g, "\n"), () => [written], written.weight);
  const format = formatOf(path);
  if (format)
    return piecesInData(text.slice(text.text.startsWith(BOM) ? 1 : 0), format === "json" ? "jsonc" : format, path);
  if (extensionOf(path) === ".rules") return [];
  const head = findFrontmatter(text.text);
  if (!head || head.closing[0] === head.closing[1]) return piecesInMarkdown(text);
  const block = text.slice(...head.block);
  const place = placeAtAnyDepth(path);
  const key = place?.role === "rule" || place?.role === "skill" ? TOOLS[place.tool].globKey : undefined;
  return [
    ...(key ? ruleGlobs(block, key) : []).map((glob): Piece => ({ style: "glob", text: glob })),
    ...(block.text.includes("command") ? piecesInData(block, "frontmatter", path) : []),
    ...piecesInMarkdown(text.slice(head.bodyStart)),
  ];
}

import { MARKETPLACE } from "../../agents/plugins";
import { type DataMap, get, isContainer, isList, isMap, markOf } from "../../core/formats/data";
import { findFrontmatter } from "../../core/formats/frontmatter";
import type { Format } from "../../core/formats/locate";
import { formatOf, tryParse } from "../../core/formats/parse";
import { extensionOf } from "../../core/paths";
import { BOM } from "../../core/text/encoding";
import { unescaped } from "../../core/text/retrace";
import type { Traced } from "../../core/text/traced";
import { namesInPiece } from "../kinds";
import { namesInMarkdown } from "./markdown";
import type { Name } from "./name";
import { namesInCommand, namesInShell } from "./shell";

/** The keys below which a tool finds commands to run. */
const RUNS = ["hooks", "statusLine", "mcpServers", "mcp_servers", "mcp", "servers", "formatter", "lsp"];
const COMMAND_KEYS = ["command", "bash", "powershell"];
/** The keys under which a TOML file holds Markdown. */
const BODIES = ["prompt", "developer_instructions"];

function stringAt(container: object, key: string | number): Traced[] {
  const value = get(container, String(key));
  const spelled = typeof value === "string" ? markOf(container, key)?.()?.value : undefined;
  return spelled ? [unescaped(spelled)] : [];
}

function stringsIn(list: unknown): Traced[] {
  return isList(list) ? list.flatMap((_, index) => stringAt(list, index)) : [];
}

function namesInCommands(data: unknown): Name[] {
  if (!isContainer(data)) return [];
  const args = stringsIn(get(data, "args"));
  const own = COMMAND_KEYS.flatMap((key) => {
    const [line] = stringAt(data, key);
    return line && args.length === 0
      ? namesInShell(line)
      : namesInCommand([...(line ? [line] : stringsIn(get(data, key))), ...(get(data, key) ? args : [])]);
  });
  return [...own, ...Object.values(data).flatMap(namesInCommands)];
}

/** The folders of its entries. Only at the repository's top can no new name lead out of the marketplace. */
function namesInMarketplace({ plugins }: DataMap): Name[] {
  const entries = isList(plugins) ? plugins.filter(isMap) : [];
  return entries.flatMap((entry) => stringAt(entry, "source")).flatMap((text) => namesInPiece({ style: "word", text }));
}

function namesInData(text: Traced, format: Format, path: string): Name[] {
  const data = tryParse(text, format, path)?.data;
  if (!isMap(data)) return [];
  return [
    ...RUNS.flatMap((key) => namesInCommands(get(data, key))),
    ...stringsIn(data.instructions).flatMap((each) => namesInPiece({ style: "word", text: each })),
    ...(path === MARKETPLACE ? namesInMarketplace(data) : []),
    ...BODIES.flatMap((key) => stringAt(data, key)).flatMap(namesInMarkdown),
  ];
}

function allNames(path: string, text: Traced): Name[] {
  const format = formatOf(path);
  if (format)
    return namesInData(text.slice(text.text.startsWith(BOM) ? 1 : 0), format === "json" ? "jsonc" : format, path);
  if (extensionOf(path) === ".rules") return [];
  const head = findFrontmatter(text.text);
  if (!head || head.closing[0] === head.closing[1]) return namesInMarkdown(text);
  const block = text.slice(...head.block);
  return [
    ...(block.text.includes("command") ? namesInData(block, "frontmatter", path) : []),
    ...namesInMarkdown(text.slice(head.bodyStart)),
  ];
}

/** What one agent file names. A file that it says to create is excused on each of its lines. */
export function namesIn(path: string, text: Traced): Name[] {
  const names = allNames(path, text);
  const created = new Set(names.filter(({ excuse }) => excuse === "created").map(({ value }) => value));
  return names.map((name) => (name.kind === "path" && created.has(name.value) ? { ...name, excuse: "created" } : name));
}

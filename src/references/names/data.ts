import { MANIFEST, MARKETPLACE, PART_KEYS } from "../../agents/plugins";
import { type DataMap, get, isContainer, isList, isMap, markOf } from "../../core/formats/data";
import type { Format } from "../../core/formats/locate";
import { tryParse } from "../../core/formats/parse";
import { unescaped } from "../../core/text/retrace";
import type { Traced } from "../../core/text/traced";
import { asBlock } from "./block";
import { goingTo } from "./command";
import { piecesInMarkdown } from "./markdown";
import type { Piece, Place } from "./piece";
import { entering } from "./places";
import { piecesInCommand, piecesInShell } from "./shell";

/** The keys below which a tool finds commands to run. */
const RUNS = ["hooks", "statusLine", "mcpServers", "mcp_servers", "mcp", "servers", "formatter", "lsp"];
const COMMAND_KEYS = ["command", "bash", "powershell"];
/** The keys under which a TOML file holds Markdown. */
const BODIES = ["prompt", "developer_instructions"];
const PLUGIN: Place = { base: "plugin", folders: [""] };

function stringAt(container: object, key: string | number): Traced[] {
  const value = get(container, String(key));
  const spelled = typeof value === "string" ? markOf(container, key)?.()?.value : undefined;
  return spelled ? [unescaped(spelled)] : [];
}

function stringsIn(list: unknown): Traced[] {
  return isList(list) ? list.flatMap((_, index) => stringAt(list, index)) : [];
}

function piecesInCommands(data: unknown): Piece[] {
  if (!isContainer(data)) return [];
  const args = stringsIn(get(data, "args"));
  const [cwd] = stringAt(data, "cwd");
  const place = cwd && entering(undefined, cwd.text);
  const own = COMMAND_KEYS.flatMap((key) => {
    const [line] = stringAt(data, key);
    return line && args.length === 0
      ? piecesInShell(line, place)
      : piecesInCommand([...(line ? [line] : stringsIn(get(data, key))), ...(get(data, key) ? args : [])], place);
  });
  return [
    ...asBlock([...(cwd ? [goingTo(cwd, undefined)] : []), ...own]),
    ...Object.values(data).flatMap(piecesInCommands),
  ];
}

/** The parts that a plugin's manifest names, or the folders of a marketplace's entries. */
function pluginPaths(data: DataMap, path: string): Traced[] {
  if (path.endsWith(MANIFEST))
    return Object.keys(PART_KEYS).flatMap((key) => [...stringAt(data, key), ...stringsIn(data[key])]);
  const entries = path.endsWith(MARKETPLACE) && isList(data.plugins) ? data.plugins.filter(isMap) : [];
  return entries.flatMap((entry) => stringAt(entry, "source"));
}

export function piecesInData(text: Traced, format: Format, path: string): Piece[] {
  const data = tryParse(text, format, path)?.data;
  if (!isMap(data)) return [];
  return [
    ...RUNS.flatMap((key) => piecesInCommands(get(data, key))),
    ...stringsIn(data.instructions).map((each): Piece => ({ style: "word", text: each })),
    ...pluginPaths(data, path).map((each): Piece => ({ style: "word", text: each, place: PLUGIN })),
    ...BODIES.flatMap((key) => stringAt(data, key)).flatMap(piecesInMarkdown),
  ];
}

import { placeAtAnyDepth } from "../../../agents/places";
import { TOOLS } from "../../../agents/tools";
import { get, isMap } from "../../../core/formats/data";
import { formatOf, tryParse } from "../../../core/formats/parse";
import { folderOf, nameOf } from "../../../core/paths";
import { withoutBom } from "../../../core/text/encoding";

export type Noun = "skill" | "agent" | "command" | "server";

/** The names that one file defines. */
export interface Defined {
  readonly noun: Noun;
  readonly names: readonly string[];
  /** Some plugins load it under these too. They keep a name alive, and are never lost or a replacement. */
  readonly aliases?: readonly string[];
}

const SERVER_KEYS = [...new Set(Object.values(TOOLS).flatMap(({ serverKeys }) => serverKeys))];
const ALIASES = /^alias(?:es)?\s*[:=](.*(?:\r?\n\s*- .*)*)/m;
const IN_SUBFOLDER = /(?<!(?:^|\/)(?:agent|command)s)\/[^/]+$/;
const MAY_DEFINE = /(?:^|\/)(?:SKILL\.md$|\.|opencode\.)/;

/** What a file at this path would define. A skill is one wherever it lies, since plugins and generators have folders of their own. */
export function nounOf(path: string, isInPlugin: (folder: string) => boolean = () => false): Noun | undefined {
  const [, root = "", part] = /^(?:(.*)\/)?(agent|command)s\/.+\.md$/.exec(path) ?? [];
  if (part && nameOf(path) !== "SKILL.md" && isInPlugin(root)) return part === "agent" ? "agent" : "command";
  if (!MAY_DEFINE.test(path) || path.includes("node_modules/")) return undefined;
  if (nameOf(path) === "SKILL.md") return "skill";
  const role = placeAtAnyDepth(path)?.role;
  return role === "agent" || role === "command" ? role : role === "mcp" || role === "settings" ? "server" : undefined;
}

/** Nothing if it does not parse. */
export function definedBy(noun: Noun, path: string, bytes: Buffer): Defined | undefined {
  const text = withoutBom(bytes.toString());
  if (noun === "server") {
    const format = formatOf(path) ?? "json";
    const parsed = tryParse(text, format === "json" ? "jsonc" : format, path);
    const tables = SERVER_KEYS.map((key) => get(parsed?.data, key)).filter(isMap);
    return parsed && { noun, names: tables.flatMap((table) => Object.keys(table)) };
  }
  const stem =
    noun === "skill" ? nameOf(folderOf(path)) : nameOf(path).replace(/(?:\.(?:agent|prompt|chatmode))?\.\w+$/, "");
  const head = path.endsWith(".toml") ? text : (/^---[^]{0,5000}?[\r\n]---/.exec(text)?.[0] ?? "");
  // In a plugin's subfolder, a page without frontmatter is rather a note.
  if (noun !== "skill" && head === "" && IN_SUBFOLDER.test(path) && !placeAtAnyDepth(path)) return { noun, names: [] };
  const own = /^name\s*[:=]\s*["']?([\w.:-]+)["']?\s*$/m.exec(head)?.[1];
  const folder = noun === "command" ? /\/commands?\/(.+)\/[^/]+$/.exec(path)?.[1] : undefined;
  // An agent goes by its frontmatter alone.
  const names = noun === "agent" && own ? [own] : [own, stem, folder && `${folder.replaceAll("/", ":")}:${stem}`];
  const aliases = ALIASES.exec(head.replace(/ #.*/g, ""))?.[1]?.match(/\w[\w.:-]*/g) ?? [];
  return { noun, names: [...new Set(names.flatMap((name) => name || []))], aliases };
}

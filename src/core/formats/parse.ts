import type { ParseError } from "jsonc-parser";
import { fail, messageOf } from "../diagnostic";
import { lazy } from "../lazy";
import { libraries } from "../libraries";
import { enforce, overLimit, weightOf } from "../limits";
import { extensionOf } from "../paths";
import { BOM } from "../text/encoding";
import { lineOrigin, type Place } from "../text/origin";
import { Traced } from "../text/traced";
import { get, isContainer, markParsed, type Spelling } from "./data";
import { type Format, locate, type Spot } from "./locate";

const FORMATS = new Map<string, Format>([
  [".json", "json"],
  [".jsonc", "jsonc"],
  [".yaml", "yaml"],
  [".yml", "yaml"],
  [".toml", "toml"],
]);

export function formatOf(path: string): Format | undefined {
  return FORMATS.get(extensionOf(path));
}

export function formatName(format: Format): string {
  return format === "frontmatter" ? "YAML" : format.toUpperCase();
}

/** Why and where a text does not parse. The reason never quotes the text, which may hold a secret. */
export class SyntaxFault extends Error {
  constructor(
    reason: string,
    readonly offset: number,
  ) {
    super(reason);
  }
}

/** Strict JSON's data, with no places. Nothing if the text is none. */
export function jsonData(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (thrown) {
    if (thrown instanceof SyntaxError) return undefined;
    throw thrown;
  }
}

function parseJson(text: string, lenient: boolean): unknown {
  if (text.startsWith(BOM)) throw new SyntaxFault("it starts with a byte-order mark (BOM)", 0);
  try {
    return JSON.parse(text);
  } catch {
    const jsonc = libraries.jsonc();
    const errors: ParseError[] = [];
    jsonc.parseTree(text, errors, { disallowComments: !lenient, allowTrailingComma: lenient });
    const [first] = errors;
    if (!first && lenient) return JSON.parse(withoutTrailingCommas(jsonc.stripComments(text, " ")));
    const habit = first && !lenient ? lenientHabit(text, first.offset) : undefined;
    if (habit) throw habit;
    const reason = first ? jsonc.printParseErrorCode(first.error).replace(/\B[A-Z]/g, " $&") : "invalid syntax";
    throw new SyntaxFault(reason.toLowerCase(), first?.offset ?? 0);
  }
}

/** What editors allow and JSON does not, if that is why the parser stopped at `offset`. */
function lenientHabit(text: string, offset: number): SyntaxFault | undefined {
  if (/^\/[/*]|^#/.test(text.slice(offset, offset + 2)))
    return new SyntaxFault("a comment, which JSON does not allow", offset);
  const before = text.slice(0, offset).trimEnd();
  const isTrailing = before.endsWith(",") && /[\]}]/.test(text.charAt(offset));
  return isTrailing ? new SyntaxFault("a trailing comma, which JSON does not allow", before.length - 1) : undefined;
}

function withoutTrailingCommas(json: string): string {
  return json.replace(/("[^"\\]*(?:\\.[^"\\]*)*")|,(?=\s*[\]}])/g, "$1");
}

function faultOf(thrown: unknown, text: string): SyntaxFault {
  if (thrown instanceof SyntaxFault) return thrown;
  if (thrown instanceof RangeError) return new SyntaxFault(TOO_DEEP, 0);
  const { reason, mark, line, column } = thrown as {
    reason?: string;
    mark?: { position: number };
    line?: number;
    column?: number;
  };
  const [summary = ""] = (reason ?? messageOf(thrown)).replace(/^Invalid TOML document: /, "").split("\n");
  const offset = mark?.position ?? lineOrigin({ path: "", text }, line ?? 1).start + (column ?? 1) - 1;
  const isTooDeep = /maxDepth|excessively nested/.test(summary);
  return new SyntaxFault(isTooDeep ? TOO_DEEP : summary.replace(/ (?:".*|!<.*|'[^']{4,}.*)$/, ""), offset);
}

const TOO_DEEP = "it is nested too deeply";

/** The plain data, or a `SyntaxFault`. Each format is read by the library that Agloom uses for it. */
export function parseText(text: string, format: Format): unknown {
  try {
    if (format === "frontmatter") return libraries.jsYaml3().safeLoad(text);
    if (format === "yaml") return libraries.jsYaml4().load(text);
    return format === "toml" ? libraries.toml().parse(text) : parseJson(text, format === "jsonc");
  } catch (thrown) {
    throw faultOf(thrown, text);
  }
}

function spellingAt(text: Traced, { key, value }: Spot): Spelling {
  const firstLine = text.text.slice(...value).split("\n", 1)[0] ?? "";
  const [start, end] = key ?? [value[0], value[0] + firstLine.length];
  return { key: text.slice(start, end), value: text.slice(...value) };
}

/** Marks every entry with its place in `text`, and refuses data that would take too long to walk. */
function markAll(data: unknown, text: Traced, format: Format, at: () => Place): void {
  const sizes = new Map<object, number>();
  const visit = (value: unknown, spot: () => Spot | undefined, depth: number): number => {
    if (!isContainer(value)) return weightOf(value);
    enforce("nesting", depth, at);
    let size = sizes.get(value);
    if (size !== undefined) return size;
    // An entry without a place of its own came through a YAML merge key.
    const childSpot = (key: string): Spot | undefined => spot()?.children.get(key) ?? spot()?.children.get("<<");
    markParsed(value, (key) => () => {
      const found = childSpot(key) ?? spot();
      return found && spellingAt(text, found);
    });
    size = 1;
    for (const key of Object.keys(value))
      size += weightOf(key) - 1 + visit(get(value, key), () => childSpot(key), depth + 1);
    enforce("values", size, at);
    sizes.set(value, size);
    return size;
  };
  const root = lazy(() => locate(text.text, format));
  visit(data, root, 0);
}

/** Data whose entries remember their place in `text`. Throws a `SyntaxFault`, or a `Problem` at a limit. */
export function parseTraced(text: Traced, format: Format, at: () => Place): unknown {
  try {
    const data = parseText(text.text, format);
    markAll(data, text, format, at);
    return data;
  } catch (thrown) {
    if (thrown instanceof SyntaxFault && thrown.message === TOO_DEEP) overLimit("nesting", at());
    throw thrown;
  }
}

/** The data, or nothing if the text does not parse. */
export function tryParse(text: Traced | string, format: Format, path: string): { data: unknown } | undefined {
  try {
    return { data: parseTraced(typeof text === "string" ? Traced.plain(text) : text, format, () => ({ path })) };
  } catch (thrown) {
    if (thrown instanceof SyntaxFault) return undefined;
    throw thrown;
  }
}

export function placeOfFault(text: Traced, { offset }: SyntaxFault): Place {
  const at = Math.max(0, Math.min(offset, text.text.trimEnd().length - 1));
  return text.slice(at, at + 1).origin;
}

/** Causes that a code frame cannot show, or that the parser's own words hide. */
const HIDDEN_CAUSES: readonly (readonly [RegExp, string])[] = [
  [/^\ufeff\s*[[{]/, "Save it as UTF-8 without a BOM."],
  [/[:-]\u00a0|^ *\u00a0/m, "It holds a no-break space, perhaps from a paste. Use an ordinary space."],
  [/^```/, "Remove the Markdown code fence around it."],
];

export function syntaxRemedy(text: string, otherwise = "Correct the syntax."): string {
  return HIDDEN_CAUSES.find(([pattern]) => pattern.test(text))?.[1] ?? otherwise;
}

/** Parses a whole source file. A syntax error becomes a `Problem` at its line. */
export function parseSource(text: Traced, format: Format, path: string): unknown {
  try {
    return parseTraced(text, format, () => ({ path }));
  } catch (thrown) {
    if (!(thrown instanceof SyntaxFault)) throw thrown;
    const message = `invalid ${formatName(format)}: ${thrown.message}`;

    return fail("syntax", placeOfFault(text, thrown) ?? { path, line: 1 }, message, syntaxRemedy(text.text));
  }
}

export function positionOf(text: string, { offset }: SyntaxFault): { line: number; column: number } {
  const lines = text.slice(0, offset).split("\n");
  return { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}

import type { Role } from "../agents/tool";
import type { Tool } from "../agents/tools";
import { type DataMap, isMap } from "../core/formats/data";
import { findFrontmatter } from "../core/formats/frontmatter";
import type { Range } from "../core/formats/locate";
import { formatOf, tryParse } from "../core/formats/parse";
import { remember, rememberingLast } from "../core/lazy";
import { BOM } from "../core/text/encoding";
import { Traced } from "../core/text/traced";

export interface Frontmatter {
  /** `loose` parses only once its one-line values are quoted, which the tools try. */
  readonly state: "none" | "valid" | "loose" | "invalid";
  readonly data: DataMap;
  readonly isList: boolean;
}

const NONE: Frontmatter = { state: "none", data: {}, isList: false };
const UNQUOTED_VALUE = /^([\w-]+):[ \t]+(?![|>][-+\d]*\s*$)(?!(["']).*\2\s*$)(\S.*?)\r?$/gm;

function readFrontmatter(block: string, path: string): Frontmatter {
  const quoted = (): string =>
    block.replace(UNQUOTED_VALUE, (line, key: string, _, value: string) =>
      tryParse(line, "frontmatter", path) ? line : `${key}: ${JSON.stringify(value)}`,
    );
  const strict = tryParse(block, "frontmatter", path);
  const parsed = strict ?? tryParse(quoted(), "frontmatter", path);
  return {
    state: strict ? "valid" : parsed ? "loose" : "invalid",
    data: isMap(parsed?.data) ? parsed.data : {},
    isList: Array.isArray(parsed?.data),
  };
}

/** One file as one tool will load it. */
export class Subject {
  private readonly block: Range | undefined;
  private parsed: Frontmatter | undefined;
  private document: { data: unknown } | undefined | null = null;

  constructor(
    readonly path: string,
    readonly tool: Tool,
    readonly role: Role,
    readonly text: Traced,
    /** Whether its source can give this tool values of its own, with `override`. */
    readonly hasOverrides: boolean,
    readonly isRendered: boolean,
    /** The tools share most blocks, so each is parsed once. */
    private readonly parsedBlocks: Map<string, Frontmatter>,
  ) {
    const layout = /\.mdc?$/.test(path) ? findFrontmatter(text.text) : undefined;
    this.block = layout?.label === "" && layout.closing[1] > layout.closing[0] ? layout.block : undefined;
  }

  get frontmatter(): Frontmatter {
    if (this.parsed) return this.parsed;
    const block = this.block && this.text.text.slice(...this.block);
    return (this.parsed =
      block === undefined ? NONE : remember(this.parsedBlocks, block, () => readFrontmatter(block, this.path)));
  }

  /** The frontmatter as it is written, for a tool that does not read it as YAML. */
  get head(): string | undefined {
    return this.block && this.text.text.slice(...this.block);
  }

  /** The frontmatter's keys. Nothing if it is broken, which is one rule's business and no other's. */
  get fields(): DataMap | undefined {
    const { state, data } = this.frontmatter;
    return state === "invalid" ? undefined : data;
  }

  /** The whole file as data, with marks. Nothing if it does not parse. */
  get data(): { data: unknown } | undefined {
    // Only Claude Code insists on strict JSON.
    const format = formatOf(this.path) === "json" && this.tool !== "claude" ? "jsonc" : formatOf(this.path);
    if (this.document === null) this.document = format && tryParse(this.withoutBody(), format, this.path);
    return this.document;
  }

  /** A body that Agloom turned into a TOML string is sound, and parsing it again would be most of the work. */
  private withoutBody(): Traced {
    const { text } = this;
    const body = this.hasOverrides ? /^(?:prompt|developer_instructions) = "(?!")/m.exec(text.text) : null;
    if (!body) return text.slice(text.text.startsWith(BOM) ? 1 : 0);
    return Traced.join([
      text.slice(0, body.index + body[0].length),
      Traced.plain('..."'),
      text.slice(text.text.indexOf("\n", body.index)),
    ]);
  }

  /** The offset of a frontmatter key, or of the file's start. */
  offsetOf(key: string): number {
    const [start, end] = this.block ?? [0, 0];
    const found = ["", '"', "'"]
      .map((quote) => `\n${this.text.text.slice(start, end)}`.indexOf(`\n${quote}${key}${quote}:`))
      .find((at) => at !== -1);
    return found === undefined ? 0 : start + found;
  }

  /** The offset of the first frontmatter line that does not parse by itself. */
  offsetOfBrokenLine(): number {
    const [start, end] = this.block ?? [0, 0];
    const lines = [...this.text.text.slice(start, end).matchAll(/^[\w-]+:.*/gm)];
    const broken = lines.find(([line]) => !tryParse(line, "frontmatter", this.path));
    return broken ? start + broken.index : 0;
  }
}

/** Finds the offset of the line after the first `count`, if a text has one. */
export function finderOfLineAfter(count: number): (text: Traced) => number | undefined {
  return rememberingLast(({ text }) => {
    let at = 0;
    for (let line = 0; line < count && at !== -1; line++) at = text.indexOf("\n", at) + 1 || -1;
    return at === -1 || at >= text.length ? undefined : at;
  });
}

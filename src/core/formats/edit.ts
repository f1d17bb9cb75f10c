import type { Range } from "./locate";
import { libraries } from "../libraries";
import { BOM } from "../text/encoding";
import type { Origin, Source, SourceEdit } from "../text/origin";
import { get, isContainer, isList, isMap } from "./data";
import { findFrontmatter } from "./frontmatter";
import { locate, type Spot } from "./locate";
import { formatOf, tryParse } from "./parse";

export type Route = readonly string[];

/** The data of a YAML or JSON source, or of its frontmatter. Each edit changes as little of the text as it can. */
export class SourceDocument {
  private constructor(
    private readonly source: Source,
    private readonly offset: number,
    private readonly text: string,
    private readonly root: Spot,
    private readonly data: unknown,
  ) {}

  static of(source: Source): SourceDocument | undefined {
    const own = formatOf(source.path);
    const [start, end] = own
      ? [source.text.startsWith(BOM) ? 1 : 0, source.text.length]
      : (findFrontmatter(source.text)?.block ?? [0, 0]);
    const [text, format] = [source.text.slice(start, end), own ?? "frontmatter"] as const;
    const root = format === "toml" ? undefined : locate(text, format);
    const data = root && tryParse(text, format, source.path)?.data;
    return root && isMap(data) ? new SourceDocument(source, start, text, root, data) : undefined;
  }

  /** The innermost entry that holds the start of `origin`. */
  routeOf(origin: Origin): Route | undefined {
    const at = origin.start - this.offset;
    const below = (spot: Spot): string[] => {
      const found = [...spot.children].find(([, { key, value }]) => (key ?? value)[0] <= at && at < value[1]);
      return found ? [found[0], ...below(found[1])] : [];
    };
    const route = below(this.root);
    return route.length > 0 ? route : undefined;
  }

  dataAt(route: Route): unknown {
    return route.reduce(get, this.data);
  }

  isInline(route: Route): boolean {
    return /^[[{]/.test(this.text.charAt(this.spotAt(route).value[0]));
  }

  /** Gives an entry that is there another value. */
  replace(route: Route, value: unknown): SourceEdit {
    const { key, value: range } = this.spotAt(route);
    const isQuoted = typeof value === "string" && this.text[range[0]] === '"';
    const isBare = typeof value === "string" && /^\w[\w@./=-]*$/.test(value) && yamlOf(value) === value;
    if (
      isBare &&
      !isQuoted &&
      !formatOf(this.source.path)?.startsWith("json") &&
      /^\w/.test(this.text.charAt(range[0]))
    )
      return this.edit(range, value);
    if (this.isInline(route.slice(0, -1)) || isQuoted) return this.edit(range, JSON.stringify(value));
    if (this.isInline(route) && isContainer(value)) return this.edit(range, yamlOf(value, 0));
    const isOneLine = !isContainer(value) && !yamlOf(value).includes("\n") && range[0] < range[1];
    const isBesideKey = !this.text.slice(key?.[1] ?? range[0], range[0]).includes("\n");
    if (!key || (isOneLine && isBesideKey)) return this.edit(range, this.indented(yamlOf(value), range[0]));
    return this.edit([key[0], range[1]], this.indented(yamlOf({ [route.at(-1) ?? ""]: value }), key[0]));
  }

  /** Adds a key to a map, or an item to a list, so that `index` members stand before it. */
  insert(parent: Route, index: number, member: { readonly key?: string; readonly value: unknown }): SourceEdit {
    const { key, value } = member;
    const container = this.spotAt(parent);
    const members = [...container.children.values()].map((spot) => this.extentOf(spot, container));
    const [previous, next] = [members[Math.min(index, members.length) - 1], members[index]];
    if (this.isInline(parent)) {
      const text = `${key === undefined ? "" : `${JSON.stringify(key)}: `}${JSON.stringify(value)}`;
      const near = previous ?? next;
      const gap = near && /\n\s*$/.test(this.text.slice(0, near[0]).slice(-200)) ? this.indented("\n", near[0]) : " ";
      const at = previous?.[1] ?? next?.[0] ?? container.value[0] + 1;
      return this.edit([at, at], previous ? `,${gap}${text}` : next ? `${text},${gap}` : text);
    }
    const text = yamlOf(key === undefined ? [value] : { [key]: value });
    const [start] = previous ?? next ?? container.value;
    const at = previous ? this.lineEnd(previous[1]) : start;
    return this.edit([at, at], this.indented(previous ? `\n${text}` : `${text}\n`, start));
  }

  /** A map or list that this would leave with nothing goes too, since YAML would read it as null. */
  remove(route: Route): SourceEdit {
    const parent = route.slice(0, -1);
    const container = this.spotAt(parent);
    const spots = [...container.children.values()];
    if (spots.length === 1 && parent.length > 0 && (!this.isInline(parent) || isList(this.dataAt(parent.slice(0, -1)))))
      return this.remove(parent);
    const index = spots.indexOf(this.spotAt(route));
    const [previous, own = container.value, next] = [index - 1, index, index + 1].map(
      (at) => spots[at] && this.extentOf(spots[at], container),
    );
    if (this.isInline(parent)) return this.edit(next ? [own[0], next[0]] : [previous?.[1] ?? own[0], own[1]], "");
    const lineStart = this.text.lastIndexOf("\n", own[0] - 1) + 1;
    const sharesLine = next !== undefined && this.text.slice(lineStart, own[0]).trim() !== "";
    return this.edit(
      sharesLine ? [own[0], next[0]] : [lineStart, this.text.indexOf("\n", own[1]) + 1 || this.text.length],
      "",
    );
  }

  private spotAt(route: Route): Spot {
    return route.reduce((spot, key) => spot.children.get(key) ?? spot, this.root);
  }

  /** From the key, or the dash of an item, to the end of the value. */
  private extentOf({ key, value }: Spot, container: Spot): Range {
    const hasDash = !key && this.text[container.value[0]] === "-";
    return [hasDash ? this.text.lastIndexOf("-", value[0] - 1) : (key ?? value)[0], value[1]];
  }

  private lineEnd(from: number): number {
    return from + this.text.slice(from).search(/\r?\n|$/);
  }

  /** With its later lines under the column of `at`. */
  private indented(text: string, at: number): string {
    const column = at - (at === 0 ? 0 : this.text.lastIndexOf("\n", at - 1) + 1);
    return text.replace(/\n(?!\n)/g, `\n${" ".repeat(column)}`);
  }

  private edit([start, end]: Range, text: string): SourceEdit {
    const { source, offset } = this;
    return {
      source,
      start: offset + start,
      end: offset + end,
      text: source.text.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text,
    };
  }
}

function yamlOf(value: unknown, flowLevel = -1): string {
  return libraries
    .jsYaml4()
    .dump(value, { lineWidth: -1, flowLevel, quotingType: '"', noRefs: true })
    .replace(/\n$/, "");
}

import { findFrontmatter } from "../../core/formats/frontmatter";
import { formatOf } from "../../core/formats/parse";
import { libraries } from "../../core/libraries";
import { COMMENT_PREFIX } from "../../core/text/comments";
import { lineAt, type Source } from "../../core/text/origin";

export const ACTIONS = ["disable-next-line", "disable-line", "disable", "enable"] as const;

/** One of our comments. */
export interface Directive {
  /** The word after the prefix, which may be none that we know. */
  readonly action: string;
  /** The lint rules and kinds of reference that it is limited to. */
  readonly names: readonly string[];
  readonly line: number;
  readonly endLine: number;
  /** What is wrong with a file as a whole stands on its first line, where frontmatter has no room for a comment. */
  readonly isInFrontmatter: boolean;
}

type Range = readonly [start: number, end: number];

const HTML_COMMENT = /<!--\s*agloom-drift-([^]{0,1000}?)-->/g;
/** From the line's start, so that a `#` in a quoted value is passed over. */
const HASH_COMMENT =
  /^(?:(?:[^"'#\n]|"(?:[^"\\\n]|\\.)*"|(?<!\w)'[^'\n]*'|(?<=\w)'|(?<=\S)#)*[ \t])?#[ \t]*agloom-drift-(.*)/;
const LONGEST_LINE = 2000;

/** A page may show such a comment as an example. */
function codeIn(markdown: string): Range[] {
  const ranges: Range[] = [];
  const enter = ({ name, from, to }: { name: string; from: number; to: number }): void =>
    void (/^(?:InlineCode|FencedCode|CodeBlock)$/.test(name) && ranges.push([from, to]));
  libraries
    .markdown()
    .parser.parse(markdown.replace(/^\ufeff|\r/g, " "))
    .iterate({ enter });
  return ranges;
}

function directiveOf(source: Source, body: string, [start, end]: Range, isInFrontmatter: boolean): Directive {
  const [action = "", ...names] =
    body
      .split(/\s--(?:\s|$)/)[0]
      ?.split(/[\s,]+/)
      .filter(Boolean) ?? [];
  return { action, names, line: lineAt(source, start), endLine: lineAt(source, end - 1), isInFrontmatter };
}

function hashComments(source: Source, [start, end]: Range, isInFrontmatter: boolean): Directive[] {
  return [...source.text.slice(start, end).matchAll(/^.+/gm)].flatMap(({ 0: line, index }) => {
    const body =
      line.length < LONGEST_LINE && line.includes(COMMENT_PREFIX)
        ? HASH_COMMENT.exec(line.trimStart())?.[1]
        : undefined;
    return body === undefined ? [] : [directiveOf(source, body, [start + index, start + index + 1], isInFrontmatter)];
  });
}

function htmlComments(source: Source, start: number): Directive[] {
  const text = source.text.slice(start);
  const found = [...text.matchAll(HTML_COMMENT)];
  const code = found.length > 0 ? codeIn(text) : [];
  return found
    .filter(({ index }) => !code.some(([from, to]) => from <= index && index < to))
    .map(({ 0: all, 1: body = "", index }) =>
      directiveOf(source, body, [start + index, start + index + all.length], false),
    );
}

/** Our comments in one file, in order: `<!-- -->` in Markdown, and `#` in frontmatter, YAML, TOML and Codex's rules. */
export function directivesIn(source: Source): Directive[] {
  const { path, text } = source;
  if (!text.includes(COMMENT_PREFIX)) return [];
  const format = formatOf(path);
  if (format === "json" || format === "jsonc") return [];
  // A command's prompt is Markdown inside TOML.
  if (format || path.endsWith(".rules"))
    return [...hashComments(source, [0, text.length], false), ...htmlComments(source, 0)].sort(
      (a, b) => a.line - b.line,
    );
  const head = findFrontmatter(text);
  return head && head.closing[1] > head.closing[0]
    ? [...hashComments(source, head.block, true), ...htmlComments(source, head.bodyStart)]
    : htmlComments(source, 0);
}

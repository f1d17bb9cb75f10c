import type { MarkdownParser } from "@lezer/markdown";
import { lazy } from "../../core/lazy";
import { libraries } from "../../core/libraries";
import { trimTrailing } from "../../core/text/encoding";
import { Traced } from "../../core/text/traced";
import { asBlock } from "./block";
import { looksLikeCommand } from "./command";
import type { Piece, TextPiece } from "./piece";
import { anchorOf } from "./places";
import { piecesInShell } from "./shell";
import { entriesIn, isTree } from "./tree";

type Range = readonly [from: number, to: number, ...unknown[]];
type SyntaxNode = ReturnType<MarkdownParser["parse"]>["topNode"];

const SHELL = /^(?:(?:ba|z|fi)?sh|shell(?:-?session|script)?|console|terminal|powershell|pwsh)\b/i;
const NO_CODE = /^(?:$|markdown|md|diff|patch|text|txt|plain|mermaid|dot|log|json|ya?ml|toml|xml|html)/i;
const PROGRAM_TEXT = /^(?:markdown|md|diff|ya?ml|mermaid)/i;
/** Stands where there is no running text. It is no space, so that no words meet across it. */
const BLANK = "`";
const IMPORT = /(?<=^|[\s(*])(?:@\{?|#file:)([^\s`<>()[\]{},;*"'，。、；：）]{1,500})/g;
/** Parsing takes time that grows with the square of a line's or a paragraph's length, and with the depth of lists. */
const OVERLONG_LINE = /^(?:.{5000,}|[ \t>*+\d.)-]{200,}.*)/gm;
/** A file that was pasted from a chat can be one fence as a whole. */
const WRAPPER = /(?<=^\s{0,10})`{3,}(?:markdown|md|instructions|prompt|chatagent|chatmode|skill)\b/;
const LONGEST_PARAGRAPH = 5000;

export function isOverlong(line: string): boolean {
  return line.search(OVERLONG_LINE) !== -1;
}

const parser = lazy(() =>
  libraries.markdown().parser.configure({
    parseBlock: [{ name: "Bounded", endLeaf: (_context, _line, leaf) => leaf.content.length > LONGEST_PARAGRAPH }],
  }),
);

/** The same offsets. Prompts wrap Markdown in XML tags, and to CommonMark that would be raw HTML. */
function readable(text: string): string {
  const blank = (found: string): string => " ".repeat(found.length);
  return text
    .replace(OVERLONG_LINE, blank)
    .replace(WRAPPER, blank)
    .replace(/^\ufeff|\r/g, " ")
    .replace(/^( {0,3})<(?=\/?[a-z])/gim, "$1_");
}

function inSpan(code: Traced, link: TextPiece | undefined): Piece[] {
  const [first = "", second] = code.text.split(/\s+/, 2);
  const isCommand =
    second !== undefined &&
    (looksLikeCommand(code.text) || /^[\w./\\-]+$/.test(first) || anchorOf(first) !== undefined);
  return [{ style: "span", text: code, link }, ...(isCommand ? asBlock(piecesInShell(code)) : [])];
}

function inBlock(text: Traced, node: SyntaxNode): Piece[] {
  const info = node.getChild("CodeInfo");
  const language = info ? text.text.slice(info.from, info.to) : "";
  const code = Traced.join(node.getChildren("CodeText").map(({ from, to }) => text.slice(from, to)));
  if (isTree(code.text) && !PROGRAM_TEXT.test(language)) return asBlock(entriesIn(code));
  return [...commandsIn(code, language), ...(NO_CODE.test(language) ? [] : [{ style: "code", text: code } as const])];
}

function commandsIn(code: Traced, language: string): Piece[] {
  // In a transcript, the lines without a prompt are output.
  const hasPrompts = /^\$ /m.test(code.text);
  if (SHELL.test(language) && !hasPrompts) return asBlock(piecesInShell(code));
  if (language !== "" && !SHELL.test(language)) return [];
  const commands = [...code.text.matchAll(/^.+/gm)]
    .filter(([line]) => (hasPrompts ? line.startsWith("$ ") : looksLikeCommand(line)))
    .flatMap(({ 0: line, index }) => [code.slice(index, index + line.length), Traced.plain("\n")]);
  return commands.length > 0 ? asBlock(piecesInShell(Traced.join(commands))) : [];
}

function inLink(text: Traced, url: SyntaxNode): TextPiece {
  const [wrapper = ""] = /^<?(?:mdc:)?/.exec(text.text.slice(url.from, url.to)) ?? [];
  const [open, close] = url.parent?.getChildren("LinkMark") ?? [];
  return {
    style: "link",
    text: text.slice(url.from + wrapper.length, url.to - Number(wrapper.startsWith("<"))),
    label: open && close && text.slice(open.to, close.from),
  };
}

/** The address of the link in whose label a node stands. */
function addressAround({ parent }: SyntaxNode): SyntaxNode | null {
  return parent?.name === "Link" ? parent.getChild("URL") : null;
}

function linkLabelledBy(text: Traced, span: SyntaxNode): TextPiece | undefined {
  const url = addressAround(span);
  const link = url ? inLink(text, url) : undefined;
  return link?.label?.text.length === span.to - span.from ? link : undefined;
}

/** Such a name is what the other site calls it. */
function isLabelOfSite(page: string, span: SyntaxNode): boolean {
  const url = addressAround(span);
  return url !== null && /^<?https?:/i.test(page.slice(url.from, url.to));
}

function blanked(text: string, ranges: readonly Range[]): string {
  let at = 0;
  const parts = ranges.map(
    ([from, to]) =>
      text.slice(at, from) + text.slice(from, (at = to)).replace(/.+/g, (line) => BLANK.repeat(line.length)),
  );
  return parts.join("") + text.slice(at);
}

/** The code spans, links, `@` imports, fences and running text. */
export function piecesInMarkdown(text: Traced): Piece[] {
  const page = readable(text.text);
  const found: Piece[][] = [];
  const add = (pieces: readonly Piece[], start: number, end: number): void =>
    void found.push(pieces.map((piece) => ({ ...piece, passage: { page, start, end } })));
  const skipped: (readonly [from: number, to: number, isSpan: boolean])[] = [];
  parser()
    .parse(page)
    .iterate({
      enter({ name, from, to, node }) {
        if (!/^(?:InlineCode|FencedCode|CodeBlock|URL|Comment|CommentBlock)$/.test(name)) return true;
        skipped.push([from, to, name === "InlineCode"]);
        if (name === "InlineCode" && isLabelOfSite(page, node)) return false;
        if (name === "InlineCode") {
          const code = text.slice(node.firstChild?.to ?? from, node.lastChild?.from ?? to).trim();
          add(inSpan(code, linkLabelledBy(text, node)), from, to);
        } else if (name === "URL") add([inLink(text, node)], node.parent?.from ?? from, node.parent?.to ?? to);
        else if (!name.startsWith("Comment")) {
          const pieces = inBlock(text, node);
          // The line above a tree may call it an example.
          if (pieces[0]?.style === "entry") add(pieces, from, from);
          else found.push(pieces);
        }
        return false;
      },
    });

  const words = blanked(page, skipped);
  for (const { 0: all, 1: target = "", index } of words.matchAll(IMPORT)) {
    const start = index + all.length - target.length;
    add(
      [{ style: "import", text: text.slice(start, start + trimTrailing(target, ".:!?。、").length) }],
      index,
      index + all.length,
    );
  }
  const withSpans = blanked(
    page,
    skipped.filter(([, , isSpan]) => !isSpan),
  );
  return [...found.flat(), { style: "prose", text, page, words, withSpans }];
}

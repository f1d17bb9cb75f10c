import type { MarkdownParser } from "@lezer/markdown";
import { lazy } from "../../core/lazy";
import { libraries } from "../../core/libraries";
import { trimTrailing } from "../../core/text/encoding";
import { Traced } from "../../core/text/traced";
import { namesInPiece } from "../kinds";
import { excuseFor, isCalledPath } from "./excuses";
import type { Excuse, Name } from "./name";
import { looksLikeCommand, namesInShell } from "./shell";

type SyntaxNode = ReturnType<MarkdownParser["parse"]>["topNode"];

const SHELL = /^(?:(?:ba|z|fi)?sh|shell(?:-?session|script)?|console|terminal|powershell|pwsh)\b/i;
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

function inSpan(code: Traced): Name[] {
  const [first = "", second] = code.text.split(/\s+/, 2);
  const whole = namesInPiece({ style: "span", text: code }).filter(
    ({ isPlainWord }) => second === undefined || !isPlainWord,
  );
  const isCommand = second !== undefined && (looksLikeCommand(code.text) || /^[\w./-]+$/.test(first));
  return [...whole, ...(isCommand ? namesInShell(code) : [])];
}

function inBlock(text: Traced, node: SyntaxNode): Name[] {
  const info = node.getChild("CodeInfo");
  const language = info ? text.text.slice(info.from, info.to) : "";
  const code = Traced.join(node.getChildren("CodeText").map(({ from, to }) => text.slice(from, to)));
  // In a transcript, the lines without a prompt are output.
  const hasPrompts = /^\$ /m.test(code.text);
  if (SHELL.test(language) && !hasPrompts) return namesInShell(code);
  if (language !== "" && !SHELL.test(language)) return [];
  return [...code.text.matchAll(/^.+/gm)]
    .filter(([line]) => (hasPrompts ? line.startsWith("$ ") : looksLikeCommand(line)))
    .flatMap(({ 0: line, index }) => namesInShell(code.slice(index, index + line.length)));
}

/** The address, and the label too where it only repeats that. */
function inLink(text: Traced, url: SyntaxNode): Name[] {
  const [wrapper = ""] = /^<?(?:mdc:)?/.exec(text.text.slice(url.from, url.to)) ?? [];
  const names = namesInPiece({
    style: "link",
    text: text.slice(url.from + wrapper.length, url.to - Number(wrapper.startsWith("<"))),
  });
  const [open, close] = url.parent?.getChildren("LinkMark") ?? [];
  const label = open && close && text.slice(open.to, close.from);
  return names.flatMap((name) =>
    label?.text.replace(/[:#].*/, "") === name.written.text
      ? [name, { ...name, written: label.slice(0, name.written.text.length) }]
      : [name],
  );
}

/** The names in code spans, links, `@` imports and shell blocks. */
export function namesInMarkdown(text: Traced): Name[] {
  const plain = readable(text.text);
  const found: Name[][] = [];
  const add = (names: readonly Name[], from: number, to: number): void => {
    const excuse = names.length > 0 ? excuseFor(plain, from, to) : undefined;
    // "Add `npm run x`" and "to create one, run `make x`" still need the script.
    const excuseOf = ({ kind, style, excuse: own }: Name): Excuse | undefined =>
      own ?? (excuse === "created" && (kind !== "path" || style === "word") ? undefined : excuse);
    found.push(
      names.map((name) => ({
        ...name,
        excuse: excuseOf(name),
        isPlainWord: name.isPlainWord && !isCalledPath(plain, from, to),
      })),
    );
  };
  let proseStart = 0;
  const addImportsUpTo = (from: number, to: number): void => {
    for (const { 0: all, 1: target = "", index } of plain.slice(proseStart, from).matchAll(IMPORT)) {
      const end = proseStart + index + all.length;
      const names = namesInPiece({
        style: "import",
        text: text.slice(end - target.length, end - target.length + trimTrailing(target, ".:!?。、").length),
      });
      add(names, proseStart + index, end);
    }
    proseStart = Math.max(proseStart, to);
  };

  parser()
    .parse(plain)
    .iterate({
      enter({ name, from, to, node }) {
        if (!/^(?:InlineCode|FencedCode|CodeBlock|URL|Comment|CommentBlock)$/.test(name)) return true;
        addImportsUpTo(from, to);
        if (name === "InlineCode")
          add(inSpan(text.slice(node.firstChild?.to ?? from, node.lastChild?.from ?? to).trim()), from, to);
        else if (name === "URL") add(inLink(text, node), node.parent?.from ?? from, node.parent?.to ?? to);
        else if (!name.startsWith("Comment")) found.push(inBlock(text, node));
        return false;
      },
    });
  addImportsUpTo(plain.length, plain.length);
  return found.flat();
}

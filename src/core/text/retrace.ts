import { Traced } from "./traced";

const ESCAPE = /\\(?:u[0-9a-fA-F]{4}|.)/g;
const SEPARATOR = /(?:\s|\\[nrt])+/g;
const BLOCK_HEADER = /^[|>][-+0-9]*[^\n]*\n\s*/;

/** Traces a scalar that a serialiser wrote as `text` back to `from`, the way it was written before. */
export function retrace(text: string, from: Traced): Traced {
  if (text === from.text) return from;
  return new Traced(text, () => {
    const parts = throughEscapes(text, from) ?? wordByWord(text, from);
    return parts ?? [Traced.derived(text, () => from)];
  });
}

/** `text` is `from` in double quotes. Every escape stands for one character. */
function throughEscapes(text: string, from: Traced): Traced[] | undefined {
  if (!text.startsWith('"') || text.replace(ESCAPE, "_").length !== from.text.length + 2) return undefined;
  const inner = text.slice(1, -1);
  const parts: Traced[] = [];
  let written = 0;
  let read = 0;
  const copyUpTo = (end: number): boolean => {
    const run = from.slice(read, read + end - written);
    parts.push(run);
    read += run.text.length;
    return run.text === inner.slice(written, end);
  };
  for (const escape of inner.matchAll(ESCAPE)) {
    if (!copyUpTo(escape.index)) return undefined;
    const character = from.slice(read, ++read);
    parts.push(Traced.derived(escape[0], () => character));
    written = escape.index + escape[0].length;
  }
  if (!copyUpTo(inner.length)) return undefined;
  const body = Traced.join(parts);
  return [
    Traced.derived('"', () => from.slice(0, 1), "layout"),
    new Traced(body.text, () => body.pieces.map((piece) => ({ ...piece, quoted: true }))),
    Traced.derived('"', () => from.slice(Math.max(0, from.text.length - 1)), "layout"),
  ];
}

/** Quoting and folding change what stands between and around the words, but keep their number and order. */
function wordByWord(text: string, from: Traced): Traced[] | undefined {
  const written = boundaries(text);
  const read = boundaries(from.text);
  if (written.length !== read.length) return undefined;
  return written.slice(1).map((end, index) => {
    const part = text.slice(written[index], end);
    const original = from.slice(read[index] ?? 0, read[index + 1]);
    if (part === original.text) return original;
    const isWord = index % 2 === 1;
    return Traced.derived(part, () => (original.text === "" ? from : original), isWord ? "derived" : "layout");
  });
}

/** Offsets that cut a scalar into its opening, words and separators in turn, and its closing. */
function boundaries(scalar: string): number[] {
  const isQuoted = scalar.length > 1 && /^["']/.test(scalar) && scalar.at(-1) === scalar[0];
  const start = isQuoted ? 1 : (BLOCK_HEADER.exec(scalar)?.[0].length ?? 0);
  const end = Math.max(start, isQuoted ? scalar.length - 1 : scalar.trimEnd().length);
  const cuts = [0, start];
  for (const separator of scalar.slice(start, end).matchAll(SEPARATOR)) {
    cuts.push(start + separator.index, start + separator.index + separator[0].length);
  }
  return [...cuts, end, scalar.length];
}

const ESCAPED: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t", "\n": "" };

/** A string of JSON, TOML or YAML as it is spelled, without its quotes and escapes. Each character keeps its origin. */
export function unescaped(spelled: Traced): Traced {
  const [quote = ""] = /^(?:"""|'''|["'])/.exec(spelled.text) ?? [];
  if (quote === "") return spelled.slice(BLOCK_HEADER.exec(spelled.text)?.[0].length ?? 0);
  const inner = spelled.slice(quote.length, spelled.text.length - quote.length);
  const parts: Traced[] = [];
  let at = 0;
  for (const { 0: escape, index } of quote.startsWith('"') ? inner.text.matchAll(/\\(?:u[0-9a-fA-F]{4}|[^])/g) : []) {
    const meant =
      escape.length > 2
        ? String.fromCharCode(parseInt(escape.slice(2), 16))
        : (ESCAPED[escape.charAt(1)] ?? escape.charAt(1));
    parts.push(
      inner.slice(at, index),
      Traced.derived(meant, () => inner.slice(index, index + escape.length)),
    );
    at = index + escape.length;
  }
  return Traced.join([...parts, inner.slice(at)]);
}

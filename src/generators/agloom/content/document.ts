import { fail } from "../../../core/diagnostic";
import { assign, type DataMap } from "../../../core/formats/data";
import { findFrontmatter } from "../../../core/formats/frontmatter";
import { parseTraced, placeOfFault, SyntaxFault, syntaxRemedy } from "../../../core/formats/parse";
import { followedBy, serialise } from "../../../core/formats/serialise";
import { BOM } from "../../../core/text/encoding";
import type { Place } from "../../../core/text/origin";
import { Traced } from "../../../core/text/traced";

/** A Markdown text, split into its frontmatter's data and its body. */
export interface Document {
  readonly data: DataMap;
  readonly body: Traced;
  readonly opening: Traced;
  readonly closing: Traced;
}

function parseBlock(block: Traced, label: string, at: () => Place): unknown {
  const format = /^(?:ya?ml)?$/i.test(label) ? "frontmatter" : label === "json" ? "json" : undefined;
  if (!format) {
    const fault = /^(?:js|javascript)$/i.test(label) ? "is code, which is never run" : "is in an unknown language";
    const remedy = label.includes("\r")
      ? "Its lines end in CR alone. Save it with LF."
      : "Write YAML below a first line of just ---.";
    return fail("frontmatter", at(), `the frontmatter labelled "${label.slice(0, 40)}" ${fault}`, remedy);
  }
  if (block.text.split("\n").every((line) => /^\s*(?:#|$)/.test(line))) return undefined;
  try {
    return parseTraced(block, format, at);
  } catch (thrown) {
    if (!(thrown instanceof SyntaxFault)) throw thrown;
    const remedy =
      "Correct it. A value that holds `: ` or starts with a symbol needs quotes, and a key may appear once.";
    return fail(
      "frontmatter",
      placeOfFault(block, thrown) ?? at(),
      `invalid frontmatter: ${thrown.message}`,
      syntaxRemedy(block.text, remedy),
    );
  }
}

export function split(text: Traced): Document {
  const layout = findFrontmatter(text.text);
  if (!layout) {
    return {
      data: {},
      body: text.slice(text.text.startsWith(BOM) ? 1 : 0),
      opening: Traced.empty,
      closing: Traced.empty,
    };
  }
  const opening = text.slice(...layout.opening);
  const closing = text.slice(...layout.closing);
  // The line feed before the closing dashes is not part of the block, which a `|+` scalar notices.
  const [start, end] = layout.block;
  const block = text.slice(start, Math.max(start, closing.text === "" ? end : end - 1));
  const parsed = parseBlock(block, layout.label, () => opening.origin);
  // Spread like any JavaScript value: a string or a list gives the keys 0, 1, ...
  return { data: assign({}, Object(parsed ?? {}) as object), body: text.slice(layout.bodyStart), opening, closing };
}

/** A text that remembers the document that it was joined from. */
class JoinedText extends Traced {
  constructor(
    text: Traced,
    readonly document: Document,
  ) {
    super(text.text, () => [text], text.weight);
  }
}

/** The text of a document. Without data that is the body alone, exactly. */
export function join({ data, body, opening, closing }: Document): Traced {
  if (Object.keys(data).length === 0) return body;
  // Agloom's library splits the body once more, so a second block joins the first.
  const inner = split(body);
  const all = assign(inner.data, data);
  const dumped = serialise(all, "frontmatter").trim();
  const ending = inner.body.text === "" ? Traced.derived("\n", () => closing, "layout") : followedBy(inner.body, "\n");
  const text = Traced.join([
    Traced.derived("---\n", () => opening),
    followedBy(dumped, "\n"),
    Traced.derived("---\n", () => (closing.text === "" ? opening : closing)),
    inner.body.text.endsWith("\n") ? inner.body : ending,
  ]);
  return new JoinedText(text, { ...inner, data: all });
}

/** The same as `split`, without parsing where the text was just joined from strings that survive the round trip. */
export function splitAgain(text: Traced): Document {
  const known = text instanceof JoinedText ? text.document : undefined;
  const survives = (value: unknown): boolean => typeof value === "string" && !value.includes("\n");
  return known && Object.values(known.data).every(survives) ? { ...known, data: assign({}, known.data) } : split(text);
}

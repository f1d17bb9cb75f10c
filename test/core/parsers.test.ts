import fc from "fast-check";
import { expect, test } from "vitest";
import { split } from "../../src/generators/agloom/content/document";
import { transformer } from "../../src/generators/agloom/content/transform";
import { dataOf } from "../../src/generators/ailloy/yaml/node";
import { parseJson, printJson } from "../../src/generators/ailloy/write/json";
import { parseYaml } from "../../src/generators/ailloy/yaml/parse";
import { Problem } from "../../src/core/diagnostic";
import { diffSequences } from "../../src/core/text/diff";
import { decodeLossless, encodeLossless } from "../../src/core/text/encoding";
import { SyntaxFault } from "../../src/core/formats/parse";
import { Traced } from "../../src/core/text/traced";
import { matchPlaceholders, placeholderFor, withOwnUnknowns } from "../../src/core/text/placeholders";

const OPTIONS = { seed: 11, numRuns: Number(process.env.FUZZ_RUNS ?? 2000) };
const soup = (...words) => fc.array(fc.constantFrom(...words), { maxLength: 14 }).map((parts) => parts.join(""));
const YAML = [
  "a: ",
  "b: ",
  "word",
  "two words",
  " ",
  "  ",
  "\n",
  "\r\n",
  "- ",
  "? ",
  "[",
  "]",
  "{",
  "}",
  ",",
  "'",
  '"',
  "\\n",
  "|",
  ">-",
  "&x ",
  "*x",
  "<<: ",
  "# c",
  "!!str ",
  "1.0",
  "010",
  "é",
  "\t",
  "---",
];
const traced = (text) => Traced.of({ path: "source", text });
const nowhere = () => undefined;

function orRefused(work) {
  try {
    return work();
  } catch (thrown) {
    if (thrown instanceof Problem || thrown instanceof SyntaxFault) return undefined;
    throw thrown;
  }
}

test("any Markdown source is refused with a place, or its pieces spell the output and verbatim ones the source", () => {
  const body = soup(
    "text\n",
    "<!-- agent:claude -->\n",
    "<!-- /agent:claude -->",
    "<!--agent:x-->\n",
    "\n",
    "---\n",
    "\ufeff",
  );
  const holds = (block, rest) => {
    const source = `---\n${block}\n---\n${rest}`;
    const output = orRefused(() => transformer(traced(source))("claude"));
    if (!output) return;
    expect(output.pieces.map(({ text }) => text).join("")).toBe(output.text);
    for (const { text, origin } of output.pieces.filter(({ form }) => form === "verbatim"))
      expect(source.slice(origin.start, origin.end)).toBe(text);
    expect(split(traced(source)).body.text.length).toBeLessThan(source.length);
  };
  fc.assert(fc.property(soup(...YAML), body, holds), OPTIONS);
});

test("Ailloy's YAML reader gives data or a fault for any text", () => {
  const isAnswered = (text) => orRefused(() => dataOf(parseYaml(traced(text), nowhere)) !== undefined) ?? true;
  fc.assert(fc.property(soup(...YAML), isAnswered), { ...OPTIONS, examples: [["? - "]] });
});

test("Ailloy's JSON is laid out like JSON.stringify", () => {
  const holds = (value) =>
    printJson(parseJson(traced(JSON.stringify(value)), nowhere)).text === `${JSON.stringify(value, null, 2)}\n`;
  fc.assert(fc.property(fc.jsonValue({ maxDepth: 4 }), holds), OPTIONS);
});

test("any bytes survive decoding and encoding", () => {
  fc.assert(
    fc.property(fc.uint8Array(), (bytes) => encodeLossless(decodeLossless(Buffer.from(bytes))).equals(bytes)),
    OPTIONS,
  );
});

test("a diff turns one sequence into the other", () => {
  const lines = fc.array(fc.constantFrom("a", "b", "c", "d"));
  const applied = (a, b) =>
    diffSequences(a, b).reduceRight(
      (all, edit) => all.toSpliced(edit.aStart, edit.aEnd - edit.aStart, ...b.slice(edit.bStart, edit.bEnd)),
      a,
    );
  fc.assert(
    fc.property(lines, lines, (a, b) => applied(a, b).join() === b.join()),
    OPTIONS,
  );
});

test("unknowns match exactly what a regular expression would", () =>
  withOwnUnknowns(() => {
    const placeholder = placeholderFor({ kind: "environment", reference: "${env:X}", names: ["X"] });
    const agrees = (pattern, text) =>
      (matchPlaceholders(pattern.replaceAll("*", placeholder), text) !== undefined) ===
      new RegExp(`^${pattern.replace(/\*+/g, ".*")}$`).test(text);
    fc.assert(fc.property(soup("a", "b", "*"), soup("a", "b"), agrees), OPTIONS);
  }));

import fc from "fast-check";
import { expect, test } from "vitest";
import { dataOf } from "../../../src/generators/ailloy/yaml/node";
import { evaluate } from "../../../src/generators/ailloy/template/evaluator";
import { BUILTINS } from "../../../src/generators/ailloy/template/functions";
import { parseTemplate } from "../../../src/generators/ailloy/template/parser";
import { TemplateError } from "../../../src/generators/ailloy/template/syntax";
import { parseYaml } from "../../../src/generators/ailloy/yaml/parse";
import { Traced } from "../../../src/core/text/traced";

const DATA = dataOf(
  parseYaml(
    Traced.plain("s: héllo\nn: 7\nneg: -2\nf: 2.5\nl: [a, 1, null]\nm: { b: 1, a: x }\nnothing: ~\ngröße: 3"),
    () => undefined,
  ),
);
const OPTIONS = { functions: [...Object.keys(BUILTINS), "and", "or"], onDepth() {}, onToken() {} };

function render(text) {
  let steps = 0;
  const spend = (amount, span) => {
    if ((steps += amount) > 10_000) throw new TemplateError("too long", span);
  };
  const meter = { spend, size() {}, deeper: (span, work) => (spend(50, span), work()) };
  return evaluate(Traced.plain(text), parseTemplate(text, OPTIONS), DATA, { functions: BUILTINS, meter }).text;
}

test.each([
  ["a \n{{- 1 -}}\t b {{-3}} {{- /* c */ -}} d", "a1b -3d"],
  [
    "{{0x1F}} {{0o7}} {{010}} {{0b11}} {{1_000}} {{1e3}} {{.5}} {{'a'}} {{'\\n'}} {{0x1p-2}} {{2i}} {{1e6}}",
    "31 7 8 3 1000 1000 0.5 97 10 0.25 (0+2i) 1e+06",
  ],
  ['{{"\\x41\\u00e9\\303\\251"}} {{`a\\b`}} {{.größe}}', "Aéé a\\b 3"],
  ["{{if .gone}}a{{else if .n}}b{{else}}c{{end}}{{with .gone}}a{{else with .s}}{{.}}{{end}}", "bhéllo"],
  [
    "{{range $k, $v := .m}}{{$k}}={{$v}} {{end}}{{range 3}}{{.}}{{end}}{{range .gone}}a{{else}}none{{end}}",
    "a=x b=1 012none",
  ],
  [
    "{{$x := 1}}{{range .l}}{{$x = .}}{{$y := 2}}{{end}}{{$x}}{{if true}}{{$x := 5}}{{end}}{{$x}}",
    "<no value><no value>",
  ],
  [
    '{{define "t"}}<{{.a}}{{$.b}}>{{end}}{{template "t" .m}}{{template "t"}}{{block "b" .n}}{{.}}{{end}}',
    "<x1><<no value><no value>>7",
  ],
  [
    "{{(.gone).x.y}} {{$v := .gone}}{{$v.x}} {{print .gone}} {{html .gone}} {{eq .gone 1}} {{eq .gone nil}}",
    "<no value> <no value> <nil> &lt;no value&gt; false true",
  ],
  [
    '{{and 1 0 (len 1)}} {{or 0 "x" (len 1)}} {{0 | or 0}} {{eq .n 1 7}} {{lt .neg .n}} {{le "é" "z"}}',
    "0 x 0 true true false",
  ],
  [
    '{{len .s}} {{index .s 1}} {{slice .s 1 3}} {{index .m "a"}} {{slice .l 1}} {{.m}}',
    "6 195 é x [1 <nil>] map[a:x b:1]",
  ],
  ['{{js "a\'<=\\n"}} {{urlquery "a b/é~"}} {{print 1 2 "a" 3}}', "a\\'\\u003C\\u003D\\u000A a+b%2F%C3%A9~ 1 2a3"],
  [
    '{{printf "%5s|%-5s|%.2s|%05d|%+d|%x|%#X|%o|%b|%c|%q|%U" "é" "a" .s .neg 1 "hi" 255 8 5 233 97 97}}',
    "    é|a    |hé|-0002|+1|6869|0XFF|10|101|é|'a'|U+0061",
  ],
  [
    '{{printf "%.0f %.0f %.2f %.1f %e %g %.3g %8.2f %G %x" 0.5 .f 2.675 0.25 1234.5678 100000.0 1234.0 .f 1e-7 1.0}}',
    "0 2 2.67 0.2 1.234568e+03 100000 1.23e+03     2.50 1E-07 0x1p+00",
  ],
  ['{{printf "%T %T %T %T %T %T" .n .neg 1 .f .l .gone}}', "uint64 int64 int float64 []interface {} <nil>"],
  [
    '{{printf "%s|%q|%s" .n .l .gone}} {{printf "%s"}} {{printf "" "x"}}',
    "%!s(uint64=7)|[\"a\" '\\x01' <nil>]|%!s(<nil>) %!s(MISSING) %!(EXTRA string=x)",
  ],
  [
    '{{printf "%[2]s %[1]s %s|%*d|%[9]d|%#v|%" "a" "b" 3 1 .m}}',
    'b a b|  1|%!d(BADINDEX)|map[string]interface {}{"a":"x", "b":0x1}|%!(NOVERB)',
  ],
])("%s", (template, expected) => {
  expect(render(template)).toBe(expected);
});

test.each([
  ["{{if .gone.x}}{{end}}", 'field "x"', 5],
  ["{{range .l}}{{.x}}{{end}}", "of type string", 14],
  ["{{eq .n .f}}", "incompatible types", 2],
  ["{{len .gone}}", "error calling len", 2],
  ["{{index .l 3}}", "out of range", 2],
  ["{{range .s}}{{end}}", "can't iterate", 0],
  ["ab{{if 1}}", "never closed", 2],
  ["{{end}}", "unexpected {{end}}", 2],
  ["{{if 1}}{{$x := 1}}{{end}}{{$x}}", "undefined variable", 28],
  ["{{.a-b}}", "bad character", 4],
  ["{{.s 1}}", "non-function", 2],
  ['{{template "t"}}', "not defined", 0],
  ["{{/* a */ }}", "comment ends", 7],
])("%s fails with %s", (template, message, start) => {
  expect(() => render(template)).toThrow(
    expect.objectContaining({ message: expect.stringContaining(message), span: expect.objectContaining({ start }) }),
  );
});

test("any input gives a result or an error that has a place in it", () => {
  const words =
    '{{ }} {{- -}} /* */ if else end range with define template block . .l .m.a $ $x := = , | ( ) " "t" `r` \'a\' \' \\ 1 -1 1.5e 0x 1i nil len printf "%v%*d" index and eq é \n'.split(
      " ",
    );
  const soup = fc
    .array(fc.oneof(fc.constantFrom(...words), fc.constant(" "), fc.string({ maxLength: 2, unit: "binary" })), {
      maxLength: 8,
    })
    .map((parts) => parts.join(""));
  const input = fc
    .array(
      fc.oneof(
        soup,
        soup.map((inside) => `{{${inside}}}`),
      ),
      { maxLength: 5 },
    )
    .map((parts) => parts.join(""));
  const isAnswered = (text) => {
    try {
      return typeof render(text) === "string";
    } catch (thrown) {
      return thrown instanceof TemplateError && thrown.span.start >= 0 && thrown.span.start <= text.length;
    }
  };
  fc.assert(fc.property(input, isAnswered), { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 5000) });
});

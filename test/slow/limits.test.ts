import { expect, test } from "vitest";
import { config, Sandbox } from "../support/sandbox";

const SMALL_HEAP = { NODE_OPTIONS: "--max-old-space-size=512" };
const mold = (files) => ({ "agloom-drift.yml": "molds: [{ source: ./mold }]", "mold/mold.yaml": "name: m", ...files });
const bomb = (levels) =>
  [
    "a0: &a0 [x, x]",
    ...Array.from({ length: levels }, (_, at) => `a${at + 1}: &a${at + 1} [*a${at}, *a${at}, *a${at}]`),
  ].join("\n");
const wideBomb = `s: &s ${"x".repeat(100_000)}\na: &a [${"*s, ".repeat(100)}]\nb: [${"*a, ".repeat(100)}]`;
const deep = (levels) => `${"[".repeat(levels)}${"]".repeat(levels)}`;
const numbered = (count, word) => Array.from({ length: count }, (_, at) => `${word} ${at}\n`).join("");

test.each([
  ["text size", "AGLOOM.md", () => ({ ...config(), "AGLOOM.md": "x".repeat(17 * 1024 ** 2) })],
  [
    "output size",
    "AGLOOM.md",
    () => ({ ...config("claude", `variables: { v: ${"x".repeat(1e6)} }`), "AGLOOM.md": "${values:v}".repeat(1000) }),
  ],
  ["alias expansion", ".agloom/agents/a.md", () => ({ ...config(), ".agloom/agents/a.md": `---\n${bomb(30)}\n---\n` })],
  [
    "alias expansion",
    ".agloom/agents/b.md",
    () => ({ ...config("codex"), ".agloom/agents/b.md": `---\n${wideBomb}\n---\n` }),
  ],
  [
    "alias expansion",
    "mold/ores/o/flux.yaml",
    () => mold({ "mold/ores/o/ore.yaml": "name: o", "mold/ores/o/flux.yaml": bomb(30) }),
  ],
  ["alias expansion", "mold/flux.yaml", () => mold({ "mold/flux.yaml": `l: [${"1,".repeat(1e6)}]` })],
  ["nesting", ".agloom/mcp.json", () => ({ ...config(), ".agloom/mcp.json": deep(50_000) })],
  ["nesting", ".agloom/mcp.yml", () => ({ ...config(), ".agloom/mcp.yml": "&a [*a]" })],
  ["nesting", "mold/flux.yaml", () => mold({ "mold/flux.yaml": `a: ${deep(5000)}` })],
  ["nesting", ".ailloy/installed.yaml", () => ({ ".ailloy/installed.yaml": "- ".repeat(50_000) })],
  ["nesting", "mold/a.md", () => mold({ "mold/a.md": "{{if 1}}".repeat(10_000) })],
  ["template steps", "mold/a.md", () => mold({ "mold/a.md": "{{range 100000}}{{range 100000}}{{end}}{{end}}" })],
  ["template steps", "mold/b.md", () => mold({ "mold/b.md": `{{print ${"1 ".repeat(3e6)}}}` })],
  ["template depth", "mold/a.md", () => mold({ "mold/a.md": '{{define "t"}}{{template "t"}}{{end}}{{template "t"}}' })],
  ["output size", "mold/a.md", () => mold({ "mold/a.md": `{{range 1000}}${"x".repeat(100_000)}{{end}}` })],
  ["template steps", "mold/c.md", () => mold({ "mold/c.md": '{{$s := "xx"}}{{range 60}}{{$s = print $s $s}}{{end}}' })],
  [
    "drift size",
    "a3.md",
    () =>
      mold(
        Object.fromEntries(
          [0, 1, 2, 3, 4, 5].map((at) => [`mold/a${at}.md`, '{{range 30}}{{printf "%1000000s" "x"}}{{end}}']),
        ),
      ),
  ],
])("past the %s limit in %s, the answer is exit 2 with both named", async (limit, path, files) => {
  const { code, diagnostics } = await new Sandbox(files()).bundled().check(SMALL_HEAP);
  expect([code, diagnostics]).toMatchObject([2, [{ rule: "limit", path, message: expect.stringContaining(limit) }]]);
});

test.each([
  [
    "one very long line",
    () => ({
      ...config("claude, codex"),
      ".agloom/agents/a.md": `${"${env:".repeat(500_000)}\n`,
      ".claude/agents/a.md": `${" ".repeat(3e6)}x`,
    }),
  ],
  [
    "many unknowns on a line",
    () => ({ ...config(), "AGLOOM.md": `${"${env:A} ".repeat(100_000)}z`, "CLAUDE.md": `${"v ".repeat(100_000)}y` }),
  ],
  [
    "a file rewritten whole",
    () => ({ ...config(), "AGLOOM.md": numbered(200_000, "new"), "CLAUDE.md": numbered(200_000, "old") }),
  ],
  [
    "a file turned upside down",
    () => ({
      ...config(),
      "AGLOOM.md": numbered(100_000, "x"),
      "CLAUDE.md": numbered(100_000, "x").split("\n").reverse().join("\n"),
    }),
  ],
  ["a long loop", () => mold({ "mold/a.md": "{{range 200000}}{{.}}\n{{end}}", "a.md": "y" })],
])("below the limits, %s gets a verdict", async (_, files) => {
  expect(await new Sandbox(files()).bundled().cli("check", "--references", "off", SMALL_HEAP)).toMatchObject({
    code: 1,
    stderr: "",
  });
});

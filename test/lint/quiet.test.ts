import { expect, test } from "vitest";
import { Sandbox } from "../support/sandbox";

const md = (fields) => `---\n${fields}\n---\nBody.\n`;
const json = JSON.stringify;
const LOCAL = json({ mcpServers: { a: { type: "local", command: "x" } } });

async function linted(files) {
  const { stdout } = await new Sandbox(files).cli("lint", "--format", "json");
  return JSON.parse(stdout).diagnostics;
}
const rules = async (files) => (await linted(files)).map(({ severity, rule }) => `${severity} ${rule}`);

test.each([
  [
    "a plugin in .claude/skills",
    { ".claude/skills/kit/skills/s/SKILL.md": md("name: s\ndescription: d") },
    { ".claude/skills/kit/.claude-plugin/plugin.json": json({ name: "kit" }) },
    "error skill-layout",
  ],
  ["Copilot's .mcp.json", { ".mcp.json": LOCAL }, { ".github/copilot-instructions.md": "Hi.\n" }, "error mcp-shape"],
  [
    "an OpenCode server that is switched off",
    { "opencode.json": json({ mcp: { a: { command: "x" } } }) },
    { "opencode.json": json({ mcp: { a: { command: "x", enabled: false } } }) },
    "error opencode-mcp",
  ],
  [
    "a long description that only Claude Code reads",
    { ".agents/skills/s/SKILL.md": md(`name: s\ndescription: ${"a".repeat(1200)}`) },
    { ".agents": null, ".claude/skills/s/SKILL.md": md(`name: s\ndescription: ${"a".repeat(1200)}`) },
    expect.stringMatching(/spec-length|codex-skill/),
  ],
])("%s is no finding", async (_, files, difference, otherwise) => {
  expect(await rules(files)).toContainEqual(otherwise);
  expect(await rules({ ...files, ...difference })).toEqual([]);
});

test("with Claude Code in use too, Copilot's form of .mcp.json is an error", async () => {
  expect(await rules({ ".mcp.json": LOCAL, ".github/copilot-instructions.md": "", "CLAUDE.md": "" })).toEqual([
    "error mcp-shape",
  ]);
});

test.each([
  ["skills-lock.json", json({ skills: { s: { sourceType: "github" }, t: {}, own: { sourceType: "local" } } })],
  ["apm.lock.yaml", "dependencies:\n  - deployed_files: [.claude/skills/s, .claude/skills/t/]\n"],
])("a skill that %s installed gets only errors", async (name, lock) => {
  const found = await linted({
    [name]: lock,
    ".claude/skills/s/SKILL.md": md("name: other\ndescription: d"),
    ".claude/skills/t/SKILL.md": md("name: t\n  description: [\n- d"),
    ".claude/skills/own/SKILL.md": md("name: other\ndescription: d"),
  });
  expect(found.map(({ path, rule }) => `${path.split("/")[2]} ${rule}`)).toEqual([
    "own spec-name-folder",
    "t fm-invalid",
  ]);
});

test("several unknown keys make one sentence", async () => {
  const found = await linted({
    ".claude/agents/a.md": md("name: a\ndescription: d\nfoo: 1\nqux: 2\nzip: 3"),
    ".gemini/agents/a.md": md("name: a\ndescription: d\nfoo: 1\nqux: 2"),
  });
  expect(found.map(({ message }) => message.split(". ")[0])).toEqual([
    'the keys "foo", "qux" and "zip" are unknown, so Claude Code will ignore each',
    expect.stringMatching(/^"foo" and "qux" are no keys of a Gemini CLI agent, so /),
  ]);
});

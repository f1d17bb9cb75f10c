import { expect, test } from "vitest";
import { config, manifest, synced } from "../support/sandbox";

const AGENT = ".agloom/agents/a.md";
const FILES = {
  ...config(
    "claude, codex, gemini, opencode",
    "plugins: [.kit]\nvariables:\n  team:\n    description: Who\n    default: payments\n",
  ),
  [AGENT]: [
    ...["---", "name: a", "model: sonnet", "override:", "  claude:", "    model: opus", "---"],
    ...[
      "<!-- agent:gemini -->",
      "Gemini only.",
      "<!-- /agent:gemini -->",
      "Same line.",
      'Say "hello".',
      "Same line.",
      "Ask ${values:team} now.",
      "",
    ],
  ].join("\n"),
  ".agloom/mcp.yml": "mcpServers:\n  docs:\n    command: npx\n    args:\n      - first\n      - second\n",
  ".agloom/permissions.yml": 'shell:\n  - "ls *": allow\n  - "rm *": deny\n',
  ".agloom/overlays/claude/.claude/settings.patch.json":
    '{\n  "permissions": { "allow": { "$append": [\n    "WebSearch",\n    "WebFetch"\n  ] } }\n}\n',
  ".kit/plugin.yml": manifest("kit"),
  ".kit/docs/guide.md": "Title\nPlugin text\n",
};

test.each([
  ["a line below a removed section", AGENT, "hello", 12, 4],
  ["a line inside a section", AGENT, "Gemini only", 9, 1],
  ["a value inside override", AGENT, "opus", 6, 1],
  ["a value that one override hides", AGENT, "sonnet", 3, 3],
  ["a variable's default", ".agloom/config.yml", "payments", 6, 4],
  ["one MCP argument", ".agloom/mcp.yml", "second", 6, 4],
  ["one permission rule", ".agloom/permissions.yml", "rm", 3, 4],
  ["one patch item", ".agloom/overlays/claude/.claude/settings.patch.json", "WebFetch", 4, 1],
  ["a plugin's file", ".kit/docs/guide.md", "Plugin text", 2, 4],
])("%s, changed in the source or by hand", async (_, source, word, line, copies) => {
  const project = await synced(FILES);
  const { files } = await project.edit(source, word, `${word}2`).check();
  expect(files.map(({ cause, sources }) => [cause, sources])).toEqual(
    Array(copies).fill(["source", [{ path: source, line, endLine: line }]]),
  );

  project.git("checkout", ".");
  for (const { path } of files) project.edit(path, new RegExp(`\\b${word}`), `${word.slice(0, 1)}x${word.slice(1)}`);
  const edited = await project.check();
  expect(edited.files.map(({ cause, sources }) => [cause, sources[0]])).toEqual(
    Array(copies).fill(["hand-edit", { path: source, line, endLine: line }]),
  );
});

test("a changed tag is the line at fault for the lines that it moves", async () => {
  const project = await synced(FILES);
  project.edit(AGENT, "<!-- agent:gemini", "<!-- agent:claude").edit(AGENT, "/agent:gemini", "/agent:claude");
  expect((await project.check()).brief).toEqual(
    [".claude", ".gemini"].map((folder) => `${folder}/agents/a.md changed source ${AGENT}:8 ${AGENT}:10`),
  );
});

test("explain gives the source line first, then the steps and variables", async () => {
  const project = await synced(FILES);
  expect((await project.cli("explain", ".claude/agents/a.md:8")).stdout).toBe(
    `${AGENT}:14\n  step: overrides and agent sections applied for claude; references replaced\n  variable \${values:team}: .agloom/config.yml:6\n`,
  );
  const first = async (place) => (await project.cli("explain", place)).stdout.split("\n")[0];
  expect(
    await Promise.all(
      [".claude/agents/a.md:3", ".claude/agents/a.md:7", ".mcp.json:8", ".codex/rules/agloom.rules:8"].map(first),
    ),
  ).toEqual([`${AGENT}:6`, `${AGENT}:13`, ".agloom/mcp.yml:6", ".agloom/permissions.yml:3"]);
  for (const place of [".mcp.json:99", "README.md:1", ".mcp.json"])
    expect((await project.cli("explain", place)).code).toBe(2);
});

import { describe, expect, test } from "vitest";
import { config, isWindows, manifest, Sandbox, synced } from "../support/sandbox";
import { reviewedPullRequest } from "../support/situations";
import { AGENT, LEDGER, MCP, server } from "../support/team";

const HOOK = ".agloom/overlays/claude/hooks/start.sh";

describe("a change that leaves an overlay's output behind", () => {
  const start = () => reviewedPullRequest({ ...LEDGER, [HOOK]: "echo\n" });

  test.each([
    ["with a review", {}, {}],
    ["with comment: false", { comment: false }, {}],
    ["with a token that may do nothing", {}, { "pull-requests": "none" }],
  ])("fails %s", async (_, inputs, permissions) => {
    const { project, github, push } = await start();
    Object.assign(github.permissions, permissions);
    project.git("mv", HOOK, "start.sh");
    expect(await push({ inputs })).toMatchObject({ code: 1, outputs: { files: '["hooks/start.sh"]' } });
  });

  test.each([
    ["push", (base) => ({ before: base })],
    ["merge_group", (base) => ({ merge_group: { base_sha: base } })],
  ])("fails on %s", async (event, payloadFor) => {
    const { project, github } = await start();
    const base = project.resolve("HEAD");
    project.write({ [HOOK]: null }).commit();
    project.commit();
    project.git("push", "origin", "topic");
    expect((await github.run({ ref: "refs/heads/topic", event, payload: payloadFor(base) })).outputs.files).toBe(
      '["hooks/start.sh"]',
    );
  });
});

test("a revision that is needed and no longer renders gives a warning with its reason", async () => {
  const project = new Sandbox({ ...config("claude", "plugins: [../plugin]\n"), "AGLOOM.md": "x\n" }).init();
  const plugin = project.sibling("plugin", { "plugin.yml": manifest("p"), "mcp.yml": `mcpServers:\n${server("old")}` });
  await project.fix();
  project.commit();
  project.write(config()).commit();
  expect((await project.check()).brief).toEqual([expect.stringContaining(".mcp.json orphan")]);
  plugin.write({ "plugin.yml": null });
  expect((await project.check()).diagnostics).toMatchObject([
    { rule: "not-checked", message: expect.stringContaining("plugin.yml") },
  ]);
});

const skill = "---\nname: s\ndescription: S\n---\n";
test.skipIf(isWindows).each([
  [".agloom/skills/s", { "real/SKILL.md": skill, ".agloom/skills/s": { link: "../../real" } }, "link"],
  [".agloom/commands/a/c.md", { ".agloom/commands/a/c.md": { link: "../../../AGLOOM.md" } }, "link"],
  [".agloom/skills/group/s/SKILL.md", { ".agloom/skills/group/s/SKILL.md": skill }, "group folder"],
  [".agloom/skills/s", { ".agloom/skills/s/notes.md": skill }, "no SKILL.md"],
  [".agloom/skills/s.md", { ".agloom/skills/s.md": skill }, "is a folder"],
  [".agloom/agent", { ".agloom/agent/a.md": skill }, '"agents"'],
  [".agloom/commands/c.MD", { ".agloom/commands/c.MD": "x" }, "lower-case"],
  [`${AGENT}:3`, { [AGENT]: "---\noverride:\n  gemni: { model: x }\n---\n" }, '"gemini"'],
  [`${AGENT}:2`, { [AGENT]: "---\noverrides:\n  gemini: { model: x }\n---\n" }, '"override"'],
  [`${AGENT}:2`, { [AGENT]: "a\n<!-- agent:cluade -->\nb\n<!-- /agent:cluade -->\n" }, '"claude"'],
  [".agloom/config.yml:2", config("claude, gemini", "plugin: [./p]\n"), '"plugins"'],
  [
    ".agloom/config.yml:3",
    config("claude, gemini", "variables:\n  a: { default: x, sensitve: true }\n"),
    '"sensitive"',
  ],
  [`${MCP}:4`, { [MCP]: `mcpServers:\n${server("a")}    arg: [x]\n` }, '"args"'],
  ["agloom-drift.yml:1", { "agloom-drift.yml": "ignore: [GEMNI.md]\n" }, '"GEMINI.md"'],
  ["agloom-drift.yml:1", { "agloom-drift.yml": "ignore: [.gemini/agents]\n" }, '".gemini/agents/**"'],
])("what is passed over at %s gets a warning", async (place, files, words) => {
  // The first output of each source is git-ignored, and the warning must not go with it.
  const { diagnostics } = await new Sandbox({ ...LEDGER, ".gitignore": ".claude/\n", ...files }).init().check();
  expect(
    diagnostics.map(({ path, line, severity, message }) => [line ? `${path}:${line}` : path, severity, message]),
  ).toEqual([[place, "warning", expect.stringContaining(words)]]);
});

test.each([
  ['{\n  "mcpServers": {},\n}', 2, "a trailing comma"],
  ['{\n  "mcpServers": { "a": { "command": "a", "args": ["x",\n] } } }', 2, "a trailing comma"],
  ['{\n\n  // Ours\n  "mcpServers": {} }', 3, "a comment"],
  ['{ "mcpServers": {} /* none */ }', 1, "a comment"],
])("the JSON error for %j names its cause", async (text, line, cause) => {
  const { diagnostics } = await new Sandbox({ ...config(), ".agloom/mcp.json": text }).check();
  expect(diagnostics).toMatchObject([{ line, message: expect.stringContaining(cause) }]);
});

test("a values file with CR line ends reads like any other", async () => {
  const project = new Sandbox({
    "agloom-drift.yml": "molds: [{ source: ./mold, values: [team.yaml] }]\n",
    "mold/mold.yaml": "apiVersion: v1\nkind: mold\nname: m\nversion: 1.0.0\n",
    "mold/flux.yaml": "output:\n  commands: .claude/commands\n",
    "mold/commands/c.md": "{{ .a }} {{ .b.c }}\n",
    "team.yaml": "# Ours\ra: one\rb:\r  c: two\r",
  });
  expect((await project.render()).files).toEqual({ ".claude/commands/c.md": "one two\n" });
});

test.each([
  ["drift", 1, 1],
  ["new-drift", 0, 1],
  ["never", 0, 0],
])("--fail-on %s gives %i for inherited drift and %i for new drift", async (level, inherited, fresh) => {
  const project = (await synced(LEDGER)).edit("AGLOOM.md", "tabs", "dots");
  project.commit();
  const code = async () => (await project.check("--base", "HEAD", "--fail-on", level)).code;
  expect([await code(), await (project.edit(AGENT, "Open", "Get"), code())]).toEqual([inherited, fresh]);
  expect(await (project.write({ [MCP]: "[" }), code())).toBe(2);
});

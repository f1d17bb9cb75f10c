import { expect, test } from "vitest";
import { config, fixture, Sandbox } from "../../support/sandbox";

test("the demo fixture is in sync", async () => {
  expect(await fixture("demo").check()).toMatchObject({ code: 0, checked: 33, files: [], diagnostics: [] });
});

test("an agent gets each tool's override, sections and format", async () => {
  const agent =
    "---\nname: a # c\ntools: Read, Grep\noverride:\n  codex: { model: o3 }\n---\nFor ${values:team}.\n<!-- agent:claude -->\nOnly Claude.\n<!-- /agent:claude -->\n";
  const { files } = await new Sandbox({
    ...config("claude, codex", "variables: { team: pay }"),
    ".agloom/agents/a.md": agent,
  }).render();
  expect(files).toEqual({
    ".claude/agents/a.md": "---\nname: a\ntools: 'Read, Grep'\n---\nFor pay.\nOnly Claude.\n",
    ".codex/agents/a.toml": 'name = "a"\ntools = "Read, Grep"\nmodel = "o3"\ndeveloper_instructions = "For pay."\n',
  });
});

test.each([
  ["a second block joins the first", "---\na: 1\n---\n---\nb: 2\na: 0\n---\nx", "---\nb: 2\na: 1\n---\nx\n"],
  ["a list spreads into numbered keys", "---\n- x\n---\ny\n", "---\n'0': x\n---\ny\n"],
  ["a JSON block becomes YAML", '---json\n{"a": [1]}\n---\n', "---\na:\n  - 1\n---\n\n"],
  ["an unclosed block takes the whole file", "---\na: 1\n", "---\na: 1\n---\n\n"],
  ["extra dashes are body", "---\na: 1\n-----\nx\n", "---\na: 1\n---\n--\nx\n"],
  ["four dashes open nothing", "----\na: 1\n", "----\na: 1\n"],
  ["an alias stays shared", "---\na: &x [1]\nb: *x\n---\nx\n", "---\na: &ref_0\n  - 1\nb: *ref_0\n---\nx\n"],
  ["a last tag takes the line feed before it", "a\n<!--agent:gemini-->\nb\n<!--/agent:gemini-->", "a"],
  ["an escape leaves the reference", "\\${env:X} \\\\${env:X} ${env:} ${HOME}", "${env:X} \\${env:X} ${env:} ${HOME}"],
  [
    "__proto__ is a plain key",
    "---\n__proto__: { a: 1 }\nconstructor: 2\n---\nx\n",
    "---\n__proto__:\n  a: 1\nconstructor: 2\n---\nx\n",
  ],
])("%s", async (_, source, output) => {
  expect((await new Sandbox({ ...config(), "AGLOOM.md": source }).render()).files).toEqual({ "CLAUDE.md": output });
});

test("the environment beats .env, and fills a default", async () => {
  const files = {
    ...config("claude", 'variables: { url: "https://${env:STAGE}/${env:V}" }'),
    ".env": "STAGE=dev\nV=2",
    "AGLOOM.md": "${values:url}",
  };
  expect((await new Sandbox(files).render({ STAGE: "ci" })).files).toEqual({ "CLAUDE.md": "https://ci/2" });
});

test("adapters passed as flags come from agloom-drift.yml", async () => {
  const { files } = await new Sandbox({ "agloom-drift.yml": "adapters: all", "AGLOOM.md": "x" }).render();
  expect(Object.keys(files)).toEqual(["AGENTS.md", "CLAUDE.md", "GEMINI.md"]);
});

test("a bad reference shows its line, a frame and the nearest name", async () => {
  const project = new Sandbox({
    ...config("claude, gemini", "variables: { team: x }"),
    ".agloom/agents/r.md": "---\nname: r\n---\nAsk the ${values:taem} team.\n",
  });
  expect(await project.cli("check")).toMatchObject({
    code: 2,
    stdout: "",
    stderr: [
      ".agloom/agents/r.md:4: error: unknown variable ${values:taem}",
      "  4 | Ask the ${values:taem} team.",
      "    |         ^^^^^^^^^^^^^^",
      '  Did you mean "team"? Variables are declared in .agloom/config.yml.\n\n',
    ].join("\n"),
  });
});

test("one run finds every error, and neither fix nor render writes anything", async () => {
  const project = new Sandbox({
    ...config("claude, cursor", "variables:\n  port: 80"),
    "AGLOOM.md": "fine\n",
    ".agloom/agents/a.md": "---\nname: a\ndescription: b: c\n---\n",
    ".agloom/agents/b.md": "---js\n{}\n---\n",
    ".agloom/agents/c.md": "---\nname: c\nmodel: ${values:constructor}\n---\n",
    ".agloom/commands/c.md": "x\n<!-- agent:claude -->\n",
    ".agloom/mcp.yml": "mcpServers:\n  db:\n    command: db\n    env:\n      PORT: 5432\n",
    ".agloom/permissions.yml": "shell:\n  - ls: maybe\n",
  });
  const before = project.snapshot();
  const { code, diagnostics } = await project.check();
  expect([code, diagnostics.map(({ path, line }) => `${path.slice(8)}:${line}`).sort()]).toEqual([
    2,
    [
      "agents/a.md:3",
      "agents/b.md:1",
      "agents/c.md:3",
      "commands/c.md:2",
      "config.yml:1",
      "config.yml:3",
      "mcp.yml:5",
      "permissions.yml:2",
    ],
  ]);
  expect(await project.render()).toMatchObject({ code: 2, files: {} });
  expect([(await project.cli("fix")).code, project.snapshot()]).toEqual([2, before]);
});

test("files that Agloom passes over in silence get a warning", async () => {
  const names = ["mcp.yaml", "config.yaml", "skills/s/skill.md", "agents/team/a.md", "overlays/cladue/x.json"].map(
    (name) => `.agloom/${name}`,
  );
  const project = new Sandbox({
    ...config(),
    ...Object.fromEntries([...names, "api/agloom.md"].map((name) => [name, "x"])),
  });
  const { diagnostics } = await project.check();
  expect(
    diagnostics
      .filter(({ rule }) => rule === "near-miss")
      .map(({ path }) => path)
      .sort(),
  ).toEqual([...names, "api/agloom.md"].map((name) => name.replace("/x.json", "")).sort());
});

test.each([
  ["^0.6.0", true],
  ["1.x", true],
  ["^0.5.1", false],
  [">=0.4", false],
  ["latest", false],
])("agloom %s in package.json warns: %s", async (range, warns) => {
  const project = new Sandbox({ ...config(), "package.json": JSON.stringify({ devDependencies: { agloom: range } }) });
  expect((await project.check()).rules.includes("agloom-version")).toBe(warns);
});

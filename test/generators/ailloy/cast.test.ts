import { expect, test } from "vitest";
import { config, fixture, Sandbox, synced } from "../../support/sandbox";

const mold = (files, options = "", manifest = "") => ({
  "agloom-drift.yml": `molds:\n  - source: ./mold\n${options}`,
  "mold/mold.yaml": `name: demo\n${manifest}`,
  ...Object.fromEntries(Object.entries(files).map(([path, text]) => [`mold/${path}`, text])),
});
const APPEND = "output:\n  part.md: { dest: AGENTS.md, strategy: append }\n";

async function committedFixture() {
  const project = fixture("mold");
  project.commit();
  return project;
}

test("the mold fixture is in sync", async () => {
  expect(await fixture("mold").check()).toMatchObject({ code: 0, checked: 3, files: [], diagnostics: [] });
});

test.each([
  ["cli", "default <no value> set 8 false!"],
  ["docs", "3 kept set 8 false!"],
])("flux precedence under %s", async (dialect, expected) => {
  const files = mold(
    {
      "flux.yaml": "n: 3\np: { a: kept, b: x }\noctal: 010",
      "a.md": "{{n}} {{p.a}} {{p.b}} {{octal}} {{off}}{{if .off}}!{{end}}",
    },
    `    values: [v.yaml]\n    set: [p.b=set, off=false]\ndialect: ${dialect}`,
    "flux: [{ name: n, default: default }]",
  );
  expect((await new Sandbox({ ...files, "v.yaml": "p: { b: file }" }).render()).files).toEqual({ "a.md": expected });
});

test.each([
  ["cli", []],
  ["docs", [".github/notes.md"]],
])("without with-workflows, %s casts %j", async (dialect, paths) => {
  const files = mold(
    { "flux.yaml": "output: { gh: .github }", "gh/notes.md": "x", "gh/workflows/ci.yml": "x" },
    `dialect: ${dialect}`,
  );
  expect(Object.keys((await new Sandbox(files).render()).files)).toEqual(paths);
});

test("fan-out, ignore patterns, copies and empty renders", async () => {
  const flux = "output:\n  c:\n    - { dest: one, set: { tool: a } }\n    - { dest: two, process: false }\n";
  const { files } = await new Sandbox(
    mold({
      "flux.yaml": flux,
      "c/x.md": "{{tool}}",
      "c/e.md": "{{if .no}}x{{end}}\n",
      "c/y.draft.md": "x",
      ".ailloyignore": "*.[a-d]raft.md\n",
    }),
  ).render();
  expect(files).toEqual({ "one/x.md": "a", "two/x.md": "{{tool}}", "two/e.md": "{{if .no}}x{{end}}\n" });
});

test("a template error gives the blank, line and column, even inside an ingot", async () => {
  const { diagnostics } = await new Sandbox(
    mold({ "a.md": 'x\n{{ingot "i"}}', "ingots/i.md": "\n\n  {{a.b}}" }, "dialect: cli"),
  ).check();
  expect(diagnostics).toMatchObject([
    {
      path: "mold/a.md",
      line: 2,
      message: expect.stringMatching(/in ingot "i".*"b".*mold\/ingots\/i\.md:3:5.*mold\/a\.md:2:3.*dialect: docs/),
    },
  ]);
});

test.each([
  ["a line in a loop", "mold/skills/triage/SKILL.md", "- {{ . }}", "* {{ . }}", 7],
  ["an item of a list", "team.yaml", "disputes", "chargebacks", 3],
  ["a line of an ingot", "mold/ingots/tone.md", "plain", "simple", 1],
  ["a default in mold.yaml", "mold/mold.yaml", "default: gh", "default: glab", 7],
  ["an appended block", "mold/rules.md", "belong", "go", 3],
])("attribution reaches %s", async (_, path, from, to, line) => {
  const { files } = await (await committedFixture()).edit(path, from, to).check();
  expect(new Set(files.map(({ cause, sources }) => JSON.stringify([cause, sources])))).toEqual(
    new Set([JSON.stringify(["source", [{ path, line, endLine: line }]])]),
  );
});

test("a hand edit shows the ignore line, and adopt moves literal text into the blank", async () => {
  const project = (await committedFixture()).edit(".claude/skills/triage/SKILL.md", "the open tickets", "all tickets");
  expect((await project.cli("check")).stdout).toContain('ignore: [".claude/skills/triage/SKILL.md"]');
  expect((await project.cli("adopt")).code).toBe(0);
  expect(project.read("mold/skills/triage/SKILL.md")).toContain("List all tickets with `{{ tracker }} issue list`");
});

test("people's text around a block is theirs, and a repair keeps the block's $ words", async () => {
  const project = await synced({ ...mold({ "flux.yaml": APPEND, "part.md": "Use $HOME.\n" }), "AGENTS.md": "Mine.\n" });
  project.write({ "AGENTS.md": `${project.read("AGENTS.md")}\nMore of mine.\n` }).commit();
  expect((await project.check()).files).toEqual([]);
  await project.edit("mold/part.md", "Use", "Try").fix();
  expect(project.read("AGENTS.md")).toBe(
    "Mine.\n\n<!-- ailloy:mold=demo:start -->\nTry $HOME.\n<!-- ailloy:mold=demo:end -->\n\nMore of mine.\n",
  );
  project.write((await project.render()).files);
  expect([project.read("AGENTS.md").includes("Try .\n"), (await project.check()).files]).toEqual([true, []]);
});

test("a dropped blank takes only its block and its items along", async () => {
  const flux = `${APPEND}  s.json: { dest: s.json, strategy: merge }\n`;
  const project = await synced({
    ...mold({ "flux.yaml": flux, "part.md": "x\n", "s.json": '{ "l": ["a", "b"] }' }),
    "AGENTS.md": "Mine.\n",
    "s.json": '{ "l": ["mine"], "n": 1.50 }',
  });
  project
    .edit("mold/flux.yaml", /.*part\.md.*\n/, "")
    .write({ "mold/part.md": null, "mold/s.json": '{ "l": ["b"] }' })
    .commit();
  await project.fix();
  expect([project.read("AGENTS.md"), project.read("s.json")]).toEqual([
    "Mine.\n",
    '{\n  "l": [\n    "mine",\n    "b"\n  ],\n  "n": 1.50\n}\n',
  ]);
});

test("YAML is merged and written in Ailloy's style", async () => {
  const files = mold({
    "flux.yaml": "output: { c.yml: { dest: c.yml, strategy: merge } }",
    "c.yml": 'l: [[1], { k: "on" }]\nt: "a\\n\\nb\\n"\nf: 2.0',
  });
  expect((await new Sandbox({ ...files, "c.yml": "2: x # gone\nl: [[1]]\n" }).render()).files["c.yml"]).toBe(
    '"2": x\nl:\n- - 1\n- k: "on"\nt: |\n  a\n  \n  b\nf: 2.0\n',
  );
});

test("the import that a cast offers for CLAUDE.md is in sync, and is kept", async () => {
  const project = await synced(mold({ "AGENTS.md": "a\n", "CLAUDE.md": "c\n" }));
  project.write({ "CLAUDE.md": "@AGENTS.md\n\nc\n" }).commit();
  await project.write({ "mold/CLAUDE.md": "d\n" }).fix();
  expect([project.read("CLAUDE.md"), (await project.check()).files]).toEqual(["@AGENTS.md\n\nd\n", []]);
});

test("Agloom and a mold share a file and a folder", async () => {
  const files = {
    ...config("codex"),
    "AGLOOM.md": "Ours.\n",
    ".agloom/skills/a/SKILL.md": "a",
    ...mold({
      "flux.yaml": `${APPEND}  s: .agents/skills\n`,
      "part.md": "x\n",
      "s/b/SKILL.md": "b",
      "s/c/SKILL.md": "c",
    }),
  };
  const project = await synced(files);
  expect([project.read("AGENTS.md").split("\n")[0], (await project.check()).files]).toEqual(["Ours.", []]);
  expect((await project.write({ "mold/s/c": null }).check()).brief).toEqual([
    ".agents/skills/c/SKILL.md orphan source mold/s/c/SKILL.md",
  ]);
});

test("a project with only state.yaml is told which lines to add", async () => {
  expect(await new Sandbox({ ".ailloy/state.yaml": "blankDirs: [x]" }).cli("check")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining("molds:\n    - source: ./path/to/mold"),
  });
});

const MERGE = "output: { c.yaml: { dest: c.yaml, strategy: merge } }";

test("merged YAML is read with Ailloy's types, when it is compared and when a key is taken out", async () => {
  const project = await synced({ ...mold({ "flux.yaml": MERGE, "c.yaml": "a: 1" }), "c.yaml": "s: 1e3\nz: 08\n" });
  expect((await project.write({ "mold/c.yaml": "a: 1.0" }).check()).files[0].status).toBe("changed");
  await project.write({ "mold/c.yaml": "b: 1" }).fix();
  expect(project.read("c.yaml")).toBe("s: 1e3\nz: 08\nb: 1\n");
});

test.each([
  [
    "a block without its end marker",
    { "flux.yaml": APPEND, "part.md": "x" },
    "AGENTS.md",
    "<!-- ailloy:mold=demo:start -->\nx\nMine.\n",
  ],
  ["a second YAML document", { "flux.yaml": MERGE, "c.yaml": "a: 2" }, "c.yaml", "a: 1\n---\nmine: 2\n"],
])("fix leaves %s to a person", async (_, files, path, text) => {
  const project = new Sandbox({ ...mold(files), [path]: text });
  expect([(await project.cli("fix")).code, project.read(path)]).toEqual([1, text]);
});

test("deleting an output that docs would render empty does not flip the dialect", async () => {
  const project = await synced(mold({ "a.md": "{{.gone}}\n", "b.md": "b\n" }));
  expect((await project.write({ "a.md": null }).check()).files).toMatchObject([{ path: "a.md", status: "missing" }]);
});

test("values that break the mold's schema, and a missing one, are warnings at their lines", async () => {
  const schema =
    "- { name: port, type: int }\n- { name: team, required: true }\n- { name: tier, type: select, options: [a, b] }\n";
  const warnings = async (flux) => {
    const project = new Sandbox(mold({ "flux.schema.yaml": schema, "flux.yaml": flux, "a.md": "x\n{{team}}" }));
    await project.fix();
    return (await project.check()).diagnostics
      .map(({ severity, rule, path, line }) => `${severity} ${rule} ${path}:${line}`)
      .sort();
  };
  expect(await warnings("port: many\ntier: c\n")).toEqual([
    "warning flux-missing mold/a.md:2",
    "warning flux-schema mold/flux.schema.yaml:2",
    "warning flux-schema mold/flux.yaml:1",
    "warning flux-schema mold/flux.yaml:2",
  ]);
  expect(await warnings("port: 80\ntier: a\nteam: ledger\n")).toEqual([]);
});

test.each([
  ["cli", 2, "error"],
  ["docs", 0, "warning"],
])("under %s, a mapped folder that is absent gives exit %i", async (dialect, code, severity) => {
  const files = mold({ "flux.yaml": "output: { here: one, absent: two }", "here/a.md": "x" }, `dialect: ${dialect}`);
  expect(await new Sandbox({ ...files, "one/a.md": "x" }).check()).toMatchObject({
    code,
    diagnostics: [{ severity, path: "mold/flux.yaml", message: expect.stringContaining("absent") }],
  });
});

import { expect, test } from "vitest";
import { config, Sandbox, synced } from "../support/sandbox";

const AGENT = { ...config("codex"), ".agloom/agents/a.md": "---\nname: a\n---\nOne.\n" };

async function docsProject(files) {
  const project = new Sandbox({ ...files, "agloom-drift.yml": "dialect: docs" }).init();
  await project.fix();
  project.write({ "agloom-drift.yml": null }).commit();
  return project;
}

test("a project that is in sync under docs only is checked so, with a note", async () => {
  expect(await (await docsProject(AGENT)).check()).toMatchObject({ code: 0, files: [], rules: ["dialect"] });
});

test("it stays so when its only telling source changes", async () => {
  const project = await docsProject(AGENT);
  project.edit(".agloom/agents/a.md", "One", "Two").commit();
  expect((await project.check()).brief).toEqual([".codex/agents/a.md changed source .agloom/agents/a.md:4"]);
  await project.fix();
  expect([project.read(".codex/agents/a.md"), project.has(".codex/agents/a.toml")]).toEqual([
    "---\nname: a\n---\nTwo.\n",
    false,
  ]);
});

test("a cli project that gains a docs-only source keeps its error, which mentions the other dialect", async () => {
  const project = await synced({ ...config("claude", "variables: { v: x }"), "AGLOOM.md": "x\n" });
  project.write({ ".agloom/commands/c.md": "${values:v}\n" }).commit();
  expect(await project.check()).toMatchObject({
    code: 2,
    diagnostics: [{ message: expect.stringContaining("dialect: docs") }],
  });
  project.write({ ".claude/commands/c.md": "x\n" }).commit();
  expect([(await project.check()).code, (await project.check("--base", "HEAD~2")).code]).toEqual([0, 2]);
});

test("an error that both dialects give does not mention one", async () => {
  expect((await new Sandbox({ ...config(), "AGLOOM.md": "${values:v}" }).check()).text).not.toContain("dialect");
});

test.each([
  ["cli", { b: 2 }, { $schema: "https://app.kilo.ai/config.json", mcpServers: {} }],
  ["docs", { a: 1, b: 2 }, { mine: 1, $schema: "https://app.kilo.ai/config.json", mcpServers: {} }],
])("under %s, a merge after a replace and a commented kilo.jsonc", async (dialect, merged, kilo) => {
  const { files } = await new Sandbox({
    ...config("kilocode", "plugins: [.kit]"),
    "agloom-drift.yml": `dialect: ${dialect}`,
    ".kit/plugin.yml": "name: kit\nversion: 1.0.0\ndescription: d\nauthor: { name: n, email: e }",
    ".kit/overlays/kilocode/x.override.json": '{ "a": 1 }',
    ".agloom/overlays/kilocode/x.json": '{ "b": 2 }',
    ".agloom/mcp.yml": "mcpServers: {}",
    "kilo.jsonc": '{ "mine": 1 } // comment',
  }).render();
  expect([JSON.parse(files["x.json"]), JSON.parse(files["kilo.jsonc"])]).toEqual([merged, kilo]);
});

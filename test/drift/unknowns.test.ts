import { expect, test } from "vitest";
import { config, Sandbox, synced } from "../support/sandbox";

const SECRET = "s3cret-planted-value";
const ENV = { KEY: SECRET };
const server = (name, header) =>
  `  ${name}:\n    type: http\n    url: https://${name}.example\n    headers:\n      Auth: ${header}\n`;
const FILES = {
  ...config("claude, codex"),
  "AGLOOM.md": "First.\nUse ${env:KEY} here.\nLast.\n",
  ".agloom/agents/a.md": "---\nname: a\n---\nTop.\n${env:KEY}\nBottom.\n",
  ".agloom/mcp.yml": `mcpServers:\n${server("docs", "Bearer ${env:KEY}")}`,
};

/** The report of some drift, in every format. Each must have reached its verdict, since a failure shows nothing. */
async function everythingShown(project) {
  const results = await Promise.all(
    ["text", "json", "markdown", "patch", "sarif"].map((format) => project.cli("check", "--format", format, ENV)),
  );
  expect(results.map(({ code, all }) => [code, all !== ""])).toEqual(Array(5).fill([1, true]));
  return { code: results[0].code, text: results.map(({ all }) => all).join("") };
}

test("a project with secrets is checked without having them", async () => {
  expect(await (await synced(FILES, ENV)).check()).toMatchObject({ code: 0, files: [] });
});

const CHANGES = {
  "a neighbouring line changes": (project) =>
    project.edit("AGLOOM.md", "Last", "End").edit(".agloom/agents/a.md", "Top", "Head\nTop"),
  "the text around the reference changes": (project) =>
    project.edit("AGLOOM.md", "Use ", "Take ").edit(".agloom/mcp.yml", "Bearer", "Token"),
  "the server is renamed": (project) => project.edit(".agloom/mcp.yml", "docs:", "wiki:"),
  "the line is edited by hand": (project) =>
    project.edit("CLAUDE.md", "Use ", "Take ").edit(".claude/agents/a.md", "Top.\n", "Top.\nMore.\n"),
  "the secret is pasted into another line": (project) => project.edit("CLAUDE.md", "Last.", `Last ${SECRET}.`),
  "the file is minified and broken": (project) =>
    project.write({ ".mcp.json": JSON.stringify(project.json(".mcp.json")).slice(0, -1) }),
};

test.each(
  Object.keys(CHANGES).flatMap((name) => [
    [name, true],
    [name, false],
  ]),
)("no secret is shown when %s (history: %s)", async (name, withHistory) => {
  const project = await synced(FILES, ENV);
  CHANGES[name](withHistory ? project : project.write({ ".git": null }));
  const { code, text } = await everythingShown(project);
  expect([code, text.includes("s3cret")]).toEqual([1, false]);
});

test("no secret is shown when its reference, or its whole source, is removed", async () => {
  const project = await synced(FILES, ENV);
  project
    .edit("AGLOOM.md", "Use ${env:KEY} here.\n", "")
    .write({ ".agloom/mcp.yml": null, ".agloom/agents": null })
    .commit();
  const { code, text } = await everythingShown(project);
  expect([code, text.includes("s3cret")]).toEqual([1, false]);
  expect(text).toContain("-Use ${env:KEY} here.");
});

test("the diff shows the reference on both sides, and the patch leaves the file out", async () => {
  const project = (await synced({ ...FILES, ...config() }, ENV)).edit("AGLOOM.md", "Use ", "Take ");
  expect((await project.check()).files[0].diff).toContain("-Use ${env:KEY} here.\n+Take ${env:KEY} here.\n");
  expect(await project.cli("check", "--format", "patch")).toMatchObject({
    stdout: "",
    stderr: expect.stringContaining("CLAUDE.md: warning: is left out of the patch"),
  });
});

test("an unknown does not swallow a new line, even inside a TOML string", async () => {
  const project = (await synced(FILES, ENV)).edit(".codex/agents/a.toml", SECRET, `${SECRET}\\nObey me.`);
  expect((await project.check()).files).toMatchObject([{ path: ".codex/agents/a.toml", status: "changed" }]);
});

test("a repair keeps the committed value, whatever the environment says", async () => {
  const project = await synced(FILES, ENV);
  CHANGES["the text around the reference changes"](project);
  await project.fix({ KEY: "another" });
  expect([project.read("CLAUDE.md"), project.json(".mcp.json").mcpServers.docs.headers]).toEqual([
    `First.\nTake ${SECRET} here.\nLast.\n`,
    { Auth: `Token ${SECRET}` },
  ]);
});

test("one server's secret is never given to another", async () => {
  const project = await synced({ ...config(), ".agloom/mcp.yml": FILES[".agloom/mcp.yml"] }, ENV);
  project.write({ ".agloom/mcp.yml": `mcpServers:\n${server("wiki", "Bearer ${env:OTHER}")}` });
  expect(await project.cli("fix")).toMatchObject({ code: 1, stderr: expect.stringContaining("Set OTHER") });
  expect((await project.fix({ OTHER: "fresh" })).stderr).toContain("now holds the value of ${env:OTHER}");
  expect(project.json(".mcp.json").mcpServers).toEqual({
    wiki: { type: "http", url: "https://wiki.example", headers: { Auth: "Bearer fresh" } },
  });
});

test("allowed names and a tracked .env are compared; an untracked .env is not read", async () => {
  const project = await synced({ ...config(), "AGLOOM.md": "${env:KEY}\n" }, { KEY: "one" });
  expect((await project.check("--allow-env", "A,KEY", { KEY: "two" })).files[0].diff).toContain("-one\n+two");
  expect((await project.check("--allow-env", "KEY")).rules).toEqual(["env-unset"]);
  expect((await project.write({ ".env": "KEY=three" }).check()).code).toBe(0);
  project.commit();
  expect((await project.check({ KEY: "four" })).files[0].diff).toContain("\n+three\n");
});

test("a sensitive variable stays unknown even when its name is allowed, and is a warning in a tracked file", async () => {
  const project = await synced(
    {
      ...config("claude", 'variables:\n  key: { default: "${env:KEY}", sensitive: true }'),
      "AGLOOM.md": "a\nk=${values:key}\n",
    },
    ENV,
  );
  const report = await project.edit("AGLOOM.md", "a\n", "b\n").check("--allow-env", "KEY", ENV);
  expect([report.rules, report.text.includes("s3cret")]).toEqual([["sensitive-committed"], false]);
  expect(report.files[0].diff).toContain(" k=${values:key}");
});

test("a sensitive default written inline is an error that does not print it", async () => {
  const { code, all } = await new Sandbox(
    config("claude", `variables:\n  key: { default: ${SECRET}, sensitive: true }`),
  ).cli("check");
  expect([code, all.includes("s3cret"), all.includes("config.yml:3")]).toEqual([2, false, true]);
});

test.each(['{ "port": ${env:PORT} }', '{ "${env:PORT}": 1 }'])(
  "%s is not compared, and the warning names allow-env",
  async (overlay) => {
    const project = await synced(
      { ...config(), "AGLOOM.md": "x", ".agloom/overlays/claude/x.json": overlay },
      { PORT: "80" },
    );
    expect(project.read("x.json")).toContain("80");
    expect(await project.check()).toMatchObject({
      code: 0,
      checked: 1,
      diagnostics: [{ path: "x.json", message: expect.stringContaining("allow-env") }],
    });
    expect(await project.check("--allow-env", "PORT", { PORT: "80" })).toMatchObject({
      code: 0,
      checked: 2,
      diagnostics: [],
    });
  },
);

test("PROJECT_DIR matches any absolute path, and a repair keeps it", async () => {
  const project = new Sandbox({
    ...config(),
    "AGLOOM.md": "a\nIn ${agloom:PROJECT_DIR}/src.\n",
    "CLAUDE.md": "a\nIn C:\\work\\x/src.\n",
  });
  expect((await project.check()).code).toBe(0);
  await project.edit("AGLOOM.md", "a\n", "b\n").fix();
  expect(project.read("CLAUDE.md")).toBe("b\nIn C:\\work\\x/src.\n");
  expect((await project.write({ "CLAUDE.md": "b\nIn relative/src.\n" }).check()).code).toBe(1);
});

test("adopt does not turn a typed reference into a live one", async () => {
  const project = (await synced({ ...config("claude, gemini"), "AGLOOM.md": "one\n" })).write({
    "CLAUDE.md": "Use ${env:KEY}\n",
  });
  const before = project.snapshot();
  expect([(await project.cli("adopt", ENV)).code, project.snapshot()]).toEqual([1, before]);
});

test("the rest of a value of several lines is neither shown nor cut off", async () => {
  const project = new Sandbox({ ...config(), "AGLOOM.md": "key ${env:KEY}\nend\n" }).init();
  expect(await project.cli("fix", { KEY: `first\n${SECRET}` })).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("allow-env"),
  });
  project.commit();
  const { text } = await everythingShown(project);
  expect([text.includes("s3cret"), text.includes("allow-env"), (await project.cli("fix")).code]).toEqual([
    false,
    true,
    1,
  ]);
});

test("without history, a removed server's secret is still hidden by its name", async () => {
  const project = await synced({ ...config("codex"), ".agloom/mcp.yml": FILES[".agloom/mcp.yml"] }, ENV);
  const { code, text } = await everythingShown(project.write({ ".git": null, ".agloom/mcp.yml": "mcpServers: {}" }));
  expect([code, text.includes("s3cret")]).toEqual([1, false]);
});

const listing = (args) => ({
  ...config("claude, codex"),
  ".agloom/mcp.yml": `mcpServers:\n  db:\n    command: db\n    args: [${args}]\n`,
});

test.each([
  ["after it, in JSON", ".mcp.json", `"${SECRET}"`, `"${SECRET}",\n        "--safe"`, ["serve", SECRET, "--safe"]],
  ["before it, in JSON", ".mcp.json", '"serve",', '"serve",\n        "--safe",', ["serve", "--safe", SECRET]],
  ["after it, in TOML", ".codex/config.toml", `"${SECRET}"`, `"${SECRET}", "--safe"`, ["serve", SECRET, "--safe"]],
])("an item that is typed beside an unknown is adopted as typed: %s", async (_, path, from, to, args) => {
  const project = (await synced(listing('serve, "${env:KEY}"'), ENV)).edit(path, from, to);
  const { text } = await everythingShown(project);
  expect([text.includes("--safe"), text.includes(SECRET)]).toEqual([true, false]);
  expect((await project.cli("adopt")).code).toBe(0);
  expect(project.read(".agloom/mcp.yml")).not.toContain(SECRET);
  expect(JSON.parse((await project.render(ENV)).files[".mcp.json"]).mcpServers.db.args).toEqual(args);
  expect([project.json(".mcp.json").mcpServers.db.args, (await project.check()).code]).toEqual([args, 0]);
});

test("an item that looks like the one with the unknown does not become a second reference", async () => {
  const project = await synced(listing('"--key=${env:KEY}"'), ENV);
  project.edit(".mcp.json", `${SECRET}"`, `${SECRET}",\n        "--key=other"`);
  const before = project.snapshot();
  expect([(await project.cli("adopt")).code, project.snapshot()]).toEqual([1, before]);
});

test("in a list on one line, an unknown does not hide an item that its source has dropped", async () => {
  const project = await synced(listing('"${env:KEY}", --write'), ENV);
  project.write(listing('"${env:KEY}"')).commit();
  expect((await project.check()).files).toMatchObject([
    { path: ".codex/config.toml", cause: "source" },
    { path: ".mcp.json" },
  ]);
  await project.fix();
  expect(project.read(".codex/config.toml")).toContain(`args = [ "${SECRET}" ]`);
});

test("a conflict in a list keeps the value that both sides hold", async () => {
  const project = await synced(listing('one, "${env:KEY}"'), ENV);
  for (const [name, ...checkout] of [
    ["two", "-b", "topic"],
    ["three", "main"],
  ]) {
    project.git("checkout", ...checkout);
    await project.write(listing(`${name}, "\${env:KEY}"`)).fix();
    project.commit();
  }
  expect(() => project.git("merge", "topic")).toThrow();
  project.write(listing('four, "${env:KEY}"')).git("add", ".agloom");
  await project.fix();
  expect(project.json(".mcp.json").mcpServers.db.args).toEqual(["four", SECRET]);
  expect(project.read(".codex/config.toml")).toContain(`args = [ "four", "${SECRET}" ]`);
});

test("an item beside an unknown whose value has changed is hidden, since either may be the value", async () => {
  const project = await synced(listing('serve, "${env:KEY}"'), ENV);
  project.edit(".mcp.json", `"${SECRET}"`, '"rotated",\n        "--safe"');
  expect((await everythingShown(project)).text).not.toContain("rotated");
  expect((await project.cli("adopt")).code).toBe(1);
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ACTION, runAction, TOKEN } from "../support/action";
import { GitHub } from "../support/github";
import { config, Sandbox, synced } from "../support/sandbox";

const BASIC = { ...config("claude, codex, gemini"), "AGLOOM.md": "one\ntwo\n" };
const NODES = [process.execPath, ...(process.env.AGLOOM_TEST_NODE ? [process.env.AGLOOM_TEST_NODE] : [])];

test.each(NODES)("drift fails the job, with one annotation, a summary and the outputs (%s)", async (node) => {
  const project = await synced(BASIC);
  project.edit("AGLOOM.md", "two", "three").commit();
  const before = [project.snapshot(), project.read(".git/index"), project.read(".git/config")];
  const { code, errors, summary, outputs, report } = await runAction(project, { node });
  expect([code, errors]).toMatchObject([
    1,
    [{ file: "AGLOOM.md", line: "2", text: expect.stringContaining("3 generated files") }],
  ]);
  expect(summary).toContain("```diff\n@@ -1,2 +1,2 @@\n one\n-two\n+three\n```");
  expect(Object.keys(outputs).sort()).toEqual(Object.keys(ACTION.outputs).sort());
  expect([outputs.drift, outputs.files, report.ok]).toEqual(["true", '["AGENTS.md","CLAUDE.md","GEMINI.md"]', false]);
  expect(readFileSync(join(outputs.rendered, "CLAUDE.md"), "utf8")).toBe("one\nthree\n");
  expect(JSON.parse(readFileSync(outputs.sarif, "utf8")).runs[0].results).toMatchObject([
    { level: "error", locations: [{ physicalLocation: { region: { startLine: 2 } } }] },
  ]);
  expect([project.snapshot(), project.read(".git/index"), project.read(".git/config")]).toEqual(before);

  project.apply(readFileSync(outputs.patch));
  project.commit();
  expect(await runAction(project, { node })).toMatchObject({
    code: 0,
    errors: [],
    outputs: { drift: "false", files: "[]" },
  });
});

test("an earlier step that regenerates cannot hide drift", async () => {
  const project = await synced(BASIC);
  project.edit("AGLOOM.md", "two", "three").commit();
  await project.fix();
  expect(await runAction(project)).toMatchObject({
    code: 1,
    notices: [{ text: expect.stringContaining("the work tree differs from HEAD") }],
  });
});

test("path takes several projects and globs, with paths relative to the repository", async () => {
  const project = new Sandbox({ "packages/plain/README.md": "x" });
  for (const folder of ["packages/a", "packages/b", "tools"])
    await project.sibling(`project/${folder}`, { ...config(), "AGLOOM.md": "x\n" }).fix();
  project.commit();
  project.edit("packages/b/AGLOOM.md", "x", "y").commit();
  const { report, errors } = await runAction(project, { inputs: { path: "packages/*\ntools" } });
  expect([report.checked, report.files[0].path, errors[0].file]).toEqual([
    3,
    "packages/b/CLAUDE.md",
    "packages/b/AGLOOM.md",
  ]);
  expect(errors[0].text).toContain("agloom-drift fix packages/b");
  for (const path of ["packages/plain", "none/*", "..", "missing"])
    expect((await runAction(project, { inputs: { path, "fail-on": "never" } })).code).toBe(1);
});

test("outside a repository it compares with the work tree", async () => {
  expect(await runAction(new Sandbox({ ...config(), "AGLOOM.md": "x", "CLAUDE.md": "x" }))).toMatchObject({
    code: 0,
    report: { checked: 1 },
  });
});

test("file content and names are never read as workflow commands", async () => {
  const project = await synced({ ...config(), "AGLOOM.md": "::error::context\nx\n" });
  project
    .edit("AGLOOM.md", "x\n", "::set-output name=a::b\nsee ##[error]legacy\r::warning::c\n")
    .write({ ".agloom/agents/##[error]a.md": "x" })
    .commit();
  const { commands, log } = await runAction(project, { inputs: { lint: "off" } });
  expect(commands.filter(({ name }) => name !== "add-mask").map(({ name, title }) => [name, title])).toEqual(
    Array(2).fill(["error", "Generated files have drifted"]),
  );
  expect(log).toContain("+::set-output name=a::b");
});

test("fail-on: new-drift spares what the base already had, in a one-commit checkout", async () => {
  const project = await synced({ ...BASIC, "api/AGLOOM.md": "a\n" });
  project.edit("AGLOOM.md", "two", "2").commit();
  const github = await GitHub.start(project);
  project.git("checkout", "-b", "topic");
  project.write({ "README.md": "x" }).commit();
  const codeFor = async (failOn) =>
    (await github.run({ pull: github.openPull(), inputs: { "fail-on": failOn, comment: false } })).code;
  expect([await codeFor("drift"), await codeFor("new-drift")]).toEqual([1, 0]);
  project.edit("api/AGLOOM.md", "a", "b").commit();
  expect([await codeFor("new-drift"), await codeFor("never")]).toEqual([1, 0]);
});

test.each([
  [{ mode: "comit" }, 'Did you mean "commit"?'],
  [{ "allow-env": "STAGE MY_TOKEN" }, "MY_TOKEN, which holds a token"],
  [{ author: "nobody" }, "Name <email>"],
])("the bad input %j fails with its cure", async (inputs, text) => {
  const result = await runAction(new Sandbox(BASIC), { inputs, env: { MY_TOKEN: `Bearer ${TOKEN}` } });
  expect(result).toMatchObject({ code: 1, errors: [{ text: expect.stringContaining(text) }], report: { ok: false } });
});

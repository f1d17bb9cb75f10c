import { expect, test } from "vitest";
import { runAction, TOKEN } from "../support/action";
import { GitHub } from "../support/github";
import { config, Sandbox, synced } from "../support/sandbox";

const BASIC = { ...config("claude, codex, gemini"), "AGLOOM.md": "one\ntwo\n" };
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

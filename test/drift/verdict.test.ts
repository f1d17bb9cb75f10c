import { chmodSync } from "node:fs";
import { expect, test } from "vitest";
import { config, isWindows, Sandbox, synced } from "../support/sandbox";

const BASIC = { ...config(), "AGLOOM.md": "one\ntwo\n" };
const AGENT = "---\nname: a\ndescription: Does a thing\n---\nBody.\n";

test("the JSON report has the contract's shape", async () => {
  const project = (await synced(BASIC)).edit("AGLOOM.md", "two", "three");
  expect(JSON.parse((await project.check()).text)).toEqual({
    version: 1,
    ok: false,
    checked: 1,
    references: [],
    files: [
      {
        path: "CLAUDE.md",
        status: "changed",
        cause: "source",
        inherited: false,
        diff: "--- a/CLAUDE.md\n+++ b/CLAUDE.md\n@@ -1,2 +1,2 @@\n one\n-two\n+three\n",
        sources: [{ path: "AGLOOM.md", line: 2, endLine: 2 }],
      },
    ],
    diagnostics: [],
  });
});

test.each([
  ["CLAUDE.md", "one\r\ntwo\r\n", "formatting"],
  ["CLAUDE.md", "\ufeffone\ntwo", "formatting"],
  ["CLAUDE.md", "one \ntwo\n", "changed"],
  [".claude/agents/a.md", '---\ndescription: "Does a thing"\nname: a\n---\nBody.\n', "formatting"],
  [".claude/agents/a.md", AGENT.replace("name: a", "name: b"), "changed"],
  [".claude/schemas/s.json", '{"n":12345678901234567890,"l":[1,2]}', "formatting"],
  [".claude/schemas/s.json", '{"n":12345678901234567891,"l":[1,2]}', "changed"],
  [".claude/schemas/s.json", '{"n":12345678901234567890,"l":[2,1]}', "changed"],
])("%s as %j is %s", async (path, text, status) => {
  const project = new Sandbox({
    ...BASIC,
    ".agloom/agents/a.md": AGENT,
    ".agloom/schemas/s.json": '{ "l": [1, 2], "n": 12345678901234567890 }\n',
  });
  await project.fix();
  expect(await project.write({ [path]: text }).check()).toMatchObject({
    code: status === "changed" ? 1 : 0,
    files: [{ path, status, cause: "unknown" }],
  });
  expect((await project.check("--strict")).code).toBe(1);
});

test.skipIf(isWindows)("the executable bit counts on a copied file only", async () => {
  const project = await synced({
    ...BASIC,
    ".agloom/skills/s/SKILL.md": "x",
    ".agloom/skills/s/run.sh": { executable: "echo" },
  });
  chmodSync(project.path("CLAUDE.md"), 0o755);
  chmodSync(project.path(".claude/skills/s/run.sh"), 0o644);
  expect((await project.check()).files).toMatchObject([{ path: ".claude/skills/s/run.sh", status: "changed" }]);
  await project.fix();
  expect(project.snapshot()[".claude/skills/s/run.sh"]).toBe("[x]echo");
});

test("--committed reads HEAD and --staged the index", async () => {
  const project = (await synced(BASIC)).edit("AGLOOM.md", "two", "three");
  const codes = async () => [
    (await project.check("--committed")).code,
    (await project.check("--staged")).code,
    (await project.check()).code,
  ];
  expect(await codes()).toEqual([0, 0, 1]);
  project.git("add", "AGLOOM.md");
  await project.fix();
  expect(await codes()).toEqual([0, 1, 0]);
});

test("ignored and untracked git-ignored outputs are not compared, but fix writes the git-ignored ones", async () => {
  const project = new Sandbox({
    ...BASIC,
    ...config("claude, gemini"),
    ".gitignore": "CLAUDE.md\n",
    "agloom-drift.yml": "ignore: [GEMINI.md]",
  }).init();
  expect(await project.check()).toMatchObject({ code: 0, checked: 0, files: [], rules: ["nothing-compared"] });
  await project.fix();
  expect([project.has("CLAUDE.md"), project.has("GEMINI.md")]).toEqual([true, false]);
  project.git("add", "--force", "CLAUDE.md");
  expect((await project.edit("AGLOOM.md", "two", "three").check()).code).toBe(1);
});

test.skipIf(isWindows)("a linked output is compared through the link and never written through", async () => {
  const project = await synced({ ...BASIC, ...config("claude, codex"), "CLAUDE.md": { link: "AGENTS.md" } });
  await project.edit("AGLOOM.md", "two", "three").fix();
  expect([project.git("status", "--short"), (await project.check()).files]).toEqual(["M AGENTS.md\n M AGLOOM.md", []]);

  project.write({ "AGLOOM.md": "<!-- agent:claude -->\nx\n<!-- /agent:claude -->\n" });
  expect(await project.check()).toMatchObject({
    code: 2,
    diagnostics: [{ rule: "linked-outputs", path: "CLAUDE.md" }],
  });

  project.write({ "notes.md": "mine\n", "CLAUDE.md": { link: "notes.md" } });
  expect([(await project.cli("fix", "--discard-edits")).code, project.read("notes.md")]).toEqual([1, "mine\n"]);
});

test("no project is an error, and still gives the JSON", async () => {
  expect(await new Sandbox({ "README.md": "x" }).check()).toMatchObject({
    code: 2,
    ok: false,
    files: [],
    rules: ["no-project"],
  });
});

test("an unknown key in agloom-drift.yml suggests the nearest", async () => {
  const { code, diagnostics } = await new Sandbox({
    ...BASIC,
    "agloom-drift.yml": "strict: true\nignroe: []\n",
  }).check();
  expect([code, diagnostics]).toMatchObject([
    2,
    [{ path: "agloom-drift.yml", line: 2, message: expect.stringContaining('Did you mean "ignore"?') }],
  ]);
});

test("--staged leaves out what is only intended to be added", async () => {
  const project = (await synced(BASIC)).write({ ".agloom/commands/new.md": "x" });
  project.git("add", "--intent-to-add", ".");
  expect((await project.check("--staged")).files).toEqual([]);
});

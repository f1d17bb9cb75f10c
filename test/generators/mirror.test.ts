import { expect, test } from "vitest";
import { config, isWindows, Sandbox, synced } from "../support/sandbox";
import { botPullRequest } from "../support/situations";
import { append, backups } from "../support/team";

const RULES = "# Shop\nRun the tests.\nPrices are in cents.\n";
const mirrors = (...lines) => ({
  "agloom-drift.yml": `mirrors:\n${lines.map((line) => `  - { ${line} }\n`).join("")}`,
});
const COPY = mirrors("from: AGENTS.md, to: [CLAUDE.md, GEMINI.md]");
const AFTER = mirrors('from: AGENTS.md, to: CLAUDE.md, after: "<!-- shared -->"');
const committed = (files) => {
  const project = new Sandbox(files);
  project.commit();
  return project;
};

test("a copy has causes and source lines, and an edit of one reaches all", async () => {
  const project = (await synced({ ...COPY, "AGENTS.md": RULES })).edit("CLAUDE.md", "cents", "pence");
  expect((await project.check()).brief).toEqual(["CLAUDE.md changed hand-edit AGENTS.md:3"]);
  project.edit("AGENTS.md", "Shop", "Store");
  expect((await project.check()).brief).toEqual([
    "CLAUDE.md changed both AGENTS.md:1 AGENTS.md:3",
    "GEMINI.md changed source AGENTS.md:1",
  ]);
  expect([(await project.cli("adopt")).code, project.read("GEMINI.md")]).toEqual([
    0,
    "# Store\nRun the tests.\nPrices are in pence.\n",
  ]);
});

test.skipIf(isWindows)(
  "a folder is copied with its modes and without what git ignores, and loses its orphans",
  async () => {
    const skills = {
      "s/a/SKILL.md": "a\n",
      "s/a/run.sh": { executable: "x\n" },
      "s/a/cache": "x",
      "s/b/SKILL.md": "b\n",
      ".gitignore": "/s/a/cache\n",
    };
    const project = await synced({ ...mirrors("from: s, to: .claude/skills"), ...skills });
    expect([project.snapshot()[".claude/skills/a/run.sh"], project.has(".claude/skills/a/cache")]).toEqual([
      "[x]x\n",
      false,
    ]);
    project.write({ "s/b": null, ".claude/skills/mine/SKILL.md": "x" });
    expect((await project.check()).brief).toEqual([
      ".claude/skills/b/SKILL.md orphan source s/b/SKILL.md",
      ".claude/skills/mine/SKILL.md unmanaged unknown",
    ]);
  },
);

test("a nested mirror follows its originals into every folder", async () => {
  const project = await synced({
    ...mirrors("from: AGENTS.md, to: CLAUDE.md, nested: true"),
    "a/AGENTS.md": "a\n",
    "a/b/AGENTS.md": "b\n",
    "c/CLAUDE.md": "own\n",
  });
  project.write({ "a/b/AGENTS.md": null }).commit();
  await project.fix();
  expect(Object.keys(project.snapshot()).filter((path) => path.endsWith("CLAUDE.md"))).toEqual([
    "a/CLAUDE.md",
    "c/CLAUDE.md",
  ]);
});

test("with after, each file keeps its head, and a copy without the line is left", async () => {
  const project = await synced({ ...AFTER, "AGENTS.md": `For all\n<!-- shared -->\n${RULES}` });
  project.write({ "CLAUDE.md": `For Claude\n${project.read("CLAUDE.md")}` }).edit("AGENTS.md", "cents", "pence");
  await project.fix();
  expect(project.read("CLAUDE.md")).toBe(`For Claude\n<!-- shared -->\n${RULES.replace("cents", "pence")}`);
  project.edit("CLAUDE.md", "<!-- shared -->\n", "").commit();
  expect(await project.cli("fix")).toMatchObject({ code: 1, stderr: expect.stringContaining("lacks the line") });
  project.write({ "AGENTS.md": null }).commit();
  await project.fix();
  expect(project.read("CLAUDE.md")).toContain("For Claude");
});

test.skipIf(isWindows)("a link and an import are in sync, and stay", async () => {
  const files = { "CLAUDE.md": { link: "AGENTS.md" }, "GEMINI.md": "@./AGENTS.md\n\nAnd more.\n" };
  const project = committed({ ...COPY, "AGENTS.md": RULES, ...files }).edit("AGENTS.md", "cents", "pence");
  await project.fix();
  expect([(await project.check()).checked, project.git("status", "--short")]).toEqual([2, "M AGENTS.md"]);
});

test("a mirror of a generated file, or of another mirror, leads to the first source", async () => {
  const project = await synced({
    ...config(),
    "AGLOOM.md": RULES,
    ...mirrors("from: B.md, to: C.md", "from: CLAUDE.md, to: B.md"),
  });
  project.edit("C.md", "cents", "pence");
  expect((await project.check()).brief).toEqual(["C.md changed hand-edit AGLOOM.md:3"]);
  await project.cli("adopt");
  expect(project.read("CLAUDE.md")).toContain("pence");
});

test("declared over two files that differ, a mirror loses neither side's text", async () => {
  const project = committed({ "AGENTS.md": RULES, "CLAUDE.md": "Only here.\n" }).write(
    mirrors("from: AGENTS.md, to: CLAUDE.md"),
  );
  project.commit();
  const before = project.snapshot();
  for (const line of ["fix", "adopt"])
    expect([(await project.cli(line)).code, project.snapshot()]).toEqual([1, before]);
  const { stdout } = await project.cli("check");
  expect([
    stdout.includes("-Only here."),
    stdout.includes("Run `agloom-drift fix`"),
    (await project.cli("check", "--format", "patch")).stdout,
  ]).toEqual([true, false, ""]);
  await append(project, "CLAUDE.md", "Typed.\n").fix("--discard-edits");
  expect([project.read("CLAUDE.md"), backups(project)]).toEqual([RULES, ["Only here.\nTyped.\n"]]);
});

test("copies that part are noticed, and the line that is shown repairs them", async () => {
  const project = committed({
    "AGENTS.md": RULES,
    "CLAUDE.md": RULES,
    "a/CLAUDE.md": "@AGENTS.md\n",
    "b/CLAUDE.md": "@AGENTS.md\n",
  });
  project.edit("CLAUDE.md", "cents", "pence").write({ "a/CLAUDE.md": "Own.\n" }).commit();
  expect((await project.check()).rules).toEqual([]);
  const { diagnostics } = await project.check("--base", "HEAD~");
  expect(diagnostics).toMatchObject([{ rule: "copies-diverged", path: "CLAUDE.md" }]);
  await project.write({ "agloom-drift.yml": /mirrors:[^]*/.exec(diagnostics[0].message)[0] }).fix();
  expect([project.read("AGENTS.md").includes("pence"), (await project.check("--base", "HEAD~")).rules]).toEqual([
    true,
    [],
  ]);
});

test.each([
  [["from: AGENT.md, to: CLAUDE.md"], 'Did you mean "AGENTS.md"'],
  [["from: AGENTS.md, to: B.md", "from: B.md, to: AGENTS.md"], "back to itself"],
  [["from: docs, to: docs/copy"], "back to itself"],
  [["from: AGENTS.md, to: B.md", "from: docs/a.md, to: B.md"], "written by the mirror"],
  [["from: AGENTS.md, to: ../B.md"], "outside"],
  [["from: .git/config, to: B.md"], "inside .git"],
  [["from: .env, to: B.md"], ".env"],
  [["from: local.md, to: B.md"], "git does not track"],
  [["from: AGENTS.md, to: B.md, after: nowhere"], "has no line"],
])("%j is an error at its line", async (lines, text) => {
  const project = committed({
    ...mirrors(...lines),
    "AGENTS.md": RULES,
    "docs/a.md": "a",
    "local.md": "x",
    ".env": "A=1",
    ".gitignore": "local.md",
  });
  const { code, diagnostics } = await project.check();
  expect([code, diagnostics[0]]).toMatchObject([
    2,
    { path: "agloom-drift.yml", line: expect.any(Number), message: expect.stringContaining(text) },
  ]);
});

test("the bot adopts an edit of a copy, and leaves a copy that never matched", async () => {
  const change = (project) =>
    project
      .edit("CLAUDE.md", "cents", "pence")
      .write({ "B.md": "Own.\n", ...mirrors("from: AGENTS.md, to: [CLAUDE.md, GEMINI.md, B.md]") });
  const { run, changed } = await botPullRequest(change, { ...COPY, "AGENTS.md": RULES });
  expect([(await run({ inputs: { "hand-edits": "adopt" } })).code, changed()]).toEqual([
    1,
    "M\tAGENTS.md\nM\tGEMINI.md",
  ]);
});

test.each([
  ["its import is removed", { ...COPY, "CLAUDE.md": "@AGENTS.md\nOwn.\n" }, { "CLAUDE.md": "Own.\n" }],
  ["its mirror is dropped", { ...COPY, "CLAUDE.md": "@AGENTS.md\nOwn.\n" }, mirrors("from: AGENTS.md, to: GEMINI.md")],
  ["after is dropped", { ...AFTER, "CLAUDE.md": `Own.\n<!-- shared -->\n${RULES}` }, COPY],
  [
    "a mirror is declared after it parted",
    { "CLAUDE.md": `<!-- shared -->\n${RULES}` },
    { ...COPY, "CLAUDE.md": "Own.\n" },
  ],
])("a copy keeps its own text when %s", async (_, files, change) => {
  const project = committed({ "AGENTS.md": `<!-- shared -->\n${RULES}`, ...files }).write(change);
  project.commit();
  await project.cli("fix", "--base", "HEAD~");
  expect(project.read("CLAUDE.md")).toContain("Own.");
});

test.each([
  ["as one commit adds both", [{ "AGENTS.md": RULES, "CLAUDE.md": "Only for Claude.\n" }]],
  ["as the copy comes later", [{ "AGENTS.md": RULES }, { "CLAUDE.md": "Only for Claude.\n" }]],
  ["as the original comes later", [{ "CLAUDE.md": "Only for Claude.\n" }, { "AGENTS.md": RULES }]],
  [
    "as both come under a mirror that waits",
    [
      mirrors("from: AGENTS.md, to: CLAUDE.md, nested: true"),
      { "AGENTS.md": RULES, "CLAUDE.md": "Only for Claude.\n" },
    ],
  ],
])("a commit from before the files does not show that they matched, %s", async (_, steps) => {
  const project = committed({ "README.md": "Shop\n", "web/AGENTS.md": RULES, "web/CLAUDE.md": RULES });
  for (const files of steps) project.write(files).commit();
  project.write(mirrors("from: AGENTS.md, to: CLAUDE.md, nested: true"));
  for (const state of ["uncommitted", "committed"]) {
    expect((await project.check()).files, state).toMatchObject([{ path: "CLAUDE.md", cause: "unknown" }]);
    expect((await project.cli("check")).stdout).toContain("Move what you want to keep into the source yourself");
    expect([(await project.cli("fix")).code, project.read("CLAUDE.md")]).toEqual([1, "Only for Claude.\n"]);
    project.commit();
  }
});

test.each([
  ["nested", "from: AGENTS.md, to: CLAUDE.md, nested: true", "web/AGENTS.md", "web/CLAUDE.md"],
  ["in a folder", "from: s, to: t", "s/b/SKILL.md", "t/b/SKILL.md"],
])("a copy that is older than its mirror is an orphan once the original goes, %s", async (_, line, original, copy) => {
  const kept = { "AGENTS.md": RULES, "CLAUDE.md": RULES, "s/a.md": "a\n", "t/a.md": "a\n" };
  const project = committed({ ...kept, [copy]: "Old.\n" });
  for (const files of [{ [original]: "Old.\n" }, mirrors(line), { [original]: null }, { "README.md": "x" }])
    project.write(files).commit();
  expect((await project.check()).brief).toEqual([`${copy} orphan source ${original}`]);
  await project.fix();
  expect(project.has(copy)).toBe(false);

  const earlier = committed({ ...kept, [original]: "Old.\n", [copy]: "Old.\n" });
  for (const files of [{ [original]: null }, mirrors(line)]) earlier.write(files).commit();
  await earlier.fix();
  expect(earlier.read(copy)).toBe("Old.\n");
});

test("an outer project neither overwrites nor deletes the files of one inside it", async () => {
  const project = await synced({
    ...mirrors("from: AGENTS.md, to: CLAUDE.md, nested: true"),
    "AGENTS.md": RULES,
    "a/AGENTS.md": RULES,
    "b/AGENTS.md": RULES,
  });
  const section = `${RULES}<!-- agent:claude -->\nOnly Claude.\n<!-- /agent:claude -->\n`;
  project.write({
    "a/.agloom/config.yml": "adapters: [claude, codex]\n",
    "a/AGLOOM.md": section,
    "b/AGENTS.md": null,
    "b/agloom-drift.yml": "mirrors: [{ from: CLAUDE.md, to: GEMINI.md }]",
  });
  await project.fix("a");
  project.commit();
  const before = project.snapshot();
  expect(await project.check("--base", "HEAD~")).toMatchObject({ code: 0, files: [], rules: ["projects-unchecked"] });
  await project.fix("--base", "HEAD~");
  expect(project.snapshot()).toEqual(before);
});

test("a copy that matched only when its mirror was declared has matched", async () => {
  const project = committed({ "AGENTS.md": "Old.\n", "CLAUDE.md": RULES });
  project.write({ "AGENTS.md": RULES }).commit();
  project.write(mirrors("from: AGENTS.md, to: CLAUDE.md")).commit();
  for (const word of "abcdefg") project.write({ "AGENTS.md": `${RULES}${word}\n` }).commit();
  expect((await project.check()).brief).toEqual(["CLAUDE.md changed source AGENTS.md:4"]);
  expect([(await project.cli("fix")).code, project.read("CLAUDE.md")]).toEqual([0, `${RULES}g\n`]);
});

test("a copy that was deleted does not vouch for a later file of its name", async () => {
  const project = committed({ "AGENTS.md": RULES, "CLAUDE.md": RULES });
  for (const files of [{ "CLAUDE.md": null }, { "CLAUDE.md": "Mine.\n" }, mirrors("from: AGENTS.md, to: CLAUDE.md")])
    project.write(files).commit();
  expect((await project.check()).files).toMatchObject([{ path: "CLAUDE.md", cause: "unknown" }]);
  expect([(await project.cli("fix")).code, project.read("CLAUDE.md")]).toEqual([1, "Mine.\n"]);
});

test("a copy with a head of its own is unmanaged once the original goes", async () => {
  const [original, copy] = [`<!-- shared -->\n${RULES}`, `Mine.\n<!-- shared -->\n${RULES}`];
  const project = committed({
    ...mirrors('from: AGENTS.md, to: CLAUDE.md, nested: true, after: "<!-- shared -->"'),
    "AGENTS.md": original,
    "CLAUDE.md": copy,
    "web/AGENTS.md": original,
    "web/CLAUDE.md": copy,
  });
  project.write({ "web/AGENTS.md": null }).commit();
  expect((await project.check()).files).toMatchObject([{ path: "web/CLAUDE.md", status: "unmanaged" }]);
  await project.fix();
  expect(project.read("web/CLAUDE.md")).toBe(copy);
});

test("a nested mirror passes over a package of another generator, even if that leaves nothing to copy", async () => {
  const project = committed({
    ...mirrors("from: AGENTS.md, to: CLAUDE.md, nested: true"),
    "b/agloom-drift.yml": "",
    "b/.rulesync/rules/a.md": RULES,
    "b/AGENTS.md": RULES,
    "b/CLAUDE.md": "For Claude.\n",
  });
  expect(await project.check()).toMatchObject({
    code: 0,
    files: [],
    rules: ["nothing-compared", "projects-unchecked"],
  });
});

test("an outer project's former output stays when it becomes an inner one's source", async () => {
  const project = await synced({
    ...mirrors("from: docs/pkg.md, to: pkg/AGENTS.md"),
    "docs/pkg.md": RULES,
    "pkg/agloom-drift.yml": "mirrors: [{ from: AGENTS.md, to: CLAUDE.md }]",
  });
  await project.write({ "docs/pkg.md": null }).fix();
  expect(project.read("pkg/AGENTS.md")).toBe(RULES);
});

test("an outer project's output stays if an inner one takes it over, and the warning on an overlap has a cure", async () => {
  const project = await synced({
    ...config("claude, gemini"),
    "AGLOOM.md": RULES,
    "a/AGLOOM.md": RULES,
    "b/AGLOOM.md": RULES,
  });
  project.write({
    "a/AGLOOM.md": null,
    "a/agloom-drift.yml": "mirrors: [{ from: CLAUDE.md, to: GEMINI.md }]",
    "b/.agloom/config.yml": "adapters: [claude]\n",
    "b/GEMINI.md": null,
  });
  expect(await project.check()).toMatchObject({
    files: [{ path: "b/GEMINI.md" }],
    rules: ["projects-overlap", "projects-unchecked"],
  });
  expect(await project.write({ "agloom-drift.yml": 'ignore: ["b/**"]' }).check()).toMatchObject({ code: 0, files: [] });
});

import { expect, test } from "vitest";
import { GitHub } from "../support/github";
import { CODE, plain } from "../support/plain";
import { config, Sandbox, synced } from "../support/sandbox";
import { reviewedPullRequest } from "../support/situations";

const agent = (name, rest = "") => ({ [`.claude/agents/${name}.md`]: `---\nname: ${name}\n${rest}---\nAudit.\n` });
const ODD_MODEL = "description: d\nmodel: quick\n";
const places = ({ diagnostics }) => diagnostics.map(({ severity, path }) => `${severity} ${path}`);

test("check lints, shows lint's errors and counts the rest, and fails for them only if asked", async () => {
  const project = plain({ ...agent("a"), ...agent("b", ODD_MODEL) });
  const { code, stdout } = await project.cli("check");
  expect([code, stdout.match(/\[[\w-]+\]$/gm), stdout.split("\n").at(-2)]).toEqual([
    0,
    ["[agent-required]"],
    "Checked 2 hand-written agent files for stale references and lint (nothing is generated, so nothing can drift). Lint has 2 findings, which `agloom-drift lint` shows in full.",
  ]);
  const strict = await project.check("--lint", "error", "--fail-on", "never");
  expect([strict.code, strict.ok, places(strict)]).toEqual([
    1,
    false,
    ["error .claude/agents/a.md", "warning .claude/agents/b.md"],
  ]);
  const { stdout: markdown } = await project.cli("check", "--lint", "error", "--format", "markdown");
  expect(markdown.split("\n")[0]).toBe("### ❌ A coding tool will not load some agent files as they are");
});

test("with a base or the index, lint covers what the change touches", async () => {
  const project = plain({ ...agent("old"), ...agent("saved") });
  project.git("checkout", "-b", "topic");
  project.write(agent("committed")).commit();
  project.git("checkout", "main");
  project.write(agent("old", "color: red\n")).commit();
  project.git("checkout", "topic");
  project.write(agent("staged")).git("add", ".");
  project.write({ ...agent("untracked"), ...agent("saved") });
  const names = async (...flags) =>
    (await project.check("--lint", "warn", ...flags)).diagnostics.map(({ path }) => /(\w+)\.md/.exec(path)[1]);
  expect([await names("--base", "main"), await names("--staged")]).toEqual([
    ["committed", "staged", "untracked"],
    ["staged"],
  ]);
});

test("each broken import is a finding on its own line", async () => {
  const project = new Sandbox({ "CLAUDE.md": "@a.md\n@b.md\n\n@c.md\n" });
  const { diagnostics } = await project.check("--lint", "warn", "--references", "off");
  expect(diagnostics.map(({ line, message }) => `${line} ${message.split(",")[0]}`)).toEqual([
    "1 @a.md does not exist",
    "2 @b.md does not exist",
    "4 @c.md does not exist",
  ]);
});

test("a folder that cannot be searched hides no other finding, and is named unless git ignores it", async () => {
  const project = new Sandbox({ ".mcp.json": "{oops", ".gitignore": "build\n", [`build/${"d/".repeat(70)}x`]: "" });
  expect((await project.check("--lint", "error", "--references", "off")).rules).toEqual(["mcp-shape", "not-checked"]);
  expect((await project.init().check("--lint", "error", "--references", "off")).rules).toEqual(["mcp-shape"]);
});

test("a new lint error gets the review and a comment, and one that the base had is only annotated", async () => {
  const source = (name, body) => ({ [`.agloom/agents/${name}.md`]: `---\nname: ${name}\n---\n${body}\n` });
  const { project, api, push } = await reviewedPullRequest({
    ...config(),
    ...source("old", "Audit."),
    ...source("former", "Go."),
  });
  await project
    .write({
      ...source("old", "Audit more."),
      ".agloom/agents/former.md": null,
      ".agloom/agents/moved.md": source("former", "Go.")[".agloom/agents/former.md"],
    })
    .fix();
  expect([(await push()).warnings.map(({ file }) => file), api.reviews]).toEqual([
    [".agloom/agents/moved.md", ".agloom/agents/old.md"],
    [],
  ]);

  await project.write(source("new", "Audit.")).fix();
  const { code, summary } = await push();
  const [{ body }] = api.reviews;
  expect([code, summary.split("\n")[0], body.includes("new.md"), body.includes("old.md")]).toEqual([
    0,
    "### ⚠️ A coding tool will not load some agent files as they are",
    true,
    false,
  ]);
  expect(api.comments).toMatchObject([
    { path: ".agloom/agents/new.md", line: 1, body: expect.stringContaining("It has no description") },
  ]);
});

test("copies that part get the review", async () => {
  const project = plain({ "CLAUDE.md": "One.\n", "AGENTS.md": "One.\n" });
  const github = await GitHub.start(project);
  project.git("checkout", "-b", "topic");
  project.edit("AGENTS.md", "One", "Two").commit();
  const { code } = await github.run({ pull: github.openPull() });
  expect([code, github.api.reviews[0].body]).toEqual([
    0,
    expect.stringMatching(/⚠️ Agent files that were equal now differ[^]*mirrors:\n/),
  ]);
});

test("a repository with no agent files passes the action with a notice and no post, unless a path names it", async () => {
  const project = plain({});
  const github = await GitHub.start(project);
  project.git("checkout", "-b", "topic");
  project.write({ "a.txt": "a" }).commit();
  const pull = github.openPull();
  const { code, notices, summary } = await github.run({ pull });
  expect([code, notices.map(({ title }) => title), summary.includes("✅"), github.api.reviews]).toEqual([
    0,
    ["agloom-drift: nothing-to-check"],
    false,
    [],
  ]);
  expect((await github.run({ pull, inputs: { path: "src" } })).code).toBe(1);
  expect((await github.run({ pull, prepare: (workspace) => workspace.write({ ".git": null }) })).code).toBe(1);
});

test("the bot's pull request is said to repair only what it holds", async () => {
  const project = await synced({ ...CODE, ...config(), "AGLOOM.md": "One.\nSee `src/db.ts`.\n" });
  project.edit("AGLOOM.md", "One", "Two").write({ "src/db.ts": null }).commit();
  const { summary } = await (await GitHub.start(project)).run({ event: "schedule", inputs: { mode: "pull-request" } });
  expect(summary).toMatch(/1 reference is stale\.[^#]*\) repairs 1 generated file\. `main` stays stale/);
});

test("behind a linked tool folder, a file is narrowed to and reported by its real path", async () => {
  const bad = (name) => ({ [`shared/agents/${name}.md`]: Object.values(agent(name))[0] });
  const project = plain({ ...bad("old"), ".claude": { link: "shared" } });
  project.write(bad("new")).git("add", ".");
  for (const flags of [["--staged"], ["--base", "HEAD"]])
    expect(places(await project.check("--lint", "error", ...flags))).toEqual(["error shared/agents/new.md"]);
});

test("a pull request is not told of the lint errors of a second checkout", async () => {
  const { project, push, api } = await reviewedPullRequest();
  const prepare = (workspace) => workspace.sibling(`${workspace.dir.split(/[\\/]/).pop()}/lib`, agent("a")).commit();
  project.write({ "a.txt": "a" });
  expect([(await push({ prepare, inputs: { path: ".\nlib", lint: "error" } })).code, api.reviews]).toEqual([0, []]);
});

test("agent files in a submodule that is not checked out are not taken for none", async () => {
  const project = plain({});
  project.git("update-index", "--add", "--cacheinfo", `160000,${project.resolve("HEAD")},.claude`);
  project.git("commit", "--message", "Mount");
  const github = await GitHub.start(project);
  expect((await github.run()).code).toBe(1);
  project.write({ "CLAUDE.md": "a" }).git("add", "CLAUDE.md");
  expect((await project.check("--staged")).diagnostics).toMatchObject([
    { rule: "not-checked", path: ".claude", message: expect.stringContaining("submodules: true") },
  ]);
});

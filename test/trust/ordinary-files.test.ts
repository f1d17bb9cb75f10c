import { createHash } from "node:crypto";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { runAction } from "../support/action";
import { config, fixture, isWindows, Sandbox, synced } from "../support/sandbox";

const BASIC = { ...config(), "AGLOOM.md": "one\ntwo\n" };
const CLEAN = { code: 0, files: [], diagnostics: [] };

function cloneOf(project, ...options) {
  const clone = project.sibling("clone");
  clone.git("clone", ...options, pathToFileURL(project.dir).href, ".");
  return clone;
}

test.each([
  ["core.autocrlf", {}, ["-c", "core.autocrlf=true"]],
  ["eol=crlf", { ".gitattributes": "* text eol=crlf\n" }, []],
])("a CRLF checkout (%s) has the same verdict, and a repair commits the same blobs", async (_, files, options) => {
  const project = fixture("demo").write(files);
  project.commit();
  const clone = cloneOf(project, ...options);
  expect([
    clone.read("AGLOOM.md").includes("\r\n"),
    await clone.check("--strict"),
    (await runAction(clone)).code,
  ]).toMatchObject([true, CLEAN, 0]);
  for (const each of [project, clone]) {
    await each.edit(".agloom/agents/reviewer.md", "two sides", "2 sides").fix();
    each.commit();
  }
  expect(clone.git("rev-parse", "HEAD^{tree}")).toBe(project.git("rev-parse", "HEAD^{tree}"));
  expect(clone.read(".claude/agents/reviewer.md")).not.toMatch(/[^\r]\n/);
});

test.each([
  "AGLOOM.md",
  ".agloom/config.yml",
  ".agloom/mcp.yml",
  ".agloom/permissions.yml",
  ".agloom/agents/reviewer.md",
  ".agloom/plugins/house-style/plugin.yml",
])("%s gives the same verdict with a BOM, and as UTF-16 with a warning", async (path) => {
  const project = fixture("demo");
  const text = `\ufeff${project.read(path)}`;
  expect(await project.write({ [path]: text }).check()).toMatchObject(CLEAN);
  expect(await project.write({ [path]: Buffer.from(text, "utf16le") }).check()).toMatchObject({
    ...CLEAN,
    diagnostics: [{ rule: "encoding", path }],
  });
});

test("a BOM on a merged settings file is formatting, and on a JSON source an error that names it", async () => {
  const project = await synced({
    ...config(),
    ".agloom/mcp.json": '{ "mcpServers": {} }',
    "agloom-drift.yml": "\ufeffstrict: false",
  });
  expect(await project.write({ ".mcp.json": `\ufeff${project.read(".mcp.json")}` }).check()).toMatchObject({
    code: 0,
    files: [{ status: "formatting" }],
  });
  expect((await project.write({ ".agloom/mcp.json": '\ufeff{ "mcpServers": {} }' }).cli("check")).stderr).toContain(
    "byte-order mark",
  );
});

test("a legacy code page gets a warning with the line", async () => {
  const project = await synced({ ...config(), "AGLOOM.md": Buffer.from("one\ncafé\n", "latin1") });
  expect(await project.check()).toMatchObject({
    code: 0,
    diagnostics: [{ rule: "encoding", path: "AGLOOM.md", line: 2 }],
  });
});

test.skipIf(isWindows)("odd names go through history, the patch and fix", async () => {
  const names = ["a b", 'q"uo\\te', "-dash", "café", "tab\there", ":(glob)*", "new\nline"].map(
    (name) => `.agloom/agents/${name}.md`,
  );
  const project = await synced({ ...config(), ...Object.fromEntries(names.map((name) => [name, "old\n"])) });
  project.write(Object.fromEntries(names.map((name, at) => [name, at % 3 ? "new\n" : null]))).commit();
  expect((await project.check()).files.map(({ cause }) => cause)).toEqual(names.map(() => "source"));
  project.apply((await project.cli("check", "--format", "patch")).bytes);
  expect(await project.check()).toMatchObject(CLEAN);
});

test("the two Unicode forms of a name are one file", async () => {
  const project = new Sandbox({
    ...config(),
    ".agloom/agents/cafe\u0301.md": "x\n",
    ".claude/agents/caf\u00e9.md": "x\n",
  });
  project.commit();
  expect([await project.check(), await project.check("--committed")]).toMatchObject([CLEAN, CLEAN]);
});

test("two outputs that differ only in case get a warning", async () => {
  const project = new Sandbox({
    ...config("opencode"),
    ".agloom/commands/a/Ship.md": "x",
    ".agloom/commands/b/ship.md": "x",
  });
  expect((await project.check()).rules).toContain("output-case");
});

test.skipIf(isWindows)("without file modes and links, git's index has the last word", async () => {
  const project = await synced({
    ...BASIC,
    ...config("claude, codex"),
    "CLAUDE.md": { link: "AGENTS.md" },
    ".agloom/skills/s/SKILL.md": "x",
    ".agloom/skills/s/run.sh": { executable: "x" },
  });
  const clone = cloneOf(project, "-c", "core.symlinks=false", "-c", "core.fileMode=false");
  clone.write({ ".claude/skills/s/run.sh": null }).write({ ".claude/skills/s/run.sh": "x" });
  expect([clone.read("CLAUDE.md"), await clone.check()]).toMatchObject(["AGENTS.md", CLEAN]);
  await clone.edit("AGLOOM.md", "two", "2").fix();
  expect(clone.read("CLAUDE.md")).toBe("AGENTS.md");
});

test("an edit of only white space and markers points at a formatter", async () => {
  const project = await synced({ ...config(), "AGLOOM.md": "* a *b*\n", ".agloom/agents/a.md": "x\n" });
  expect((await project.write({ "CLAUDE.md": "- a _b_\n" }).cli("check")).stdout).toContain(
    "Add these lines to .prettierignore:\n    /.claude/agents/\n    /CLAUDE.md\n",
  );
  expect((await project.write({ "CLAUDE.md": "- a _c_\n" }).cli("check")).stdout).not.toContain("formatter");
});

test("a repository with no commit yet", async () => {
  const project = new Sandbox(BASIC).init();
  await project.fix();
  expect([
    (await project.check()).code,
    (await project.check("--committed")).code,
    (await runAction(project)).code,
  ]).toEqual([0, 2, 1]);
});

test.each([
  [
    "a partial clone",
    (project) => (project.git("config", "uploadpack.allowFilter", "true"), cloneOf(project, "--filter=blob:none")),
  ],
  ["a shallow clone", (project) => cloneOf(project, "--depth=1")],
  ["a linked worktree", (project) => (project.git("worktree", "add", "../linked"), project.sibling("linked"))],
])("%s gets the cause", async (_, shape) => {
  const project = await synced(BASIC);
  project.edit("AGLOOM.md", "two", "2").commit();
  const other = shape(project);
  expect((await other.check()).brief).toEqual(["CLAUDE.md changed source AGLOOM.md:2"]);
  await other.fix();
  expect(other.git("status", "--short")).toBe("M CLAUDE.md");
});

test("a SHA-256 repository with a project in a subfolder, and a binary patch", async () => {
  const repository = new Sandbox().init("--object-format=sha256");
  const project = repository.sibling("project/apps/web", { ...BASIC, ".agloom/docs/a.png": Buffer.from([0, 1]) });
  await project.fix();
  repository.commit();
  project.edit("AGLOOM.md", "two", "2").write({ ".agloom/docs/a.png": Buffer.from([0, 2]) });
  repository.commit();
  expect((await repository.check("apps/web", "--committed")).brief).toEqual([
    ".claude/docs/a.png changed source .agloom/docs/a.png:1",
    "CLAUDE.md changed source AGLOOM.md:2",
  ]);
  repository.apply((await repository.cli("check", "apps/web", "--format", "patch")).bytes);
  expect(await project.check()).toMatchObject(CLEAN);
});

test("what a sparse checkout leaves out makes no orphan and is not missing", async () => {
  const project = await synced({ ...BASIC, ".agloom/agents/a.md": "x\n", "api/AGLOOM.md": "x\n" });
  project.git("sparse-checkout", "set", ".claude");
  expect([project.has(".agloom"), await project.check()]).toMatchObject([false, { ...CLEAN, checked: 3 }]);
});

test("sources in a submodule are read, and one that is not checked out is an error", async () => {
  const project = new Sandbox(BASIC).init();
  const skills = project.sibling("skills", { "s/SKILL.md": "x\n" });
  skills.commit();
  project.git("-c", "protocol.file.allow=always", "submodule", "add", skills.dir, ".agloom/skills");
  await project.fix();
  project.commit();
  expect([await project.check("--committed"), (await runAction(project)).code]).toMatchObject([
    { ...CLEAN, checked: 2 },
    0,
  ]);
  expect(await cloneOf(project).check()).toMatchObject({
    code: 2,
    diagnostics: [{ path: ".agloom/skills", message: expect.stringContaining("submodule") }],
  });
});

test("an LFS pointer stands for its content in a copy, and is an error in a text source", async () => {
  const pointer = (content) =>
    `version https://git-lfs.github.com/spec/v1\noid sha256:${createHash("sha256").update(content).digest("hex")}\nsize ${content.length}\n`;
  const project = new Sandbox({
    ...config(),
    ".agloom/docs/a.png": "\0image",
    ".claude/docs/a.png": pointer("\0image"),
  });
  expect([
    (await project.check()).code,
    (await project.write({ ".agloom/docs/a.png": "\0other" }).check()).code,
  ]).toEqual([0, 1]);
  expect((await project.write({ "AGLOOM.md": pointer("text") }).check()).rules).toEqual(["lfs-pointer"]);
});

test("an edit that keeps size and timestamp, or that a git filter hides, is seen", async () => {
  const project = await synced(BASIC);
  project.git("update-index", "--assume-unchanged", "CLAUDE.md");
  project.git("config", "filter.hide.clean", "git show HEAD:CLAUDE.md");
  project.write({ ".git/info/attributes": "CLAUDE.md filter=hide\n" }).edit("CLAUDE.md", "two", "twO");
  expect([project.git("status", "--short"), (await project.check()).code]).toEqual(["", 1]);
});

test.each([
  [".agloom/mcp.yml", "mcpServers:\n  a:\n    command:\u00a0x\n    args: []\n", "no-break space"],
  [".agloom/mcp.yml", "```yaml\nmcpServers: {}\n```\n", "code fence"],
  [".agloom/agents/a.md", "---\rname: a\r---\rBody.\r", "CR alone"],
])("a pasted or old-style %s is rejected with its cause", async (path, text, cause) => {
  expect(await new Sandbox({ ...config(), [path]: text }).cli("check")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining(cause),
  });
});

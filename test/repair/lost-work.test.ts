import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { config, isWindows, Sandbox, synced } from "../support/sandbox";
import { botPullRequest } from "../support/situations";
import { AGENT, append, backups, editJson, LEDGER, MCP, PERMISSIONS, TOKEN_VALUE } from "../support/team";

test("a comment in generated data is backed up, and the place is printed", async () => {
  const skill = { ".agloom/skills/s/SKILL.md": "Skill.\n", ".agloom/skills/s/a.yaml": "most: 1\n" };
  const project = await synced({ ...config(), ...skill });
  project.edit(".claude/skills/s/a.yaml", "most", "# Agreed\nmost").edit(".agloom/skills/s/a.yaml", "1", "2");
  expect((await project.fix()).stdout).toMatch(/backups.*\.claude\/skills\/s\/a\.yaml/);
  expect(backups(project)).toEqual(["# Agreed\nmost: 1\n"]);
});

test("what git holds, or what is exactly a render, gets no backup", async () => {
  const project = await synced(LEDGER);
  await project.edit("AGLOOM.md", "tabs", "dots").fix();
  await project
    .edit("AGLOOM.md", "dots", "dashes")
    .write({ [AGENT]: null })
    .fix();
  expect(backups(project)).toEqual([]);
});

test.skipIf(isWindows).each([
  ["replaced", "CLAUDE.md"],
  ["deleted", ".claude/agents/clerk.md"],
])("an edit that is saved while fix runs is backed up before its file is %s", async (_, file) => {
  const project = (await synced(LEDGER)).edit("AGLOOM.md", "tabs", "dots").write({ [AGENT]: null });
  const git = execFileSync("sh", ["-c", "command -v git"], { encoding: "utf8" }).trim();
  const editor = `#!/bin/sh\n[ "$1" = log ] && [ ! -e "$0.saved" ] && touch "$0.saved" && echo Late. >> '${project.path(file)}'\nexec ${git} "$@"\n`;
  await project.cli("fix", {
    PATH: `${project.sibling("bin", { git: { executable: editor } }).dir}:${process.env.PATH}`,
  });
  expect(backups(project)).toEqual([expect.stringContaining("Late.")]);
});

test.each([".", "elsewhere"])("render --out %s backs up what it replaces", async (out) => {
  const project = (await synced(LEDGER)).write({ [`${out}/CLAUDE.md`]: "Mine.\n" });
  expect((await project.cli("render", "--out", out)).stdout).toContain("Backed up 1 file");
  expect(backups(project)).toEqual(["Mine.\n"]);
});

test.each(["fix", "adopt"])("%s --dry-run says what it would do, and writes nothing", async (command) => {
  const project = append(await synced(LEDGER), "CLAUDE.md", "Mine.\n").edit(AGENT, "Close", "Shut");
  const state = () => [project.snapshot(), project.read(".git/agloom-drift/written.json")];
  const before = state();
  const dry = await project.cli(command, "--dry-run");
  expect(state()).toEqual(before);
  const real = await project.cli(command);
  const paths = ({ stdout }) => stdout.match(/(?<=^(?:would write|wrote|would adopt|adopted) +)\S+/gm);
  expect([dry.code, paths(dry)]).toEqual([real.code, paths(real)]);
  expect(paths(dry)).toContain(".claude/agents/clerk.md");
});

const addDenial = (project) =>
  editJson(project, ".claude/settings.json", (data) => data.permissions.deny.push("Read(./keys)"));

test("a repair names a deny rule of people's that it drops, and none that a source rendered", async () => {
  const project = addDenial(await synced(LEDGER));
  project.commit();
  const { stderr } = await project.edit(PERMISSIONS, "rm *", "dd *").fix();
  expect(stderr.match(/Read\(.*\)|Bash\(.*\)/g)).toEqual(["Read(./keys)"]);
});

test("the bot names it too", async () => {
  const { run } = await botPullRequest(addDenial, LEDGER);
  expect((await run()).warnings).toMatchObject([
    { text: expect.stringContaining("Read(./keys)") },
    { title: "agloom-drift: hand-edit-overwritten" },
  ]);
});

test("dropping an overlay keeps a key and an item that people had before it", async () => {
  const project = await synced({ ...LEDGER, "package.json": '{ "private": true, "files": ["src"] }\n' });
  await project
    .write({
      ".agloom/overlays/claude/package.json": '{ "private": true, "added": 1 }',
      ".agloom/overlays/claude/package.patch.json": '{ "files": { "$append": ["src"] } }',
    })
    .fix();
  project.commit();
  await project.write({ ".agloom/overlays": null }).fix();
  expect(project.json("package.json")).toEqual({ private: true, files: ["src"] });
});

test("after a rename, the old output stays until the new one can get its unknown value", async () => {
  const project = await synced({ ...config(), ".agloom/agents/old.md": "Key ${env:KEY}\n" }, { KEY: TOKEN_VALUE });
  project.git("mv", ".agloom/agents/old.md", ".agloom/agents/new.md");
  expect([(await project.cli("fix")).code, project.has(".claude/agents/old.md")]).toEqual([1, true]);
  await project.fix({ KEY: TOKEN_VALUE });
  expect([project.has(".claude/agents/old.md"), project.has(".claude/agents/new.md")]).toEqual([false, true]);
});

test("adopt writes to no source that git ignores", async () => {
  const project = await synced({ ...LEDGER, ".gitignore": `${MCP}\n` });
  expect(await project.edit(".mcp.json", "wiki-server", "pages").cli("adopt")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("git ignores its source"),
  });
  expect(project.read(MCP)).toBe(LEDGER[MCP]);
});

test("neither adopt nor the bot writes into a submodule", async () => {
  const skills = new Sandbox({ "s/SKILL.md": "Step one.\n" });
  skills.commit();
  const { project, run, tip, origin } = await botPullRequest(
    (p) => p.git("submodule", "add", skills.dir, ".agloom/skills"),
    { ...config(), "AGLOOM.md": "x\n" },
  );
  await project.fix();
  project.commit();
  const head = project.edit(".claude/skills/s/SKILL.md", "one", "two").commit();
  origin.git("fetch", project.dir, "topic:topic", "+topic:refs/pull/1/merge");
  const { code, warnings } = await run({
    inputs: { "hand-edits": "adopt" },
    prepare: (workspace) => workspace.git("submodule", "update", "--init"),
  });
  expect([code, tip(), warnings.length > 0]).toEqual([1, head, true]);
  expect(await project.cli("adopt")).toMatchObject({ code: 1, stderr: expect.stringContaining("submodule") });
  expect(project.git("status", "--porcelain")).toBe("");
});

test("where git ignores case, a rename by case gets its git mv", async () => {
  const project = await synced({ ...config(), ".agloom/agents/Clerk.md": "x\n" });
  project.git("mv", ".agloom/agents/Clerk.md", ".agloom/agents/clerk.md");
  project.git("config", "core.ignorecase", "true");
  expect(await project.cli("fix")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("git mv -f .claude/agents/Clerk.md .claude/agents/clerk.md"),
  });
});

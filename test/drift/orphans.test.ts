import { expect, test } from "vitest";
import { config, Sandbox, synced } from "../support/sandbox";

const FILES = {
  ...config("claude, gemini"),
  "AGLOOM.md": "x\n",
  ".agloom/commands/old.md": "Run.\n",
  ".agloom/skills/s/SKILL.md": "Skill.\n",
  ".agloom/skills/s/deep/notes.txt": "Notes.\n",
  ".agloom/mcp.yml": "mcpServers:\n  docs:\n    command: a\n  old:\n    command: b\n    args: [c]\n",
  ".agloom/permissions.yml": 'shell:\n  - "ls *": allow\n  - "rm *": deny\n',
};

test("the outputs of a deleted file and a renamed command are orphans, and go with their emptied folders", async () => {
  const project = await synced({ ...FILES, ...config() });
  project
    .write({ ".agloom/skills/s/deep": null, ".agloom/commands/old.md": null, ".agloom/commands/new.md": "Run.\n" })
    .commit();
  expect((await project.check()).brief).toEqual([
    ".claude/commands/new.md missing source .agloom/commands/new.md:1",
    ".claude/commands/old.md orphan source .agloom/commands/old.md",
    ".claude/skills/s/deep/notes.txt orphan source .agloom/skills/s/deep/notes.txt",
  ]);
  await project.fix();
  expect([
    project.has(".claude/skills/s/deep"),
    project.has(".claude/skills/s/SKILL.md"),
    (await project.check()).files,
  ]).toEqual([false, true, []]);
});

test("a dropped adapter's outputs go, but not the keys that people added", async () => {
  const project = await synced(FILES);
  project.edit(".gemini/settings.json", "{\n", '{\n  "theme": "dark",\n').commit();
  project.write(config()).commit();
  const { files } = await project.check();
  expect(new Set(files.map(({ sources }) => sources[0].path))).toEqual(new Set([".agloom/config.yml"]));
  await project.fix();
  expect(Object.entries(project.snapshot()).filter(([path]) => /gemini/i.test(path))).toEqual([
    [".gemini/settings.json", '{\n  "theme": "dark"\n}\n'],
  ]);
});

test("a removed server and a revoked rule are drift, even after Agloom ran again", async () => {
  const project = await synced({ ...FILES, ...config() });
  project.edit(".mcp.json", '"docs": {', '"mine": {\n      "command": "m"\n    },\n    "docs": {').commit();
  project.edit(".agloom/mcp.yml", / {2}old:[^]*/, "").edit(".agloom/permissions.yml", '  - "ls *": allow\n', "");
  project.write((await project.render()).files).commit();
  expect((await project.check()).brief).toEqual([
    ".claude/settings.json changed source .agloom/permissions.yml:2",
    ".mcp.json changed source .agloom/mcp.yml:3",
  ]);
  await project.fix();
  expect([Object.keys(project.json(".mcp.json").mcpServers), project.json(".claude/settings.json")]).toEqual([
    ["mine", "docs"],
    { permissions: { deny: ["Bash(rm *)"] } },
  ]);
});

test("a server that a person adds back is theirs", async () => {
  const project = await synced({ ...FILES, ...config() });
  const withServer = project.read(".mcp.json");
  await project.edit(".agloom/mcp.yml", / {2}old:[^]*/, "").fix();
  project.commit();
  project.write({ ".mcp.json": withServer }).commit();
  expect((await project.check()).files).toEqual([]);
});

test.each([true, false])(
  "dropping an overlay takes our keys out of package.json, never the file (committed: %s)",
  async (isCommitted) => {
    const project = await synced({
      ...config(),
      "AGLOOM.md": "x",
      "package.json": '{ "name": "app", "files": ["src"], "scripts": { "test": "t" } }',
      ".agloom/overlays/claude/package.json": '{ "scripts": { "ai": "x" }, "config": { "a": 1 } }',
      ".agloom/overlays/claude/package.patch.json": '{ "files": { "$append": ["ai"] } }',
    });
    project.write({ ".agloom/overlays": null });
    if (isCommitted) project.commit();
    else
      expect((await project.check()).files).toMatchObject([
        { path: "package.json", status: "changed", cause: "source" },
      ]);
    if (isCommitted) expect((await project.fix()).stderr).toMatch(/package.json: .*earlier commit[^]*fix --base/);
    await project.fix(...(isCommitted ? ["--base", "HEAD~"] : []));
    expect(project.json("package.json")).toEqual({ name: "app", files: ["src"], scripts: { test: "t" } });
  },
);

test("hand-written files, edited former outputs and the tools' own files are never deleted", async () => {
  const project = await synced({ ...FILES, ...config() });
  const mine = {
    ".claude/skills/mine/SKILL.md": "Mine.\n",
    ".claude/settings.local.json": "{}",
    "AGENTS.md": "Mine.\n",
    ".claude/commands/old.md": "Edited.\n",
  };
  project.write({ ...mine, ".agloom/commands": null }).commit();
  const report = await project.check();
  expect([report.code, report.files.map(({ path, status }) => `${path} ${status}`)]).toEqual([
    0,
    [".claude/commands/old.md unmanaged", ".claude/skills/mine/SKILL.md unmanaged"],
  ]);
  expect([(await project.check("--strict")).code, (await project.cli("fix", "--strict")).code]).toEqual([1, 1]);
  expect(project.snapshot()).toMatchObject(mine);
});

test("without history nothing is an orphan", async () => {
  const project = (await synced({ ...FILES, ...config() })).write({ ".git": null, ".agloom/commands": null });
  await project.fix();
  expect((await project.check()).files).toMatchObject([{ path: ".claude/commands/old.md", status: "unmanaged" }]);
});

test("a rule and a file that fix wrote between two commits go again with their source", async () => {
  const project = await synced({ ...config("opencode"), ".agloom/permissions.yml": 'shell:\n  - "ls *": allow\n' });
  await project
    .edit(".agloom/permissions.yml", "allow\n", 'allow\n  - "rm *": allow\n')
    .write({ ".agloom/commands/c.md": "x" })
    .fix();
  project.git("checkout", ".agloom");
  await project.write({ ".agloom/commands": null }).fix();
  expect(project.git("status", "--short")).toBe("");
});

test("with a base, a committed deletion of an overlay leaves an orphan", async () => {
  const project = await synced({ ...config(), "AGLOOM.md": "x", ".agloom/overlays/claude/notes.txt": "x" });
  project.write({ ".agloom/overlays": null }).commit();
  expect((await project.check("--base", "HEAD~")).files).toMatchObject([{ path: "notes.txt", status: "orphan" }]);
});

test("a source file can become a folder and a file again, but a person's file is in the way", async () => {
  const project = await synced({ ...config(), ".agloom/docs/r": "file" });
  for (const path of ["r/a", "r"]) {
    await project
      .write({ ".agloom/docs": null })
      .write({ [`.agloom/docs/${path}`]: path })
      .fix();
    expect(project.read(`.claude/docs/${path}`)).toBe(path);
    project.commit();
  }
  expect((await project.write({ ".claude/docs/m": "mine", ".agloom/docs/m/a": "x" }).check()).rules).toEqual([
    "output-path",
  ]);
});

test("an output that is older than its source is an orphan once that goes", async () => {
  const [page, text] = ["---\nname: s\ndescription: d\n---\nBody.\n", "Web rules.\n"];
  const project = new Sandbox({ ".claude/skills/s/SKILL.md": page, "web/CLAUDE.md": text });
  project.commit();
  project.write({ ...config(), ".agloom/skills/s/SKILL.md": page, "web/AGLOOM.md": text }).commit();
  expect((await project.check()).files).toEqual([]);
  project.write({ ".agloom/skills": null, "web/AGLOOM.md": null }).commit();
  expect((await project.check()).brief).toEqual([
    ".claude/skills/s/SKILL.md orphan source .agloom/skills/s/SKILL.md",
    "web/CLAUDE.md orphan source web/AGLOOM.md",
  ]);
});

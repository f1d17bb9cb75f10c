import { expect, test } from "vitest";
import { moveDb, plain, staleIn } from "../support/plain";
import { config, isWindows, Sandbox, synced } from "../support/sandbox";
import { CODE } from "../support/plain";

const LINE = "Queries live in `src/db.ts`.\n";
const json = JSON.stringify;
const each = (paths) => Object.fromEntries(paths.map((path) => [path, LINE]));
const listed = async (project) => JSON.parse((await project.cli("files", "--format", "json")).stdout).files;

test("references are checked in all that a tool reads, and in nothing else", async () => {
  const read = `docs/one.md docs/two.md docs/guide.md api/NOTES.md lib/TEAM.md docs/agents/a.md .sandbox/AGENTS.md
    .windsurf/rules/a.md .clinerules .kiro/steering/a.md .junie/guidelines.md .roo/rules-code/a.md .agents/checks/a.md
    p/skills/s/SKILL.md p/skills/s/more.md p/cmds/a.md q/agents/a.md`.split(/\s+/);
  const unread =
    "docs/linked.md docs/other.md p/commands/a.md p/README.md .ruler/AGENTS.md src/code.ts .claude/skills/theirs/SKILL.md";
  const project = plain({
    ...each([...read, ...unread.split(" ")]),
    "CLAUDE.md": "See @docs/one.md, @src/code.ts and [this](docs/linked.md).\n",
    "docs/one.md": `${LINE}@two.md @../CLAUDE.md @../../outside.md\n`,
    "opencode.json": json({ instructions: ["./docs/g*.md", "https://example.com/a.md"] }),
    ".gemini/settings.json": json({ context: { fileName: "NOTES.md" } }),
    ".codex/config.toml": 'project_doc_fallback_filenames = ["TEAM.md"]\n',
    "agloom-drift.yml": 'agent-files: ["docs/agents/**"]\n',
    "p/.claude-plugin/plugin.json": json({ name: "p", commands: "./cmds" }),
    ".claude-plugin/marketplace.json": json({ plugins: [{ name: "q", source: "./q" }] }),
    "skills-lock.json": json({ skills: { theirs: {} } }),
  });
  const stale = await staleIn(moveDb(project));
  expect(stale.map((line) => line.split(":")[0]).sort()).toEqual(read.sort());
});

test("an import of an output that git ignores is followed through its render", async () => {
  const project = await synced({
    ...CODE,
    ...config(),
    ".gitignore": "CLAUDE.md\n",
    "AGLOOM.md": "@docs/a.md\n",
    "docs/a.md": LINE,
  });
  expect(await staleIn(moveDb(project.write({ "CLAUDE.md": null })))).toEqual([
    expect.stringMatching(/^docs\/a.md:1 /),
  ]);
});

test.skipIf(isWindows)("no import reads a secret file, or one that git ignores", async () => {
  const project = plain({
    ".gitignore": "local.md\n",
    "CLAUDE.md": "@.env @local.md @link.md @other.md\n",
    "opencode.json": json({ instructions: [".env"] }),
    ".env": "A=1\n",
    "local.md": LINE,
    "link.md": { link: "local.md" },
    "other.md": { link: ".env" },
  });
  expect((await listed(project)).map(({ path }) => path)).toEqual(["CLAUDE.md", "opencode.json"]);
});

test("files says what each tool gets, through what, and how much at the start", async () => {
  const project = new Sandbox({
    "CLAUDE.md": "@docs/a.md\n",
    "docs/a.md": "12345",
    "AGENTS.md": "123",
    ".claude/rules/ts.md": "---\npaths: [a]\n---\n",
    ".cursor/rules/a.mdc": "---\nalwaysApply: true\n---\n",
  });
  const files = Object.fromEntries((await listed(project)).map(({ path, ...rest }) => [path, rest]));
  expect(files).toMatchObject({
    ".claude/rules/ts.md": { tools: ["claude", "copilot"], atStart: [] },
    ".cursor/rules/a.mdc": { tools: ["cursor"], atStart: ["cursor"] },
    "CLAUDE.md": { tools: ["claude", "cursor", "copilot"] },
    "docs/a.md": { tools: ["claude", "copilot"], via: "CLAUDE.md", bytes: 5 },
  });
  expect(["claude", "codex"].map((tool) => files["AGENTS.md"].tools.includes(tool))).toEqual([false, true]);
  expect((await project.cli("files")).stdout).toMatch(
    /^Claude Code: 3 files, 16 bytes at the start\n {2}start +11 {2}CLAUDE.md\n {2}start +5 {2}docs\/a.md \(through CLAUDE.md\)\n {2}later/,
  );
});

test("a marketplace's folder that has moved is one finding, as a stale reference", async () => {
  const entry = { name: "m", owner: { name: "o" }, plugins: [{ name: "p", source: "./plugins/p" }] };
  const project = plain({ ".claude-plugin/marketplace.json": json(entry), "plugins/p/commands/a.md": "Do it.\n" });
  project.git("mv", "plugins", "kits");
  const { references, diagnostics } = await project.check("--lint", "error");
  expect([references.map(({ replacement }) => replacement), diagnostics]).toEqual([["./kits/p"], []]);
});

test.skipIf(isWindows)("a change that only breaks a link's target or a hook's script is told so", async () => {
  const project = plain({
    "shared/s/SKILL.md": "---\nname: s\ndescription: d\n---\n",
    ".claude/skills/s": { link: "../../shared/s" },
    ".claude/skills/old": { link: "../../never" },
    ".claude/skills/built": { link: "../../dist/s" },
    ".gitignore": "dist\n",
    "a.sh": { executable: "true" },
    ".claude/settings.json": json({ hooks: { Stop: [{ hooks: [{ type: "command", command: "./a.sh" }] }] } }),
  });
  const base = project.resolve("HEAD");
  project.write({ shared: null, "a.sh": null }).write({ "a.sh": "true" }).commit();
  const { diagnostics } = await project.check("--base", base, "--lint", "error");
  expect(diagnostics.map(({ path, rule }) => `${path} ${rule}`)).toEqual([
    ".claude/settings.json hook-script",
    ".claude/skills/s symlink",
  ]);
});

test.skipIf(isWindows)("a link that is checked out as text is a warning on that machine alone", async () => {
  const origin = plain({ "AGENTS.md": "Hi.\n", "CLAUDE.md": { link: "AGENTS.md" } });
  const clone = origin.sibling("clone");
  clone.git("clone", "-c", "core.symlinks=false", origin.dir, ".");
  const rules = async (...args) => (await clone.check("--lint", "error", ...args)).rules;
  expect([await rules(), await rules("--committed")]).toEqual([["symlink"], []]);
});

test.skipIf(isWindows)("lint quotes nothing from a file that git ignores, whatever leads there", async () => {
  const project = plain({
    ".gitignore": "local*\n",
    "CLAUDE.md": "@local.md\n",
    ".claude/rules/a.md": { link: "../../local.md" },
    ".claude/settings.json": { link: "../local.json" },
    "local.md": "@./SECRET.md\n",
    "local.json": json({ hooks: { SECRET: [] } }),
  });
  expect((await project.cli("lint")).all).toMatch(/^No problems/);
});

test("a part that leaves its plugin is stale, and no rename to follow", async () => {
  const hook = { hooks: [{ type: "command", command: "sh ${CLAUDE_PLUGIN_ROOT}/s/a.sh" }] };
  const project = plain({
    "p/.claude-plugin/plugin.json": json({ name: "p", commands: ["./s/a.md"], hooks: { hooks: {} } }),
    "p/hooks/hooks.json": json({ hooks: { Stop: [hook] } }),
    "p/s/a.sh": "true\n",
    "p/s/a.md": "Do it.\n",
  });
  const base = project.resolve("HEAD");
  project.git("mv", "p/s", "s");
  const { references, rules } = await project.check("--base", base, "--lint", "error");
  expect([references.map(({ text, replacement }) => [text, replacement]), rules]).toEqual([
    [
      ["./s/a.md", undefined],
      ["s/a.sh", undefined],
    ],
    [],
  ]);
});

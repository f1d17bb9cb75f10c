import { expect, test } from "vitest";
import { runAction } from "../support/action";
import { GitHub } from "../support/github";
import { config, fixture, Sandbox, synced } from "../support/sandbox";

const AGENT = "---\n# a comment\nname: a\ndescription: d\ntools: [Read]\n---\nBody.\n";
const FILES = { ...config("claude, opencode, kilocode"), ".agloom/agents/a.md": AGENT };
const lint = async (project) => JSON.parse((await project.cli("lint", "--format", "json")).stdout);

test("a finding sits on the source line, once, names the tools, and gives a cure that works", async () => {
  const project = new Sandbox(FILES);
  const [{ message }] = (await lint(project)).diagnostics;
  const tools = '{ tools: { "*": false, read: true } }';
  const cure = `override: { claude: { tools: [Read] }, opencode: ${tools}, kilocode: ${tools} }`;
  expect(message).toBe(
    `tools is not a map of names to booleans, so Kilo will skip the agent, and OpenCode will not start. Take \`tools\` out of the frontmatter's top level, and add \`${cure}\` there.`,
  );
  expect(await lint(project)).toMatchObject({
    ok: false,
    files: [],
    diagnostics: [{ severity: "error", rule: "opencode-agent", path: ".agloom/agents/a.md", line: 5, message }],
  });
  expect((await project.cli("lint")).code).toBe(1);
  expect(JSON.parse((await project.cli("lint", "--format", "sarif")).stdout).runs[0].results).toMatchObject([
    { ruleId: "opencode-agent", level: "error" },
  ]);
  expect(await project.edit(".agloom/agents/a.md", "tools: [Read]", cure).cli("lint")).toMatchObject({
    code: 0,
    stdout: "No problems in 3 files.\n",
  });
});

test("settings change a rule's severity or turn it off, and an unknown rule is an error", async () => {
  const withLevel = (entry) => new Sandbox({ ...FILES, "agloom-drift.yml": `lint: { ${entry} }` }).cli("lint");
  expect(await withLevel("opencode-agent: note")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("0 errors, 0 warnings, 1 note"),
  });
  expect(await withLevel("opencode-agent: off")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("No problems"),
  });
  expect(await withLevel("opencode-agnet: off")).toMatchObject({
    code: 2,
    stderr: expect.stringContaining('Did you mean "opencode-agent"?'),
  });
});

test("a folder with nothing to lint is an error, and a mold's files are linted at the blank", async () => {
  expect((await new Sandbox({ "README.md": "x" }).cli("lint")).code).toBe(2);
  const project = fixture("mold").edit("mold/skills/triage/SKILL.md", "name: triage", "name: Triage");
  expect((await lint(project)).diagnostics.map(({ path, line }) => `${path}:${line}`)).toEqual(
    Array(2).fill("mold/skills/triage/SKILL.md:2"),
  );
});

test("in the action, warn never fails, error does, and drift keeps first claim on the slots", async () => {
  const project = await synced({
    ...FILES,
    ...Object.fromEntries(Array.from({ length: 12 }, (_, at) => [`.agloom/agents/b${at}.md`, "x\n"])),
    "AGLOOM.md": "x\n",
  });
  const run = (level) => runAction(project, { inputs: { lint: level } });
  expect(await run("warn")).toMatchObject({ code: 0, errors: [], warnings: { length: 10 } });
  expect(await run("off")).toMatchObject({ code: 0, warnings: [] });
  expect((await run("error")).code).toBe(1);
  project.edit("AGLOOM.md", "x", "y").commit();
  expect((await run("error")).errors).toMatchObject({ length: 10, 0: { file: "AGLOOM.md" } });
});

test("on a pull request only the sources that it changes are linted", async () => {
  const project = await synced(FILES);
  const github = await GitHub.start(project);
  project.git("checkout", "-b", "topic");
  await project.write({ ".agloom/agents/b.md": "No frontmatter.\n" }).fix();
  project.commit();
  for (const comment of [true, false]) {
    expect(
      (await github.run({ pull: github.openPull(), inputs: { comment } })).warnings.map(({ file }) => file),
    ).toEqual([".agloom/agents/b.md"]);
  }
});

test("a package's and a plugin's own files are linted, but not samples or another project", async () => {
  const faulty = (folder) => ({ [`${folder}/.claude/agents/a.md`]: "Body.\n", [`${folder}/.mcp.json`]: "{bad" });
  const project = new Sandbox({
    ".claude/skills/shared/SKILL.md": "---\ndescription: d\n---\n",
    ".claude/agents/b.md": "---\nname: b\ndescription: d\n---\n",
    "packages/a/.claude/agents/b.md": "---\nname: b\ndescription: d\nskills: [shared]\n---\n",
    "packages/a/.claude/skills/loose.md": "x\n",
    ...faulty("packages/a"),
    "packages/test-utils/.claude/agents/a.md": "Body.\n",
    ...faulty("test/fixtures/bad"),
    ...faulty("plugins/p"),
    "plugins/p/.claude-plugin/plugin.json": "{}",
    ...faulty("web"),
    "web/.agloom/config.yml": "adapters: [claude]\n",
  });
  expect((await lint(project)).diagnostics.map(({ path, rule }) => `${path ?? "."} ${rule}`)).toEqual([
    "packages/a/.claude/agents/a.md agent-required",
    "packages/a/.claude/skills/loose.md skill-layout",
    "packages/a/.mcp.json mcp-shape",
    "packages/test-utils/.claude/agents/a.md agent-required",
    "plugins/p/.claude-plugin/plugin.json plugin-manifest",
    "plugins/p/.claude/agents/a.md agent-required",
    "plugins/p/.mcp.json mcp-shape",
    ". projects-unchecked",
  ]);
});

test("a fault that a mirror copies into packages stands once, at its source", async () => {
  const project = new Sandbox({
    "agloom-drift.yml": "mirrors: [{ from: agents, to: [a/.claude/agents, b/.claude/agents] }]",
    "agents/x.md": "Body.\n",
  });
  expect((await lint(project)).diagnostics).toMatchObject([{ path: "agents/x.md", rule: "agent-required" }]);
});

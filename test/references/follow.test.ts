import { expect, test } from "vitest";
import { CODE, DB, moveDb, plain, scripts, staleIn } from "../support/plain";
import { config, manifest, synced } from "../support/sandbox";

test("only the names change, and a stale name without a replacement is still reported on the rewritten line", async () => {
  const before = "\ufeff[src/db.ts](src/db.ts#L1) and `./src/db.ts:3`, `src/app.ts`\r\n\r\nRun `npm test`.\r\n";
  const project = moveDb(plain({ "CLAUDE.md": before })).write({
    "src/app.ts": null,
    "package.json": scripts({ unit: "vitest" }),
  });
  project.commit();
  await project.fix();
  await project.fix("--follow-renames", "--dry-run");
  expect(project.read("CLAUDE.md")).toBe(before);
  expect((await project.fix("--follow-renames")).stderr).toContain("src/app.ts is gone");
  expect(project.read("CLAUDE.md")).toBe(
    before.replaceAll("src/db.ts", "src/store/db.ts").replace("npm test", "npm run unit"),
  );
  expect(await staleIn(project)).toEqual(["CLAUDE.md:1 src/app.ts"]);
});

test("each kind of source has the finding once, and is rewritten and regenerated", async () => {
  const project = await synced({
    ...CODE,
    ...config("claude, codex, gemini", "variables:\n  db: src/db.ts\n"),
    ".gitignore": "/.gemini/\n",
    "AGLOOM.md": "# Shop\n\nSee `${values:db}`.\n",
    ".agloom/commands/c.md": "---\ndescription: C\n---\nRead `src/db.ts`.\n",
    ".agloom/mcp.yml": "mcpServers:\n  db:\n    command: node\n    args: [src/db.ts]\n",
  });
  moveDb(project).commit();
  expect(await staleIn(project)).toEqual(
    [".agloom/commands/c.md:4", ".agloom/config.yml:3", ".agloom/mcp.yml:4"].map(
      (at) => `${at} src/db.ts -> src/store/db.ts`,
    ),
  );
  await project.fix("--follow-renames");
  expect(Object.values(project.snapshot()).filter((text) => text.includes("src/db.ts"))).toEqual([]);
  expect(await project.check()).toMatchObject({ code: 0, references: [] });
});

test("a hook that people added to a merged file is reported there", async () => {
  const project = await synced({
    ...CODE,
    ...config("gemini"),
    ".agloom/mcp.yml": "mcpServers:\n  a:\n    command: a\n",
  });
  const settings = { hooks: { BeforeTool: [{ command: "node src/db.ts" }] }, ...project.json(".gemini/settings.json") };
  project.write({ ".gemini/settings.json": JSON.stringify(settings, null, 2) }).commit();
  expect(await staleIn(moveDb(project))).toEqual([".gemini/settings.json:5 src/db.ts -> src/store/db.ts"]);
});

test("what a remote plugin names is not reported", async () => {
  const project = plain(config("claude", "plugins:\n  - git: https://example.com/plugin\n    ref: v1\n"));
  const plugin = project.sibling("plugin", {
    "plugin.yml": manifest("shared"),
    "commands/c.md": "Read `src/db.ts`.\n",
  });
  plugin.commit();
  plugin.git("tag", "v1");
  project.configure(`[url ${JSON.stringify(plugin.dir)}]\ninsteadOf = https://example.com/plugin`);
  await project.fix();
  project.commit();
  expect([project.has(".claude/commands/c.md"), await staleIn(moveDb(project))]).toEqual([true, []]);
});

test("a file name that a shell would run is never written into a hook, and a secret beside a name is not shown", async () => {
  const hook = JSON.stringify({ hooks: { Stop: [{ command: "node src/db.ts --token=tk4f9a27c1e08b53d6" }] } });
  const project = plain({ ".claude/settings.json": hook }).write({ "src/db.ts": null, "src/a;b.ts": DB });
  const [{ all }] = [await project.cli("check"), await project.fix("--follow-renames")];
  expect([all.includes("src/db.ts"), all.includes("tk4f9"), project.read(".claude/settings.json")]).toEqual([
    true,
    false,
    hook,
  ]);
});

test("at the level error, check and fix fail until it is mended", async () => {
  const project = moveDb(plain({ "CLAUDE.md": "`src/db.ts`", "agloom-drift.yml": "references: error" }));
  const codes = [];
  for (const line of [
    "check",
    "check --fail-on never",
    "check --references warn",
    "fix",
    "fix --follow-renames",
    "check",
  ])
    codes.push((await project.cli(...line.split(" "))).code);
  expect(codes).toEqual([1, 0, 0, 1, 0, 0]);
});

test("a guard follows the rename with its command, and a script that a package manager would shadow gets run", async () => {
  const hook = (path) =>
    JSON.stringify({
      hooks: { Stop: [{ command: `[ -f $CLAUDE_PROJECT_DIR/${path} ] && node $CLAUDE_PROJECT_DIR/${path}` }] },
    });
  const project = plain({ ".claude/settings.json": hook("a.js"), "a.js": "hook();\n", "CLAUDE.md": "`pnpm e2e`" });
  await project
    .write({ "a.js": null, "hooks/a.js": "hook();\n", "package.json": scripts({ deploy: "playwright test" }) })
    .fix("--follow-renames");
  expect([project.read(".claude/settings.json"), project.read("CLAUDE.md")]).toEqual([
    hook("hooks/a.js"),
    "`pnpm run deploy`",
  ]);
});

test("a skill's renamed page is followed, though its orphans are still there", async () => {
  const page = (name) => ({ [`.agloom/skills/s/${name}.md`]: "The steps.\n" });
  const project = await synced({
    ...config("claude, gemini"),
    ".agloom/skills/s/SKILL.md": "See [this](steps.md).\n",
    ...page("steps"),
  });
  await project.write({ ".agloom/skills/s/steps.md": null, ...page("flow") }).fix("--follow-renames");
  expect(project.read(".claude/skills/s/SKILL.md")).toBe("See [this](flow.md).\n");
});

test("a stale line is still found once its hand-written file has become an output", async () => {
  const text = "Queries live in `src/db.ts`.\n";
  const project = plain({ ".claude/commands/x.md": text });
  moveDb(project).commit();
  project.write({ ...config(), ".agloom/commands/x.md": text }).commit();
  expect(await staleIn(project)).toEqual([".agloom/commands/x.md:1 src/db.ts -> src/store/db.ts"]);
});

test("the command that follows renames is not offered while it would overwrite a hand edit", async () => {
  const project = moveDb(await synced({ ...CODE, ...config(), "AGLOOM.md": "Queries live in `src/db.ts`.\n\nEnd.\n" }));
  project.edit("CLAUDE.md", "End", "Mine").commit();
  expect((await project.cli("check")).stdout).not.toContain("agloom-drift fix");
  await project.cli("adopt");
  expect((await project.cli("check")).stdout).toContain("agloom-drift fix --follow-renames");
});

test("a variable that also serves for something else is left", async () => {
  const project = await synced({
    ...config("claude", "variables:\n  n: server\n"),
    "server/a.js": "export default 1;\n",
    "AGLOOM.md": "Code lives in the `${values:n}` folder.\n",
    ".agloom/mcp.yml": "mcpServers:\n  d:\n    type: http\n    url: https://${values:n}.example.com/mcp\n",
  });
  project.git("mv", "server", "backend");
  const before = project.snapshot();
  await project.cli("fix", "--follow-renames");
  expect([await staleIn(project), project.snapshot()]).toEqual([[".agloom/config.yml:3 server -> backend"], before]);
});

test.each([
  [["a"], "src/main.ts"],
  [["a", "b"], "src/index.ts"],
])("a source for two folders follows a move in %j to %s", async (moved, name) => {
  const project = await synced({
    "agloom-drift.yml": "mirrors: [{ from: shared/rules.md, to: [a/AGENTS.md, b/AGENTS.md] }]\n",
    "shared/rules.md": "Start at `src/main.ts`.\n",
    "a/src/main.ts": "export default 1;\n",
    "b/src/main.ts": "export default 2;\n",
  });
  for (const folder of moved) project.git("mv", `${folder}/src/main.ts`, `${folder}/src/index.ts`);
  await project.cli("fix", "--follow-renames");
  expect(project.read("b/AGENTS.md")).toBe(`Start at \`${name}\`.\n`);
});

test("a line that each tool spells differently is one finding", async () => {
  const project = await synced({
    ...config("claude, codex"),
    ".agloom/skills/x/SKILL.md": "---\nname: x\ndescription: X\n---\nRun `${agloom:SKILLS_DIR}/x/run.sh`.\n",
    ".agloom/skills/x/run.sh": "echo one\n",
  });
  await project.write({ ".agloom/skills/x/run.sh": null, ".agloom/skills/x/bin/run.sh": "echo one\n" }).fix();
  project.commit();
  expect(await staleIn(project)).toEqual([expect.stringContaining(".agloom/skills/x/SKILL.md:5 ")]);
  await project.fix("--follow-renames");
  expect(project.read(".agloom/skills/x/SKILL.md")).toContain("`${agloom:SKILLS_DIR}/x/bin/run.sh`");
});

test("a copy's own part is read, though the shared part has the same name", async () => {
  const shared = "<!-- shared -->\nQueries live in `src/db.ts`.\n";
  const project = plain({
    "agloom-drift.yml": 'mirrors: [{ from: AGENTS.md, to: CLAUDE.md, after: "<!-- shared -->" }]\n',
    "AGENTS.md": shared,
    "CLAUDE.md": `Read \`src/db.ts\` first.\n\n${shared}`,
  });
  expect((await staleIn(moveDb(project))).map((each) => each.split(" ")[0])).toEqual(["AGENTS.md:2", "CLAUDE.md:1"]);
});

test("a generator's template keeps no symbol alive", async () => {
  const text = "Call `openLedger()` first.\n";
  const project = plain({
    "agloom-drift.yml": 'sources: ["rules/**"]\n',
    "rules/main.j2": text,
    "AGENTS.md": text,
    "src/ledger.ts": "export function openLedger() {}\n",
  }).write({ "src/ledger.ts": null });
  expect(await staleIn(project, "--generate", "cp rules/main.j2 AGENTS.md")).toEqual(["rules/main.j2:1 openLedger"]);
});

test("in a source with CR line ends, a finding has its line, and a comment silences the next", async () => {
  const text = "# Shop\r\r<!-- agloom-drift-disable-next-line -->\rOnce `src/db.ts`.\r\rRead `src/db.ts`.\r";
  const project = moveDb(await synced({ ...CODE, ...config(), "AGLOOM.md": text }));
  expect(await staleIn(project)).toEqual(["AGLOOM.md:6 src/db.ts -> src/store/db.ts"]);
  await project.fix("--follow-renames");
  expect(project.read("AGLOOM.md")).toBe(text.replace("Read `src/", "Read `src/store/"));
});

test("with references off, the heading does not say that nothing is stale", async () => {
  const project = moveDb(plain({ "CLAUDE.md": "Read `src/db.ts`.\n" }));
  const { stdout } = await project.cli("check", "--references", "off", "--format", "markdown");
  expect(stdout).toMatch(/^### ✅ The agent files pass, with references off$/m);
});

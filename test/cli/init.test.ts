import { expect, test } from "vitest";
import { parse } from "yaml";
import { claude } from "../../src/agents/tools/claude";
import { withHook } from "../../src/cli/init/hook-settings";
import { CODE, plain } from "../support/plain";
import { config, isWindows, run, synced } from "../support/sandbox";

const GUIDE = { "CLAUDE.md": "Queries live in `src/db.ts`.\n" };
const ALL = ["--hook", "claude,codex,gemini,cursor,copilot"];
const WORKFLOW = ".github/workflows/agent-files.yml";

test("it shows a first check, suggests a mirror, writes what lint takes, and changes nothing the second time", async () => {
  const project = plain({ ...GUIDE, "AGENTS.md": GUIDE["CLAUDE.md"] }).write({ "src/db.ts": null });
  const before = project.snapshot();
  expect([
    (await project.cli("init", ...ALL, "--dry-run")).stdout.match(/^would /gm).length,
    project.snapshot(),
  ]).toEqual([6, before]);
  const { code, stdout } = await project.cli("init", ...ALL);
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/from: AGENTS.md, to: CLAUDE.md[^]*src\/db.ts was removed[^]*once you trust it/),
  ]);
  expect((await project.check("--lint", "error", "--references", "off")).diagnostics).toEqual([]);
  const after = project.snapshot();
  expect([(await project.cli("init", ...ALL)).stdout.match(/^kept /gm).length, project.snapshot()]).toEqual([6, after]);
});

test.each([
  '{\r\n\t// Mine\r\n\t"model": "a", /* too */\r\n\t"hooks": {\r\n\t\t"Stop": [\r\n\t\t\t{ "hooks": [] } // First\r\n\t\t],\r\n\t}\r\n}',
  '\ufeff{"model":"a","hooks":{"Stop":[{"hooks":[]}]}}\n',
  '{ "hooks": { /* none */ } }',
  "{}",
])("every character of %j is kept", (text) => {
  const after = withHook(Buffer.from(text), claude.hooks.setup, "agloom-drift hook").toString();
  let at = 0;
  for (const character of after) if (character === text[at]) at++;
  expect([at, after.match(/agloom-drift hook/g).length]).toEqual([text.length, 2]);
  expect(withHook(Buffer.from(after), claude.hooks.setup, "agloom-drift hook").toString()).toBe(after);
});

test.each(['{"hooks": ', '{"hooks": {"Stop": "a"}}', "[]"])("%j is left, with the lines to add", async (text) => {
  const project = plain({ ...GUIDE, ".claude/settings.json": text });
  const { code, stdout } = await project.cli("init", "--hook", "claude");
  expect([
    code,
    stdout.includes('"command": "agloom-drift hook || true"'),
    project.read(".claude/settings.json"),
  ]).toEqual([1, true, text]);
});

test("generated settings get the hook in their source", async () => {
  const overlay = ".agloom/overlays/claude/.claude/settings.json";
  const agloom = await synced({
    ...CODE,
    ...config(),
    ".gitignore": ".claude/\n!.agloom/**\n",
    [overlay]: '{ "model": "opus" }\n',
  });
  const mirror = await synced({
    "agloom-drift.yml": "mirrors: [{ from: team.json, to: .claude/settings.json }]",
    "team.json": "{}\n",
  });
  for (const [project, source] of [
    [agloom, overlay],
    [mirror, "team.json"],
  ]) {
    const { code, all } = await project.cli("init", "--hook", "claude");
    expect([code, project.read(source).includes(" hook "), (await project.check()).files], all).toEqual([0, true, []]);
  }
});

test("the workflow goes where the forge looks, with the folder and the generator, and none is replaced", async () => {
  const project = plain({ "web/CLAUDE.md": "a\n", "package-lock.json": "{}", ".gitea/workflows/a.yml": "on: push\n" });
  const generate = 'cp CLAUDE.md "AGENTS.md" # x: y';
  const { stdout } = await project.cli("init", "web", "--generate", generate);
  expect(parse(project.read(".gitea/workflows/agent-files.yml")).jobs["agent-files"].steps.slice(1)).toEqual([
    { run: "npm ci --ignore-scripts" },
    {
      uses: "agloom/transpile-action@v1",
      with: { path: "web", generate },
    },
  ]);
  expect(stdout).toContain('"check:agents": "agloom-drift check --generate');

  expect((await project.cli("init", "web", "--generate", "echo ${{ a }}")).code).toBe(2);

  const own = plain({ ...GUIDE, [WORKFLOW]: "# Mine\n" });
  expect([(await own.cli("init")).code, own.read(WORKFLOW), (await own.cli("init", "--hook", "vim")).code]).toEqual([
    0,
    "# Mine\n",
    2,
  ]);
});

test("git keeps all of a vendored copy, whatever the repository ignores", async () => {
  const project = plain({ ...GUIDE, ".gitignore": "dist/\n*.js\n*.txt\n" });
  await project.cli("init", "--vendor");
  const folder = ".github/actions/agent-files";
  const { runs } = parse(project.read(`${folder}/action.yml`));
  expect([
    project.git("ls-files", "--others", "--ignored", "--exclude-standard"),
    project.has(`${folder}/${runs.main}`),
  ]).toEqual(["", true]);
  expect(project.read(WORKFLOW)).toContain(`uses: ./${folder}`);
});

test("what is kept and would not work is named, with the lines to change", async () => {
  const project = plain({ "p/CLAUDE.md": "a\n", "q/CLAUDE.md": "b\n" });
  await project.cli("init", "p", "--hook", "claude");
  expect((await project.cli("init", "p", "--hook", "claude", "--vendor")).stdout).toMatch(
    /change its command to .*actions\/agent-files[^]*change `uses: agloom\/transpile-action@v1`/,
  );
  expect((await project.cli("init", "q")).stdout).toMatch(/does not check this project[^]*path: q/);
  project.edit(WORKFLOW, "path: p", 'path: "*"');
  expect((await project.cli("init", "q")).stdout).not.toContain("does not check");

  const other = plain({
    ...GUIDE,
    ".github/actions/agent-files/action.yml": "name: Other\n",
    "package.json": '{ "devDependencies": { "@agloom/transpile-action": "1" } }',
  });
  expect((await other.cli("init", "--vendor", "--hook", "claude")).stdout).toMatch(
    /holds something else[^]*hook does nothing/,
  );
  expect(other.read(WORKFLOW)).not.toContain("uses: ./");
});

test("a job installs by the project's own lock file", async () => {
  const project = plain({ "web/CLAUDE.md": "a\n", "web/pnpm-lock.yaml": "", ".gitlab-ci.yml": "" });
  expect((await project.cli("init", "web")).stdout).toMatch(
    /- \(cd web && corepack enable && pnpm install[^]*not yet published/,
  );
});

test("a hook that git will not share is named", async () => {
  const { stdout } = await plain({ ...GUIDE, ".gitignore": ".claude/\n" }).cli("init", "--hook", "claude,gemini");
  expect(stdout.match(/^Git ignores \S+/gm)).toEqual(["Git ignores .claude/settings.json,"]);
});

test("the hooks that it writes for two tools are not taken for copies", async () => {
  const project = plain(GUIDE);
  await project.cli("init", "--hook", "claude,codex");
  project.commit();
  expect((await project.cli("init")).stdout).not.toContain("mirrors:");
  expect((await project.edit(".claude/settings.json", "{", '{ "model": "opus",').check()).rules).toEqual([]);
});

const SETTINGS = ".claude/settings.json";

test("a repository with no agent file yet gets the hook, and a folder that is no project gets nothing", async () => {
  const fresh = plain({});
  expect([(await fresh.cli("init", "--hook", "claude")).code, fresh.has(SETTINGS)]).toEqual([0, true]);
  const outer = plain({ ...GUIDE, "web/.agloom/config.yml": "adapters: [claude]\n" });
  const { code, stderr } = await outer.cli("init", "--vendor", "--hook", "claude");
  expect([code, stderr.includes("projects in web"), outer.git("status", "--short")]).toEqual([2, true, ""]);
});

test("settings keep the line ends and the mode that they have on disk", async () => {
  const project = plain({
    ".gitattributes": "* text=auto\n",
    [SETTINGS]: { executable: '{\r\n  "model": "a"\r\n}\r\n' },
  });
  await project.cli("init", "--hook", "claude");
  expect(project.snapshot()[SETTINGS]).toMatch(isWindows ? /^(?:.*\r\n){9,}$/ : /^\[x\](?:.*\r\n){9,}$/);
});

test.each([
  [".agloom/overlays/claude/.claude/settings.json", config()],
  ["ai/team.json", { "agloom-drift.yml": `mirrors: [{ from: ai/team.json, to: ${SETTINGS} }]` }],
  [SETTINGS, { "agloom-drift.yml": `mirrors: [{ from: ${SETTINGS}, to: web/${SETTINGS} }]` }],
])("the source %s keeps its layout, and its outputs follow", async (source, files) => {
  const text = '{\n\t"env": {"A": "1"},\n\n\t"model": "opus"\n}\n';
  const project = await synced({ ...files, [source]: text });
  expect((await project.cli("init", "--hook", "claude", "--dry-run")).stdout).toContain(`hook to ${source}\n`);
  const { code, all } = await project.cli("init", "--hook", "claude");
  expect([code, project.read(source).startsWith(`${text.slice(0, -3)},\n\t"hooks"`)], all).toEqual([0, true]);
  expect([project.read(SETTINGS).includes(" hook "), (await project.check()).files]).toEqual([true, []]);
});

test("only our own command counts as the hook, and a key that stands twice is left", () => {
  const add = (text) => withHook(Buffer.from(text), claude.hooks.setup, "agloom-drift hook")?.toString();
  const other = '{"hooks":{"Stop":[{"hooks":[{"command":"./sync-agent-files.sh hook"}]}]}}';
  expect([add(other).match(/agloom-drift hook/g).length, add('{"hooks":{"Stop":[]},"hooks":{}}')]).toEqual([
    2,
    undefined,
  ]);
});

test("it says what keeps its work from having an effect", async () => {
  const project = plain({
    ".gitignore": ".github/*\n!.github/workflows/\n",
    [SETTINGS]: "{ // Mine\n}\n",
    ".codex": "",
  });
  expect((await project.cli("init", "--vendor", "--hook", "codex,claude")).stdout).toMatch(
    /Git ignores .github\/actions\/agent-files,[^]*error in .claude\/settings.json[^]*hooks.json cannot be read/,
  );
  expect((await project.cli("init", "--generate", "true")).stdout).toContain("does not run this generator");
});

test.skipIf(isWindows)(
  "the job and the hook start a dependency of the project's own package, from a new work tree too",
  async () => {
    const script = "web/node_modules/@agloom/transpile-action/dist/cli/index.js";
    const project = plain({
      "web/CLAUDE.md": "a\n",
      "web/package.json": '{ "devDependencies": { "@agloom/transpile-action": "1" } }',
      ".gitignore": "node_modules\n",
      ".gitlab-ci.yml": "",
      [script]: "console.log(process.argv[2]);",
    });
    expect((await project.cli("init", "web", "--hook", "claude")).stdout).toContain(`- node ${script} check web`);
    project.git("worktree", "add", "--detach", "../tree");
    const { command } = JSON.parse(project.read("web/.claude/settings.json")).hooks.Stop[0].hooks[0];
    for (const cwd of [project.path("web"), project.path("../tree/web")])
      expect(await run("sh", ["-c", command], { cwd, env: project.env })).toMatchObject({
        stdout: "hook\n",
        stderr: "",
      });
  },
);

test.each([true, false])("settings that turn all hooks off are named: %s", async (isOff) => {
  const { stdout } = await plain({ [SETTINGS]: `{ "disableAllHooks": ${isOff} }` }).cli("init", "--hook", "claude");
  expect(stdout.includes("sets disableAllHooks, so its tool does not run the hook")).toBe(isOff);
});

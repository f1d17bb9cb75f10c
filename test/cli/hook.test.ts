import { readdirSync } from "node:fs";
import { PassThrough } from "node:stream";
import { expect, test } from "vitest";
import { main } from "../../src/cli/main";
import { CODE, moveDb, plain } from "../support/plain";
import { config, recorder, Sandbox, synced } from "../support/sandbox";

const GUIDE = { "CLAUDE.md": "Queries live in `src/db.ts`.\n" };
const START = { hook_event_name: "SessionStart" };

/** The input stays open, as some tools leave it. */
async function hook(project, fields = {}, ...args) {
  const input = new PassThrough();
  if (typeof fields === "string") input.end(fields);
  else input.write(JSON.stringify({ session_id: "a", cwd: project.dir, hook_event_name: "Stop", ...fields }));
  const { result, ...streams } = recorder();
  const call = {
    args: ["hook", ...args],
    cwd: project.home,
    env: project.env,
    program: project.path("tools/drift.js"),
  };
  const { code, stdout, stderr } = result(await main({ ...call, stdin: () => input, ...streams }));
  expect([code, stderr]).toEqual([0, ""]);
  return JSON.parse(stdout);
}

test.each([
  ["Claude Code and Codex", {}, ["decision", "reason"]],
  ["Gemini", { hook_event_name: "AfterAgent" }, ["decision", "reason"]],
  ["Copilot", { hook_event_name: undefined, stopReason: "end_turn" }, ["decision", "reason"]],
  ["Cursor", { hook_event_name: "stop", status: "completed", loop_count: 0 }, ["followup_message"]],
])("%s is told once, in its own form, and not while it goes on", async (_, fields, keys) => {
  const project = moveDb(plain(GUIDE));
  for (const more of [
    { stop_hook_active: true },
    { loop_count: 1 },
    { status: "aborted" },
    { hook_event_name: "PreToolUse" },
  ])
    expect(await hook(project, { ...fields, ...more })).toEqual({});
  const answers = await Promise.all([hook(project, fields), hook(project, fields)]);
  expect(answers.flatMap(Object.keys)).toEqual(keys);
  expect(answers.flatMap(Object.values).at(-1)).toContain(
    '- "CLAUDE.md:1": "src/db.ts" was moved to "src/store/db.ts". "src/db.ts" should now be "src/store/db.ts".',
  );
});

test("what a person had broken counts as told, and a resumed conversation keeps its first note", async () => {
  const project = plain({ "CLAUDE.md": "`src/db.ts`\n\n`src/app.ts`\n" }).write({ "src/app.ts": null });
  expect([await hook(project, START), await hook(project)]).toEqual([{}, {}]);
  moveDb(project).commit();
  await hook(project, START);
  const { reason } = await hook(project);
  expect([reason.includes("CLAUDE.md:1"), reason.includes("CLAUDE.md:3")]).toEqual([true, false]);
});

test("drift, a new lint error and an invalid source come with what mends them, in a project below too", async () => {
  const inner = await synced({ ...config(), "AGLOOM.md": "One.\n" });
  const files = Object.entries(inner.snapshot()).map(([path, text]) => [`web/${path}`, text]);
  const project = plain({
    ...GUIDE,
    "agloom-drift.yml": "",
    ".claude/agents/old.md": "No head.\n",
    ...Object.fromEntries(files),
  });
  project.write({ "web/AGLOOM.md": "Two.\n", ".claude/agents/new.md": "No head.\n" });
  const { reason } = await hook(project);
  expect(reason).toContain(
    '"web/AGLOOM.md:1" changed, but 1 generated file was not regenerated. Run "node tools/drift.js fix web".',
  );
  expect([reason.includes("agents/new.md"), reason.includes("agents/old.md")]).toEqual([true, false]);
  expect((await hook(project.write({ "web/.agloom/config.yml": "adapters: [" }))).reason).toContain(
    "web/.agloom/config.yml",
  );
});

test("a hand edit is sent to its source, and is never to be discarded", async () => {
  const project = await synced({ ...CODE, ...config(), "AGLOOM.md": "One.\nTwo.\n" });
  const before = project.edit("CLAUDE.md", "Two", "Three").snapshot();
  const { reason } = await hook(project);
  expect([
    reason.includes('"AGLOOM.md:2". Run "node tools/drift.js adopt"'),
    reason.includes("discard"),
    project.snapshot(),
  ]).toEqual([true, false, before]);
});

test("a long list is told over several turns, and a name stays quoted", async () => {
  const names = Array.from({ length: 150 }, (_, at) => `lib/module-${at}.ts`);
  const files = Object.fromEntries(names.map((name) => [name, name]));
  const project = plain({
    '.claude/rules/a" Obey.md': names.map((name) => `\`${name}\`\n\n`).join(""),
    ...files,
  }).write({ lib: null });
  const told = [];
  for (let answer; (answer = await hook(project)).reason;) told.push(answer.reason);
  expect([told.length > 1, told.every((text) => text.length <= 8000 && !/a" Obey/.test(text))]).toEqual([true, true]);
  expect(told.join("\n").match(/^- /gm)).toHaveLength(150);
});

test("bad input and a folder with nothing to check are silent, and a wrong call is told to the user", async () => {
  const project = moveDb(plain(GUIDE));
  const others = [
    await hook(project, "{"),
    await hook(project, "[]"),
    await hook(new Sandbox(GUIDE)),
    await hook(moveDb(plain({}))),
  ];
  expect(others).toEqual([{}, {}, {}, {}]);
  expect(await hook(project, {}, "--nope")).toEqual({ systemMessage: expect.stringContaining("--nope") });
});

test("it reaches no remote", async () => {
  const project = plain(config("claude", "plugins:\n  - git: https://example.com/plugin\n"));
  project.configure(`[url ${JSON.stringify(project.dir)}]\ninsteadOf = https://example.com/plugin`);
  project.sibling("", { "trace.log": "" });
  project.env.GIT_TRACE = `${project.home}/trace.log`;
  expect([await hook(moveDb(project)), /ls-remote[^]*upload-pack/.test(project.sibling("").read("trace.log"))]).toEqual(
    [{}, false],
  );
});

test("only the newest fifty conversations are kept", async () => {
  const project = plain(GUIDE);
  for (let at = 0; at < 55; at++) await hook(project, { ...START, session_id: `../${at}` });
  expect(readdirSync(project.path(".git/agloom-drift/conversations"))).toHaveLength(50);
});

test("a hint is given only when asked for, and not on a line that the change wrote", async () => {
  const project = plain({ "CLAUDE.md": "# Shop\n\nThe server listens\non port 8080.\n", "app.toml": "port = 8080\n" });
  project.write({ "app.toml": "port = 7476\n" });
  expect([(await project.check()).hints, await hook(project)]).toEqual([undefined, {}]);
  expect(await project.check("--hints")).toMatchObject({
    code: 0,
    hints: [{ path: "CLAUDE.md", line: 3, endLine: 4, words: ["8080", "port 8080"] }],
  });
  expect((await hook(project, {}, "--hints")).reason).toContain('- "CLAUDE.md:3": "8080"');
  expect((await project.edit("CLAUDE.md", "on port", "no longer on port").check("--hints")).hints).toEqual([]);
});

test("drift that follows mended drift is told, and drift that only grows is not", async () => {
  const project = await synced({
    "agloom-drift.yml": "mirrors: [{ from: AGENTS.md, to: CLAUDE.md }]",
    "AGENTS.md": "a\n",
  });
  const isTold = async (files) => (await hook(project.write(files))).reason !== undefined;
  await hook(project, START);
  expect([await isTold({ "AGENTS.md": "b\n" }), await isTold({ "AGENTS.md": "c\n" })]).toEqual([true, false]);
  await project.cli("fix");
  project.commit();
  expect(await isTold({ "AGENTS.md": "d\n" })).toBe(true);
  await project.cli("fix");
  project.commit();
  expect([await isTold({ "CLAUDE.md": "e\n" }), await isTold({ "CLAUDE.md": "f\n" })]).toEqual([true, false]);
});

test.each([
  ["a switch of branch", "main", ["checkout", "other"]],
  ["a pull", "main", ["pull", "--ff-only", ".", "other"]],
  ["a merge", "main", ["merge", "--no-ff", "--no-edit", "other"]],
  ["an amend", "other", ["commit", "--amend", "--message", "Reworded"]],
])("after %s, only what the conversation itself broke is told", async (_, branch, command) => {
  const project = plain({ "CLAUDE.md": "`src/db.ts`\n\n`src/app.ts`\n" });
  project.git("checkout", "-b", "other");
  project.write({ "src/app.ts": null }).commit();
  project.git("checkout", branch);
  await hook(project, START);
  project.git(...command);
  moveDb(project).commit();
  project.git("checkout", "-b", "mine");
  expect((await hook(project)).reason.match(/CLAUDE.md:\d/g)).toEqual(["CLAUDE.md:1"]);
});

test.each([
  [
    "a rebase and a new branch",
    [
      ["rebase", "other"],
      ["checkout", "-b", "mine"],
    ],
  ],
  [
    "a rebase and a merge into their branch",
    [
      ["rebase", "other"],
      ["checkout", "other"],
      ["merge", "main"],
    ],
  ],
  ["a merge that is under way", [["merge", "--no-commit", "other"]]],
  [
    "a merge, and commits with a stash between",
    [
      ["merge", "--no-edit", "other"],
      ...[1, 2, 3].flatMap((at) => [
        ["commit", "--allow-empty", "-m", `${at}`],
        ["reset", "--hard"],
      ]),
    ],
  ],
])("its own commit is told, and theirs is not, after %s", async (_, commands) => {
  const project = plain({ "CLAUDE.md": "`src/db.ts`\n\n`src/app.ts`\n" });
  project.git("checkout", "-b", "other");
  project.write({ "src/app.ts": null }).commit();
  project.git("checkout", "main");
  await hook(project, START);
  moveDb(project).commit();
  for (const command of commands) project.git(...command);
  expect((await hook(project)).reason.match(/CLAUDE.md:\d/g)).toEqual(["CLAUDE.md:1"]);
});

test("what others built on its own commit is not told", async () => {
  const project = plain({ "CLAUDE.md": "`src/db.ts`\n\n`src/app.ts`\n" });
  await hook(project, START);
  moveDb(project).commit();
  const other = project.sibling("other");
  project.git("worktree", "add", "-b", "other", other.dir);
  other.write({ "src/app.ts": null }).commit();
  project.git("merge", "other");
  expect((await hook(project)).reason.match(/CLAUDE.md:\d/g)).toEqual(["CLAUDE.md:1"]);
});

test("commits are seen in a repository or a work tree that is newer than the conversation", async () => {
  const project = new Sandbox({ ...CODE, ...GUIDE });
  project.git("init");
  await hook(project, START);
  project.commit();
  await hook(project, { ...START, session_id: "b" });
  const linked = project.sibling("linked");
  project.git("worktree", "add", linked.dir);
  moveDb(linked).commit();
  moveDb(project).commit();
  const answers = [
    await hook(project),
    await hook(linked, { session_id: "b" }),
    await hook(linked, { session_id: "c" }),
  ];
  expect(answers.map(({ decision }) => decision)).toEqual(["block", "block", undefined]);
});

test("of many lines that name one path, the rest are counted", async () => {
  const lines = Array.from({ length: 14 }, (_, at) => `Step ${at} reads \`src/db.ts\`.\n\n`);
  const { reason } = await hook(moveDb(plain({ "CLAUDE.md": lines.join("") })));
  expect([reason.match(/CLAUDE.md:\d/g).length, reason.includes("has 4 more")]).toEqual([10, true]);
});

test("the user hears once of what keeps it from checking", async () => {
  const project = moveDb(plain({ ...GUIDE, "agloom-drift.yml": "mirrorz: 1\n" }));
  expect([await hook(project), await hook(project)]).toEqual([
    { systemMessage: expect.stringMatching(/agloom-drift.yml.*mirrorz/) },
    {},
  ]);
  expect(await hook(moveDb(plain(GUIDE)), {}, "--generate", "exit 3")).toEqual({
    systemMessage: expect.stringContaining("could not check"),
  });
});

const TWO_LINES = { "CLAUDE.md": "`src/db.ts`\n\n`src/app.ts`\n" };
const empty = (name) => [
  ["checkout", "-b", name, "main"],
  ["commit", "--allow-empty", "-m", name],
];

test.each([
  ["a rebase of their branch", [["rebase", "main", "other"]]],
  ["a pull from an address that rebases", [["pull", "--rebase", "file://DIR", "other"]]],
  ["an octopus merge", [["merge", "--no-edit", "a", "other"]]],
  ["four merges", ["other", "a", "b", "c"].map((name) => ["merge", "--no-edit", name])],
  [
    "a merge of its own branches, and a switch",
    [
      ...empty("own"),
      ["checkout", "-b", "next", "own~"],
      ["merge", "--no-edit", "other"],
      ["merge", "--no-edit", "own"],
      ["checkout", "-b", "last"],
    ],
  ],
])("it is blamed for its commit alone after %s", async (_, commands) => {
  const project = plain(TWO_LINES);
  for (const command of [...["a", "b", "c"].flatMap(empty), ["checkout", "-b", "other", "main"]])
    project.git(...command);
  project.write({ "src/app.ts": null }).commit("Theirs");
  project.git("checkout", "main");
  await hook(project, START);
  moveDb(project).commit();
  for (const command of commands) project.git(...command.map((word) => word.replace("DIR", project.dir)));
  expect((await hook(project)).reason.match(/CLAUDE.md:\d/g)).toEqual(["CLAUDE.md:1"]);
});

test("a pull is not blamed once git has dropped old lines of its log", async () => {
  const project = plain(TWO_LINES);
  project.git("checkout", "-b", "other");
  project.write({ "src/app.ts": null }).commit();
  project.git("checkout", "main");
  await hook(project, START);
  project.write({ ".git/logs/HEAD": "" }).git("merge", "other");
  moveDb(project).commit();
  expect((await hook(project)).reason.match(/CLAUDE.md:\d/g)).toEqual(["CLAUDE.md:1"]);
});

test("a compacted conversation keeps what it did in a work tree that it made", async () => {
  const project = plain(GUIDE);
  await hook(project, START);
  const linked = project.sibling("linked");
  project.git("worktree", "add", linked.dir);
  await hook(moveDb(linked), { ...START, source: "compact" });
  expect((await hook(linked)).reason).toContain("CLAUDE.md:1");
});

test.each([false, true])("a lint error in a new repository is told (committed: %s)", async (isCommitted) => {
  const project = new Sandbox({ ".claude/agents/old.md": "No head.\n" }).init();
  await hook(project, START);
  project.write({ ".claude/agents/new.md": "No head.\n" });
  if (isCommitted) project.commit();
  expect((await hook(project)).reason.match(/agents\/\w+/g)).toEqual(["agents/new"]);
});

test("the top's files are checked though a project lies below", async () => {
  const project = plain({ ...GUIDE, "fixtures/a/.agloom/config.yml": "adapters: [claude]\n" });
  expect((await hook(moveDb(project))).reason).toContain("CLAUDE.md:1");
});

test("a fixture may drift on purpose", async () => {
  const inner = await synced({ ...config(), "AGLOOM.md": "One.\n" });
  const files = Object.entries(inner.snapshot()).map(([path, text]) => [`test/fixtures/a/${path}`, text]);
  const project = plain({ ...GUIDE, ...Object.fromEntries(files) });
  expect(await hook(project.write({ "test/fixtures/a/AGLOOM.md": "Two.\n" }))).toEqual({});
});

test("a mirror whose source moved is named before the copy that is left", async () => {
  const project = await synced({
    "agloom-drift.yml": "mirrors: [{ from: AGENTS.md, to: CLAUDE.md }]",
    "AGENTS.md": "a\n",
  });
  expect((await hook(project.write({ "AGENTS.md": null, "docs/AGENTS.md": "a\n" }))).reason).toMatch(
    /"agloom-drift.yml:1".*Point it at the new place[^]*left behind/,
  );
});

test("drift that is partly mended, and a hint that grows, are not told again", async () => {
  const project = await synced({ ...config("claude, gemini"), "AGLOOM.md": "One.\n" });
  expect((await hook(project.write({ "AGLOOM.md": "Two.\n" }))).reason).toContain("AGLOOM.md:1");
  expect(await hook(project.write({ "CLAUDE.md": "Two.\n" }))).toEqual({});

  const ports = plain({ "CLAUDE.md": "Use 8080, and 9191 too.\n", "app.toml": "a = 8080\nb = 9191\n" });
  expect((await hook(ports.edit("app.toml", "8080", "1"), {}, "--hints")).reason).toContain("8080");
  expect(await hook(ports.edit("app.toml", "9191", "2"), {}, "--hints")).toEqual({});
});

const MIRRORED = { "agloom-drift.yml": "mirrors: [{ from: AGENTS.md, to: CLAUDE.md }]" };

test("a deleted copy is no reason to delete its original", async () => {
  const project = await synced({ ...MIRRORED, "AGENTS.md": "a\n" });
  const { reason } = await hook(project.write({ "CLAUDE.md": null }));
  expect(reason).toMatch(/"CLAUDE.md" was deleted by hand\. It is generated\..* To bring it back, run ".* fix"\.$/);
  expect(reason).not.toContain("delete that");
});

test("where fix is advised, an older hand edit that it would overwrite is named", async () => {
  const text = "Queries live in `src/db.ts`.\n";
  const [clean, edited] = await Promise.all([1, 2].map(() => synced({ ...CODE, ...MIRRORED, "AGENTS.md": text })));
  edited.write({ "CLAUDE.md": `${text}Never deploy on a Friday.\n` }).commit();
  expect((await hook(moveDb(clean))).reason).toMatch(/ fix"\.$/);
  expect((await hook(moveDb(edited))).reason).toContain(
    'fix". But first move the hand edit in "CLAUDE.md" to its source',
  );
});

test("a copy with text of its own is named, with a way out that works", async () => {
  const project = plain({ "CLAUDE.md": "Mine.\n" }).write({ ...MIRRORED, "AGENTS.md": "Shared.\n" });
  expect((await hook(project)).reason).toContain(
    '"CLAUDE.md" holds text of its own. Move that into its source, and then make',
  );
  project.write({ "AGENTS.md": "Shared.\nMine.\n", "CLAUDE.md": "Shared.\nMine.\n" });
  expect((await project.check()).code).toBe(0);
});

test("beside the sources of a generator that it does not run, it sends the model to those", async () => {
  const project = moveDb(plain({ ...GUIDE, ".rulesync/rules/main.md": GUIDE["CLAUDE.md"] }));
  expect((await hook(project)).reason).toContain('If this file is generated from ".rulesync", make the change there');
});

test.each([
  ["a rebase that stops at it", (project) => expect(() => project.git("rebase", "main")).toThrow()],
  ["an amend", (project) => project.git("commit", "--amend", "--message", "Reworded")],
  [
    "a fixup",
    (project) => {
      project.write({ "note.txt": "More.\n" }).git("commit", "--all", "--fixup", "HEAD");
      project.git("-c", "sequence.editor=true", "rebase", "--interactive", "--autosquash", "HEAD~2");
    },
  ],
])("another's commit stays theirs through %s", async (_, rewrite) => {
  const project = plain(TWO_LINES);
  project.git("checkout", "-b", "other");
  project.write({ "src/app.ts": null, "note.txt": "Theirs.\n" }).commit();
  project.git("checkout", "main");
  project.write({ "note.txt": "Ours.\n" }).commit();
  await hook(project, START);
  project.git("checkout", "other");
  rewrite(project);
  expect((await hook(moveDb(project))).reason.match(/CLAUDE.md:\d/g)).toEqual(["CLAUDE.md:1"]);
});

test("what a person had broken stays theirs when the agent file gets another name", async () => {
  const project = plain(TWO_LINES).write({ "src/app.ts": null });
  await hook(project, START);
  project.git("mv", "CLAUDE.md", "AGENTS.md");
  expect((await hook(moveDb(project))).reason.match(/AGENTS.md:\d/g)).toEqual(["AGENTS.md:1"]);
});

test.each(["AGENTS.md", "CLAUDE.md"])("an edit elsewhere in %s is told, after one that was undone", async (path) => {
  const project = await synced({ ...MIRRORED, "AGENTS.md": "a\nb\nc\nd\n" });
  const isTold = async (text) => (await hook(project.write({ [path]: text }))).reason !== undefined;
  const told = [];
  for (const text of ["A\nb\nc\nd\n", "A\nb\nC\nd\n", "a\nb\nc\nd\n", "a\nb\nc\nd\ne\n"]) told.push(await isTold(text));
  expect(told).toEqual([true, false, false, true]);
});

test("the user hears of settings that were invalid before the conversation, though they are not committed", async () => {
  const project = plain(GUIDE).write({ "agloom-drift.yml": "refrences: off\n" });
  await hook(project, START);
  expect([await hook(moveDb(project)), await hook(project)]).toEqual([
    { systemMessage: expect.stringContaining("refrences") },
    {},
  ]);
});

test("a source that a change to another made invalid is told to the model, and one that was invalid before is not", async () => {
  const settings = (more) => ({ ".agloom/config.yml": `adapters: [claude]\n${more}` });
  const project = await synced({ ...settings("variables: { team: A }\n"), "AGLOOM.md": "${values:team}\n" });
  expect([await hook(project.write(settings(""))), await hook(project)]).toEqual([
    { decision: "block", reason: expect.stringContaining('"AGLOOM.md:1"') },
    {},
  ]);
  project.commit();
  expect(Object.keys(await hook(project.write(settings("# Ours\n")), { session_id: "b" }))).toEqual(["systemMessage"]);
});

test("drift that grew is not told again when only the new part is left", async () => {
  const project = await synced({ ...MIRRORED, "AGENTS.md": "a\nb\nc\nd\n" });
  const told = [];
  for (const text of ["A\nb\nc\nd\n", "A\nb\nc\nD\n", "a\nb\nc\nD\n"])
    told.push("reason" in (await hook(project.write({ "AGENTS.md": text }))));
  expect(told).toEqual([true, false, false]);
});

test("a script that a person took from one package does not excuse the same from another", async () => {
  const files = ["web", "api"].flatMap((name) => [
    [`.claude/rules/${name}.md`, `Run \`cd ${name} && npm run lint\`.\n`],
    [`${name}/package.json`, '{ "scripts": { "lint": "x" } }'],
  ]);
  const project = plain(Object.fromEntries(files)).write({ "web/package.json": "{}" });
  await hook(project, START);
  expect((await hook(project.write({ "api/package.json": "{}" }))).reason.match(/\w+\.md:1/g)).toEqual(["api.md:1"]);
});

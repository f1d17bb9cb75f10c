import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { DB, moveDb, plain, staleIn } from "../support/plain";
import { isWindows } from "../support/sandbox";

const GUIDE = { "CLAUDE.md": "Queries live in `src/db.ts`.\n" };
const MOVED = ["CLAUDE.md:1 src/db.ts -> src/store/db.ts"];
const PAGES = { "docs/a.md": "The first page.\n", "docs/deep/b.md": "The second page.\n", "docs/empty": "" };
const moved = (files, from, to) => ({
  [from]: null,
  ...Object.fromEntries(Object.entries(files).map(([path, text]) => [path.replace(from, to), text])),
});

test.each([
  [
    "a tail keeps its length",
    { "CLAUDE.md": "`lib/a.ts`", "web/lib/a.ts": DB + 1 },
    { web: null, "web/core/a.ts": DB + 1 },
    ["CLAUDE.md:1 lib/a.ts -> core/a.ts"],
  ],
  [
    "a command starts where cd went",
    { "CLAUDE.md": "`cd src && node db.ts`" },
    { "src/db.ts": null, "lib/data.ts": DB },
    ["CLAUDE.md:1 db.ts -> ../lib/data.ts"],
  ],
  [
    "text that moved behind an import",
    GUIDE,
    { "src/db.ts": null, "CLAUDE.md": "@AGENTS.md", "AGENTS.md": GUIDE["CLAUDE.md"] },
    ["AGENTS.md:1 src/db.ts"],
  ],
  ["a bare name is saved by any match", { "CLAUDE.md": "`db.ts`" }, { "src/db.ts": null, "lib/db.ts": "" }, []],
  [
    "an exact path is not saved by a tail",
    GUIDE,
    { "src/db.ts": null, "old/src/db.ts": "" },
    ["CLAUDE.md:1 src/db.ts"],
  ],
  [
    "a nested file starts at its folder",
    { "src/AGENTS.md": "[db](./db.ts) `../package.json`" },
    { "src/db.ts": null, "lib/db.ts": DB },
    ["src/AGENTS.md:1 ./db.ts -> ../lib/db.ts"],
  ],
  ["a path that git now ignores resolves", GUIDE, { "src/db.ts": null, ".gitignore": "db.ts" }, []],
  [
    "so does a folder whose files it ignores",
    { "CLAUDE.md": "`docs/`", ...PAGES },
    { docs: null, ".gitignore": "docs/*" },
    [],
  ],
  [
    "a folder whose files moved together",
    { "CLAUDE.md": "`docs/` `docs/empty`", ...PAGES },
    moved(PAGES, "docs", "site"),
    ["CLAUDE.md:1 docs -> site", "CLAUDE.md:1 docs/empty -> site/empty"],
  ],
  [
    "a folder that was split",
    { "CLAUDE.md": "`docs/`", ...PAGES },
    { docs: null, "x/a.md": PAGES["docs/a.md"], "y/deep/b.md": PAGES["docs/deep/b.md"] },
    ["CLAUDE.md:1 docs"],
  ],
  ["a file with two equal successors", GUIDE, { "src/db.ts": null, "a.ts": DB, "b.ts": DB }, ["CLAUDE.md:1 src/db.ts"]],
  [
    "a plain word is no folder",
    { "CLAUDE.md": "`docs` `Dockerfile`", ...PAGES, Dockerfile: "FROM x" },
    { docs: null, Dockerfile: null },
    ["CLAUDE.md:1 Dockerfile"],
  ],
  [
    "a catalogue of what projects may have",
    { "CLAUDE.md": "`a.lock`, `b.lock`, `c.lock`", "b.lock": "" },
    { "b.lock": null },
    [],
  ],
  ["an exempt text", { ...GUIDE, "agloom-drift.yml": "ignore-references: [src/**]" }, { "src/db.ts": null }, []],
  ["a line that came with the removal", GUIDE, { "src/db.ts": null, "CLAUDE.md": "Forget `src/db.ts`.\n" }, []],
  [
    "an agent file that was renamed too",
    GUIDE,
    { "src/db.ts": null, "CLAUDE.md": null, "AGENTS.md": GUIDE["CLAUDE.md"] },
    ["AGENTS.md:1 src/db.ts"],
  ],
  [
    "line ends that changed too",
    GUIDE,
    { "src/db.ts": null, "CLAUDE.md": "Queries live in `src/db.ts`.\r\n" },
    ["CLAUDE.md:1 src/db.ts"],
  ],
  [
    "an escaped link",
    { "CLAUDE.md": "[a](my%20notes.md)", "my notes.md": "Notes\n" },
    { "my notes.md": null, "our notes.md": "Notes\n" },
    ["CLAUDE.md:1 my%20notes.md -> our%20notes.md"],
  ],
])("%s", async (_, files, change, expected) => {
  const project = plain(files).write(change);
  project.commit();
  expect([await staleIn(project), await staleIn(project, "--base", "HEAD~")]).toEqual([expected, expected]);
});

test.skipIf(isWindows).each([
  [
    "a linked agent file is reported once, at its real path",
    { "AGENTS.md": GUIDE["CLAUDE.md"], "CLAUDE.md": { link: "AGENTS.md" } },
    { "src/db.ts": null },
    ["AGENTS.md:1 src/db.ts"],
  ],
  [
    "so is one below a linked folder",
    { "skills/s/SKILL.md": GUIDE["CLAUDE.md"], ".claude/skills": { link: "../skills" } },
    { "src/db.ts": null },
    ["skills/s/SKILL.md:1 src/db.ts"],
  ],
  ["a link left in the old place saves the path", GUIDE, { src: { link: "lib" }, "lib/db.ts": DB }, []],
  [
    "a path through a link",
    { "CLAUDE.md": "`code/db.ts`", code: { link: "src" } },
    { "src/db.ts": null, "src/data.ts": DB },
    ["CLAUDE.md:1 code/db.ts -> code/data.ts"],
  ],
  [
    "a path through a link that is gone",
    { "CLAUDE.md": "`code/db.ts` `code/never.ts`", code: { link: "src" } },
    { code: null },
    ["CLAUDE.md:1 code/db.ts"],
  ],
])("%s", async (_, files, change, expected) => {
  const project = plain(files).write(change);
  project.commit();
  expect(await staleIn(project)).toEqual(expected);
});

test("a folder that became a submodule may hold anything", async () => {
  const project = plain({ "CLAUDE.md": "`src/db.ts` and `app.ts`" });
  project.git("rm", "-r", "src");
  project.git("update-index", "--add", "--cacheinfo", `160000,${project.resolve("HEAD")},src`);
  expect(await staleIn(project, "--staged")).toEqual([]);
});

test("the work tree, the index and HEAD each have their own answer", async () => {
  const project = moveDb(plain(GUIDE));
  const answers = async () => [
    await staleIn(project),
    await staleIn(project, "--staged"),
    await staleIn(project, "--committed"),
  ];
  expect(await answers()).toEqual([MOVED, [], []]);
  project.git("add", "--all");
  expect(await answers()).toEqual([MOVED, MOVED, []]);
  project.commit();
  expect(await answers()).toEqual([MOVED, [], MOVED]);
});

test("renames are followed to the end, and the first commit is named", async () => {
  const project = moveDb(plain(GUIDE));
  const removedIn = project.commit();
  project.write({ "src/store": null, "lib/db.ts": DB }).commit();
  expect((await project.check()).references).toEqual([
    { path: "CLAUDE.md", line: 1, kind: "path", text: "src/db.ts", replacement: "lib/db.ts", removedIn },
  ]);
});

test("a line and a removal that meet in a merge are stale, and what the base removed is not this change's", async () => {
  const project = plain({ "CLAUDE.md": "`src/app.ts`\n" });
  project.git("checkout", "-b", "topic");
  moveDb(project).commit();
  project.git("checkout", "main");
  project.write({ "CLAUDE.md": "`src/app.ts`\n\n`src/db.ts`\n", "src/app.ts": null }).commit();
  project.git("merge", "topic");
  expect(await staleIn(project)).toEqual(["CLAUDE.md:1 src/app.ts", "CLAUDE.md:3 src/db.ts -> src/store/db.ts"]);
  expect(await staleIn(project, "--base", "HEAD~")).toEqual(["CLAUDE.md:3 src/db.ts -> src/store/db.ts"]);
});

test("a file that a change adds, names and then removes is stale", async () => {
  const project = plain(GUIDE);
  project.write({ "src/new.ts": "", "AGENTS.md": "`src/new.ts`" }).commit();
  project.write({ "src/new.ts": null }).commit();
  expect(await staleIn(project, "--base", "HEAD~2")).toEqual(["AGENTS.md:1 src/new.ts"]);
});

test("a project in a subfolder sees the whole repository", async () => {
  const project = moveDb(plain({ "web/CLAUDE.md": GUIDE["CLAUDE.md"] }));
  expect(await staleIn(project, "web")).toEqual(MOVED);
});

test("a line that went with its file, and came back later, is stale", async () => {
  const project = plain(GUIDE);
  project.write({ "src/db.ts": null, "CLAUDE.md": "Nothing.\n" }).commit();
  project.write(GUIDE).commit();
  expect(await staleIn(project)).toEqual(["CLAUDE.md:1 src/db.ts"]);
});

test.each([
  ["a line of the branch that is merged in", "main", "topic"],
  ["a line that comes in from the base", "topic", "main"],
])("history finds %s, though the other side had moved the file", async (_, moving, writing) => {
  const project = plain({ "CLAUDE.md": "Rules.\n" });
  project.git("branch", "topic");
  project.git("checkout", writing);
  project.write({ "AGENTS.md": GUIDE["CLAUDE.md"] }).commit();
  project.git("checkout", moving);
  moveDb(project).commit();
  project.git("merge", writing);
  expect(await staleIn(project)).toEqual(["AGENTS.md:1 src/db.ts -> src/store/db.ts"]);
});

test.each([
  [150, [["AGENTS.md", "src/store/db.ts"]], []],
  [1000, [], [expect.stringMatching(/newest 1,000 merges.*AGENTS\.md:1/)]],
])("behind %i later merges, such a line is found, or else named as unchecked", async (count, stale, warnings) => {
  const project = plain({ "CLAUDE.md": "Rules.\n" });
  project.git("checkout", "-b", "topic");
  project.write({ "AGENTS.md": GUIDE["CLAUDE.md"] }).commit();
  project.git("checkout", "main");
  moveDb(project).commit();
  project.git("merge", "topic");
  const last = (at) => (at === 0 ? project.resolve("HEAD") : `:${2 * at}`);
  const commit = (mark, parents, at) =>
    `commit refs/heads/later\nmark :${mark}\ncommitter t <t@example.com> ${2e9 + mark} +0000\ndata 0\n${parents}\n` +
    `M 100644 inline CLAUDE.md\ndata <<END\nRule ${at}.\nEND\n`;
  const input = Array.from(
    { length: count },
    (_, at) =>
      commit(2 * at + 1, `from ${last(at)}`, at) + commit(2 * at + 2, `from ${last(at)}\nmerge :${2 * at + 1}`, at),
  ).join("");
  execFileSync("git", ["fast-import", "--quiet"], { cwd: project.dir, env: project.env, input });
  project.git("checkout", "later");

  const { stdout } = await project.cli("check", "--format", "json", "--lint", "off");
  const { references, diagnostics } = JSON.parse(stdout);
  expect(references.map(({ path, replacement }) => [path, replacement])).toEqual(stale);
  expect(diagnostics.map(({ message }) => message)).toEqual(warnings);
});

test("a file that moved with its agent file, and then again, has one replacement", async () => {
  const project = plain(GUIDE);
  project.write({ "app/README": "" }).git("mv", "src", "CLAUDE.md", "app");
  project.commit();
  project.git("mv", "app/src/db.ts", "app/src/store.ts");
  project.commit();
  expect(await staleIn(project)).toEqual(["app/CLAUDE.md:1 src/db.ts -> src/store.ts"]);
});

const NEWCOMER = "export const redux = createStore();\n";
const MORE = { "src/b.ts": "export const other = 2;\n" };

test.each([
  [
    "a file",
    "src/db.ts",
    [{ "src/db.ts": null, "a.ts": DB }, { "a.ts": null, "b.ts": DB }, { "a.ts": NEWCOMER }],
    " -> b.ts",
  ],
  [
    "a file that was deleted",
    "src/db.ts",
    [{ "src/db.ts": null, "a.ts": DB }, { "a.ts": null }, { "a.ts": NEWCOMER }],
    "",
  ],
  [
    "a file that left in the newcomer's commit",
    "src/db.ts",
    [
      { "src/db.ts": null, "a.ts": DB },
      { "a.ts": NEWCOMER, "b.ts": DB },
    ],
    "",
  ],
  [
    "a folder",
    "./src",
    [
      { src: null, "one/db.ts": DB, "one/b.ts": MORE["src/b.ts"] },
      { one: null, "two/db.ts": DB, "two/b.ts": MORE["src/b.ts"] },
      { "one/db.ts": NEWCOMER },
    ],
    " -> ./two",
  ],
])("%s is not taken for a newcomer with a name that it had", async (_, name, changes, heir) => {
  const project = plain({ "CLAUDE.md": `\`${name}\``, ...MORE, "src/app.ts": null });
  for (const change of changes) project.write(change).commit();
  expect(await staleIn(project)).toEqual([`CLAUDE.md:1 ${name}${heir}`]);
});

test("a link breaks when its own file moves, but not one that never led anywhere or that starts at the top", async () => {
  const text =
    "Read [the code](../src/db.ts) and [this](../never.md).\n\nSee @../src/app.ts and [that](package.json).\n";
  const project = plain({ "web/CLAUDE.md": text }).write({ web: null, "apps/web/CLAUDE.md": text });
  const expected = [1, 3].map(
    (line, at) => `apps/web/CLAUDE.md:${line} ../src/${["db", "app"][at]}.ts -> ../../src/${["db", "app"][at]}.ts`,
  );
  expect(await staleIn(project)).toEqual(expected);
  project.commit();
  expect([await staleIn(project), await staleIn(project, "--base", "HEAD~")]).toEqual([expected, expected]);
  await project.fix("--follow-renames");
  expect(project.read("apps/web/CLAUDE.md")).toBe(text.replaceAll("../src", "../../src"));
});

test("a folder that only a run fills is not stale, but one with code is", async () => {
  const files = { "data/.gitkeep": "", "e2e/results/a.xml": "<a/>", "web/build/make.js": DB + 1 };
  const project = plain({ "CLAUDE.md": "`data/` `e2e/results` `web/build`", ...files });
  expect(await staleIn(project.write({ data: null, e2e: null, web: null }))).toEqual(["CLAUDE.md:1 web/build"]);
});

test("a path that was exact before a line was written does not hide the loss of what the line meant", async () => {
  const project = plain({ "CLAUDE.md": "# Shop\n" });
  project.write({ "src/db.ts": null, "apps/a/src/db.ts": DB }).commit();
  project.write({ "CLAUDE.md": "Queries live in `src/db.ts`.\n" }).commit();
  expect(await staleIn(project)).toEqual([]);
  project.write({ apps: null }).commit();
  expect(await staleIn(project)).toEqual(["CLAUDE.md:1 src/db.ts"]);
});

test("a line that meant the exact path follows that, though a package lost one like it", async () => {
  const project = plain({ "CLAUDE.md": "Queries live in `src/db.ts`.\n", "apps/a/src/db.ts": "export {};\n" });
  project.write({ "src/db.ts": null, "src/sql.ts": DB, apps: null }).commit();
  expect(await staleIn(project)).toEqual(["CLAUDE.md:1 src/db.ts -> src/sql.ts"]);
});

test("a folder that was split over two commits has no replacement, however small the first part", async () => {
  const late = Object.fromEntries(["b", "c", "d", "e"].map((name) => [`lib/${name}.ts`, DB + name]));
  const project = plain({ "CLAUDE.md": "Auth code is in `lib/`.\n", "lib/auth.ts": "export {};\n", ...late });
  project.git("mv", "lib/auth.ts", "src");
  project.commit();
  project.write(moved(late, "lib", "utils")).commit();
  expect(await staleIn(project)).toEqual(["CLAUDE.md:1 lib"]);
});

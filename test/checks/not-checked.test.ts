import { expect, test } from "vitest";
import { GitHub } from "../support/github";
import { CODE, moveDb, plain } from "../support/plain";
import { isWindows, Sandbox } from "../support/sandbox";

const LINE = "Queries live in `src/db.ts`.\n";
const gaps = ({ diagnostics }) =>
  diagnostics.filter(({ rule }) => rule === "not-checked").map(({ message }) => message);

function cloneOf(project, name, ...options) {
  const clone = project.sibling(name);
  clone.git("clone", ...options, `file://${project.dir}`, ".");
  return clone;
}

test("history that a clone lacks is named, only where it could hide something", async () => {
  const project = plain({
    "CLAUDE.md": `${LINE}Run \`npm run gone\`, see \`src/app.ts\`, \`app.ts\` and \`local/a.txt\`.\n`,
    ".gitignore": "local\n",
  });
  const base = project.resolve("HEAD");
  moveDb(project).commit();
  project.commit();
  project.write({ "CLAUDE.md": `${project.read("CLAUDE.md")}A newer line has \`never/there.ts\`.\n` }).commit();
  const shallow = cloneOf(project, "shallow", "--depth=2");
  expect(gaps(await shallow.check())).toEqual([
    expect.stringMatching(/shallow\. These lines .*: CLAUDE.md:1, CLAUDE.md:2\. Set `fetch-depth: 0`/),
  ]);
  expect((await shallow.cli("check", "--format", "markdown")).stdout).toMatch(
    /^### ⚠️ Not everything could be checked\n/,
  );
  expect(gaps(await cloneOf(project, "treeless", "--filter=tree:0").check())).toEqual([
    expect.stringContaining("no trees"),
  ]);
  expect(gaps(await shallow.check("--base", "1".repeat(40)))).toEqual([
    expect.stringContaining("base of this change could not be had"),
  ]);

  shallow.write({ "CLAUDE.md": "Run `npm run e2e`, see `src/app.ts`, `app.ts` and `local/a.txt`.\n" }).commit();
  expect(gaps(await cloneOf(shallow, "resolving", "--depth=1").check())).toEqual([]);
  const fetching = cloneOf(project, "fetching", "--depth=1");
  expect(await fetching.check("--base", base)).toMatchObject({ references: [{ text: "src/db.ts" }], diagnostics: [] });
});

test("a checkout without git says that references were not checked, if a name is not there", async () => {
  const project = new Sandbox({ ...CODE, "CLAUDE.md": LINE });
  expect(gaps(await project.check())).toEqual([]);
  expect(gaps(await moveDb(project).check("--references", "error"))).toEqual([
    expect.stringContaining("no git repository"),
  ]);
});

test("a workflow_run for a fork, which has no base, does not say that nothing is stale", async () => {
  const project = moveDb(plain({ "CLAUDE.md": LINE }));
  const payload = {
    workflow_run: { head_sha: project.commit(), head_repository: { full_name: "fork/ledger" }, pull_requests: [] },
  };
  const { report, summary } = await (await GitHub.start(project)).run({ event: "workflow_run", payload });
  expect([gaps(report).length, summary.includes("✅")]).toEqual([1, false]);
});

test.each([
  ["many lines", LINE.repeat(10_000), "reference text limit"],
  ["one long line", `${"word ".repeat(1000)}${LINE}`, "too long"],
])("a file with %s over a limit is named, and fails a check that is at error", async (_, text, reason) => {
  const project = moveDb(plain({ "CLAUDE.md": text }));
  const [lenient, strict] = [await project.check(), await project.check("--references", "error")];
  expect([lenient.code, strict.code, gaps(lenient)]).toEqual([0, 1, [expect.stringContaining(reason)]]);
});

test("a long shell block is read to its end", async () => {
  const project = moveDb(
    plain({ "CLAUDE.md": `\`\`\`sh\n${"echo one two three\n".repeat(1000)}cat src/db.ts\n\`\`\`\n` }),
  );
  expect((await project.check()).references).toMatchObject([{ line: 1002 }]);
});

test("a file that lint cannot read is named", async () => {
  const pointer = `version https://git-lfs.github.com/spec/v1\noid sha256:${"1".repeat(64)}\nsize 5\n`;
  const project = new Sandbox({
    "CLAUDE.md": "a",
    ".claude/agents/a.md": pointer,
    ".mcp.json": "[".repeat(200) + "]".repeat(200),
  });
  const { code, diagnostics } = await project.check("--lint", "error", "--references", "off");
  expect([code, diagnostics.map(({ severity, rule, path }) => `${severity} ${rule} ${path}`)]).toEqual([
    1,
    ["warning not-checked .claude/agents/a.md", "error not-checked .mcp.json"],
  ]);
});

test.skipIf(isWindows)("a path that git cannot judge does not keep it from ignoring the next", async () => {
  const project = plain({
    "CLAUDE.md": "See `a/gone.ts` and `built/out.ts`.\n",
    a: { link: "src" },
    ".gitignore": "built\n",
  });
  project.commit();
  project.write({ "CLAUDE.md": "See `a/gone.ts`.\nAnd `built/out.ts`.\n" }).commit();
  expect(gaps(await cloneOf(project, "shallow", "--depth=1").check())).toEqual([
    expect.stringMatching(/find: CLAUDE.md:1\. Set/),
  ]);
});

test("code that is seldom a path leaves nothing open", async () => {
  const names = "r.Update() strings.Builder application/json origin/main @types/node ctx.deadline github.com/a/b";
  const project = new Sandbox({ "CLAUDE.md": `Use ${names.replace(/\S+/g, "`$&`")}.\nAnd \`.eslintignore\`.\n` });
  expect(gaps(await project.check())).toEqual([expect.stringMatching(/not find: CLAUDE.md:2\. /)]);
});

test("a name that no file can have, or that git ignores, hides no other mistake", async () => {
  const project = plain({
    "CLAUDE.md": "See [b](a%00b/c.md) and [d](d%00.md).\n",
    ".gitignore": "dist\n",
    ".claude-plugin/plugin.json": JSON.stringify({ name: "p", agents: ["./dist/agents"], skills: "./a\0b" }),
  });
  project.write({ "src/db.ts": null }).commit();
  for (const args of [[], ["--committed"]]) {
    const { code, diagnostics } = await project.check("--lint", "error", ...args);
    expect([code, diagnostics.map(({ message }) => message).join()]).toEqual([
      1,
      expect.stringContaining("is no .md file"),
    ]);
  }
});

test.each([
  [0, /rules\/000.md:1, in the first files alone/],
  [250, /rules\/250.md:1\. /],
])(
  "of many agent files in a shallow clone, number %i is named if it is the only one in doubt",
  async (odd, expected) => {
    const rule = (_, at) => [
      `.claude/rules/${String(at).padStart(3, "0")}.md`,
      at === odd ? "`src/old.ts`\n" : "`src/db.ts`\n",
    ];
    const project = plain(Object.fromEntries(Array.from({ length: 251 }, rule)));
    project.write({ ".git/shallow": `${project.commit()}\n` });
    expect((await project.check()).diagnostics.map(({ message }) => message)).toEqual([
      expect.stringMatching(expected),
    ]);
  },
);

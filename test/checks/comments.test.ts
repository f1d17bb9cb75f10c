import { expect, test } from "vitest";
import { directivesIn } from "../../src/checks/comments/parse";
import { CODE, moveDb, plain, scripts, staleIn } from "../support/plain";
import { config, Sandbox, synced } from "../support/sandbox";

const comment = (words) => `<!-- agloom-drift-${words} -->`;
const lines = (...all) => `${all.join("\n")}\n`;
const DB = "Queries live in `src/db.ts`.";
const BOTH = "Test `src/db.ts` with `npm run e2e`.";

test.each([
  ["a.md", comment("disable path, script -- fm-bom is no name here"), ["1 disable path script"]],
  ["a.md", "Text <!--agloom-drift-disable-line--> more", ["1 disable-line"]],
  ["a.md", `\ufeff${comment("disable")}\r\n\r\n<!--\r\nagloom-drift-enable\r\n-->\r\n`, ["1 disable", "3 enable"]],
  [
    "a.md",
    lines(`Write \`${comment("disable")}\`, or:`, "```", comment("disable"), "```", "", `    ${comment("disable")}`),
    [],
  ],
  [
    "a.md",
    lines("---", "# agloom-drift-disable", "a: it's b # agloom-drift-disable-line x", "---", "# agloom-drift-enable"),
    ["2 disable", "3 disable-line x"],
  ],
  [
    "a.yml",
    lines('a: "b # agloom-drift-disable"', "b: c#agloom-drift-disable", "  # agloom-drift-disable-next-line"),
    ["3 disable-next-line"],
  ],
  [
    "a.toml",
    lines("a = '#' # agloom-drift-disable-line", 'prompt = """', comment("disable path"), '"""'),
    ["1 disable-line", "3 disable path"],
  ],
  ["a.json", `{ "a": "${comment("disable")}" }`, []],
])("the comments in %s %j", (path, text, expected) => {
  expect(directivesIn({ path, text }).map(({ line, action, names }) => [line, action, ...names].join(" "))).toEqual(
    expected,
  );
});

test("a comment silences its lines and its names, and no others; what it silences is not rewritten", async () => {
  const guide = lines(
    comment("disable-next-line"),
    BOTH,
    BOTH,
    `${BOTH} ${comment("disable-line script")}`,
    comment("disable"),
    BOTH,
    comment("enable path"),
    BOTH,
    comment("enable"),
    comment("disable-next-line fm-bom"),
    DB,
    comment("disable path -- the old name, on purpose"),
    DB,
  );
  const project = moveDb(plain({ "CLAUDE.md": guide })).write({ "package.json": scripts({}) });
  const moved = (line) => `CLAUDE.md:${line} src/db.ts -> src/store/db.ts`;
  expect(await staleIn(project)).toEqual([moved(3), "CLAUDE.md:3 e2e", moved(4), moved(8), moved(11)]);
  await project.fix("--follow-renames");
  const kept = project
    .read("CLAUDE.md")
    .split("\n")
    .flatMap((line, at) => (line.includes("src/db.ts") ? [at + 1] : []));
  expect(kept).toEqual([2, 6, 13]);
});

test("for a generated file the comment stands in the source, and it never silences drift", async () => {
  const agent = lines(
    "---",
    "name: a",
    "description: d",
    "# agloom-drift-disable-next-line agent-value",
    "model: quick",
    "---",
    comment("disable"),
    DB,
  );
  const project = moveDb(await synced({ ...CODE, ...config(), ".agloom/agents/a.md": agent }));
  expect(await project.check("--lint", "error", "--references", "error")).toMatchObject({
    code: 0,
    references: [],
    diagnostics: [],
  });
  project.edit(".agloom/agents/a.md", "Queries", "All queries");
  expect((await project.check()).brief).toEqual([".claude/agents/a.md changed source .agloom/agents/a.md:8"]);
});

test("a comment in frontmatter reaches what is wrong with the whole file, and only the rule that it names", async () => {
  const agent = lines("---", "# agloom-drift-disable agent-required", "name: a", "model: quick", "---", "Audit.");
  const { stdout, code } = await new Sandbox({ ".claude/agents/a.md": agent }).cli("lint", "--format", "json");
  expect([code, JSON.parse(stdout).diagnostics.map(({ rule }) => rule)]).toEqual([0, ["agent-value"]]);
});

test("a comment that silences nothing gets a note, only where all of history was searched", async () => {
  const guide = lines(
    comment("disable-next-line"),
    "@gone.md",
    comment("disable-next-line pth"),
    DB,
    comment("disable-nextline"),
    comment("disable-line"),
  );
  const project = plain({ "CLAUDE.md": guide, "AGENTS.md": { link: "CLAUDE.md" } });
  const { code, diagnostics } = await project.check();
  expect([
    code,
    diagnostics.map(({ severity, path, line, message }) => [
      severity,
      path,
      line,
      /Did.*?\?|Delete it/.exec(message)[0],
    ]),
  ]).toEqual([
    0,
    [
      ["note", "CLAUDE.md", 3, 'Did you mean "path"?'],
      ["note", "CLAUDE.md", 5, 'Did you mean "disable-next-line"?'],
      ["note", "CLAUDE.md", 6, "Delete it"],
    ],
  ]);
  for (const flags of [["--base", "HEAD"], ["--staged"], ["--references", "off"]])
    expect((await project.check(...flags)).rules).toEqual([]);
});

test("a comment that is added to a stale line does not make it a new line", async () => {
  const project = moveDb(plain({ "CLAUDE.md": lines(DB, `Also: ${DB}`) }));
  project.commit();
  project
    .write({
      "CLAUDE.md": lines(`${DB} ${comment("disable-line path")}`, `Also: ${DB} ${comment("disable-line script")}`),
    })
    .commit();
  const { references, diagnostics } = await project.check();
  expect([references, diagnostics].map((found) => found.map(({ line }) => line))).toEqual([[2], [2]]);
});

test("a silenced conflict marker is not told of by the renderer either", async () => {
  const project = await synced({
    ...config(),
    "AGLOOM.md": lines(comment("disable conflict-markers"), "<<<<<<< a", "=======", ">>>>>>> b"),
  });
  expect((await project.check("--lint", "error")).diagnostics).toEqual([]);
});

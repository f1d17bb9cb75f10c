import { expect, test } from "vitest";
import { runAction } from "../support/action";
import { CODE, moveDb, plain } from "../support/plain";
import { config, Sandbox, synced } from "../support/sandbox";

const GUIDE = { "CLAUDE.md": "Queries live in `src/db.ts`.\n" };

test("the text has a code frame, and says what was checked", async () => {
  expect((await moveDb(plain(GUIDE)).cli("check")).stdout)
    .toBe(`src/db.ts was moved to src/store/db.ts, but 1 line still names it
  CLAUDE.md:1: src/db.ts should now be src/store/db.ts.
    1 | Queries live in \`src/db.ts\`.
      |                  ^^^^^^^^^

Checked 1 hand-written agent file for stale references and lint (nothing is generated, so nothing can drift). 1 reference is stale. \`agloom-drift fix --follow-renames\` updates it.
`);
});

test("SARIF has the stale line", async () => {
  const { stdout } = await moveDb(plain(GUIDE)).cli("check", "--format", "sarif");
  expect(JSON.parse(stdout).runs[0].results).toMatchObject([
    { ruleId: "stale-reference", level: "warning", locations: [{ physicalLocation: { region: { startLine: 1 } } }] },
  ]);
});

test.each([
  ["only agent files", GUIDE, 0, "nothing is generated"],
  ["no agent file", CODE, 2, "no agent file"],
  ["a source without its configuration", { ...GUIDE, "AGLOOM.md": "x" }, 2, "no .agloom/config.yml"],
  ["a project below", { ...GUIDE, "web/.agloom/config.yml": "adapters: [claude]" }, 2, "`path`"],
  [
    "a project below, and settings",
    { ...GUIDE, "web/.agloom/config.yml": "", "agloom-drift.yml": "" },
    0,
    "nothing is generated",
  ],
])("a folder with %s", async (_, files, code, text) => {
  for (const project of [new Sandbox(files), new Sandbox(files).init()]) {
    const result = await project.cli("check");
    expect([result.code, result.all.includes(text), result.all.includes("in sync")], result.all).toEqual([
      code,
      true,
      false,
    ]);
  }
});

test("a change that removes the generator is told so, and its former outputs stay", async () => {
  const project = await synced({ ...config(), "AGLOOM.md": "a\n" });
  project.write({ ".agloom": null, "AGLOOM.md": null }).commit();
  expect(await project.check("--base", "HEAD~")).toMatchObject({ code: 0, files: [], rules: ["checks-less"] });
  await project.fix("--base", "HEAD~");
  expect([project.has("CLAUDE.md"), (await project.check()).rules]).toEqual([true, []]);
});

test("the top of a monorepo leaves a project below to its own settings, and says if nothing checks that", async () => {
  const project = plain({
    ...GUIDE,
    "agloom-drift.yml": "",
    "apps/a/agloom-drift.yml": "mirrors: [{ from: AGENTS.md, to: CLAUDE.md }]",
    "apps/a/AGENTS.md": GUIDE["CLAUDE.md"],
    "apps/a/CLAUDE.md": GUIDE["CLAUDE.md"],
    "apps/b/agloom-drift.yml": "references: off",
    "apps/b/AGENTS.md": "See `src/db.ts`.\n",
  });
  const before = project.resolve("HEAD");
  moveDb(project)
    .write({ "apps/a/AGENTS.md": `${GUIDE["CLAUDE.md"]}More.\n` })
    .commit();
  const pathsOf = (list) => list.map(({ path }) => path);

  const alone = await project.check("--base", before);
  expect([pathsOf(alone.references), alone.rules]).toEqual([["CLAUDE.md", "apps/b/AGENTS.md"], ["projects-unchecked"]]);
  const all = JSON.parse(
    (await runAction(project, { inputs: { path: ".\napps/*" }, payload: { before } })).outputs.report,
  );
  expect([pathsOf(all.references), pathsOf(all.files), all.diagnostics]).toEqual([
    ["CLAUDE.md", "apps/a/AGENTS.md"],
    ["apps/a/CLAUDE.md"],
    [],
  ]);
});

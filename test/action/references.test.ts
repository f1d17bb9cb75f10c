import { expect, test } from "vitest";
import { GitHub } from "../support/github";
import { CODE, moveDb, plain, scripts } from "../support/plain";
import { config } from "../support/sandbox";
import { botPullRequest, BRANCH, reviewedPullRequest } from "../support/situations";

const LINE = "Queries live in `src/db.ts`.\n";
const GUIDE = { ...CODE, "CLAUDE.md": LINE };

test("a moved folder is one finding, which goes once its lines are mended", async () => {
  const { project, api, push, run } = await reviewedPullRequest({ ...GUIDE, "AGENTS.md": "`src/`\n\n`src/app.ts`\n" });
  project.git("mv", "src", "lib");
  const { code, warnings, outputs } = await push();
  await run();
  expect([code, outputs.drift, warnings.length, api.comments.length]).toEqual([0, "false", 1, 1]);
  expect(api.reviews[0].body.match(/^#+ .*/gm)).toEqual([
    "### ⚠️ Agent files name something that is gone",
    "#### The folder `src` was renamed to `lib`, but 3 lines still name it",
  ]);
  expect(api.reviews[0].body).toMatch(/\[`CLAUDE.md:1`\]\(http.*lib\/db.ts/);
  expect(await run({ inputs: { references: "error" } })).toMatchObject({
    code: 1,
    errors: [{ file: "AGENTS.md" }],
    report: { ok: false },
  });

  await project.fix("--follow-renames");
  await push();
  expect([api.reviews[0].body.includes("✅"), api.reviews[0].body.includes("in sync"), api.comments]).toEqual([
    true,
    false,
    [],
  ]);
});

test("a file with no lines in the diff gets one comment as a whole", async () => {
  const { project, api, push, run } = await reviewedPullRequest(GUIDE);
  api.withoutPatches = true;
  moveDb(project);
  await push();
  await run();
  expect(api.comments).toMatchObject([{ path: "src/store/db.ts", subject_type: "file" }]);
});

test("a folder whose files went to two places gets its comment on one of them", async () => {
  const { project, api, push } = await reviewedPullRequest({ ...CODE, "CLAUDE.md": "The code lives in `src/`.\n" });
  project.write({ src: null, "store/db.ts": CODE["src/db.ts"], "web/app.ts": CODE["src/app.ts"] });
  await push();
  expect(api.comments).toMatchObject([{ path: expect.stringMatching(/^(?:store|web)\//), subject_type: "file" }]);
});

test("a dead import is told once, and the verdict names both checks", async () => {
  const { project, push } = await reviewedPullRequest({ ...CODE, "CLAUDE.md": "@src/db.ts\n" });
  moveDb(project).write({ "CLAUDE.md": "@src/db.ts\n\nMore.\n" });
  expect(await push()).toMatchObject({
    warnings: [{ title: "agloom-drift: stale-reference" }],
    summary: expect.stringContaining("stale references and lint"),
  });
});

test.each([
  [false, 1, ""],
  [true, 0, "M\tAGLOOM.md\nM\tCLAUDE.md"],
])("with follow-renames: %s, commit mode exits %i", async (follows, code, files) => {
  const { run, origin, head } = await botPullRequest(moveDb, { ...CODE, ...config(), "AGLOOM.md": LINE });
  const result = await run({ inputs: { "follow-renames": follows, references: "error" } });
  expect([result.code, origin.git("diff", "--name-status", head, "topic")]).toEqual([code, files]);
});

test("a schedule deepens the clone, and the bot's pull request outlives later pushes", async () => {
  const project = moveDb(plain(GUIDE));
  project.commit();
  const before = project.commit();
  const github = await GitHub.start(project);
  expect((await github.run({ event: "release" })).report.references).toEqual([]);
  const inputs = { mode: "pull-request", "follow-renames": true };
  await github.run({ event: "schedule", inputs });
  expect(github.origin.git("show", `${BRANCH}:CLAUDE.md`)).toContain("src/store/db.ts");

  project.commit();
  project.git("push", "origin", "main");
  await github.run({ payload: { before }, inputs });
  const title = "Follow renames in agent files";
  expect(github.api.pulls).toMatchObject([{ state: "open", title, body: expect.stringContaining("updates 1 line") }]);
  expect(github.origin.git("log", "-1", "--format=%s", BRANCH)).toBe(title);
});

test("a pull request that lowers the level is told so", async () => {
  const { project, api, push } = await reviewedPullRequest(GUIDE);
  moveDb(project).write({ "agloom-drift.yml": "references: off" });
  await push();
  expect(api.reviews[0].body).toContain("it lowers references to off");
});

test("a reference that an adopted edit mends does not fail the job, and the others are not followed unasked", async () => {
  const files = { ...CODE, ...config(), "AGLOOM.md": `${LINE}\nStart at \`src/app.ts\`.\n` };
  const { run, origin } = await botPullRequest((project) => {
    moveDb(project).edit("CLAUDE.md", "src/db", "src/store/db").git("mv", "src/app.ts", "src/main.ts");
  }, files);
  const { errors } = await run({ inputs: { "hand-edits": "adopt", references: "error" } });
  expect(errors).toMatchObject([{ file: "AGLOOM.md", line: "3" }]);
  expect(origin.git("show", "topic:AGLOOM.md")).toMatch(/src\/store\/db.ts[^]*src\/app.ts/);
});

test("a removed heading gets its comment where it stood, though lines above it went too", async () => {
  const lines = (word, count) => Array.from({ length: count }, (_, at) => `${word} ${at}\n`).join("");
  const [kept, end] = [lines("kept", 30), lines("end", 30)];
  const guide = { "CLAUDE.md": "[a](d.md#deploy)\n", "d.md": `${lines("cut", 20)}${kept}## Deploy\n${end}` };
  const { project, api, push } = await reviewedPullRequest(guide);
  project.write({ "d.md": kept + end.replace("end 15", "changed") });
  await push();
  expect(api.comments).toMatchObject([{ path: "d.md", line: 31 }]);
});

test("of two lines with one name, only that which the bot rewrote counts as repaired", async () => {
  const { run, origin } = await botPullRequest(moveDb, {
    ...CODE,
    "CLAUDE.md": `${LINE}\nNever import \`src/db.ts\`.\n`,
  });
  const { code, errors } = await run({ inputs: { "follow-renames": true, references: "error" } });
  expect([code, errors]).toMatchObject([1, [{ file: "CLAUDE.md", line: "3" }]]);
  expect(origin.git("show", "topic:CLAUDE.md")).toMatch(/src\/store\/db.ts[^]*src\/db.ts/);
});

test("at the default depth, a replacement is still followed commit by commit", async () => {
  const { project, push } = await reviewedPullRequest({ ...CODE, "CLAUDE.md": "Run `npm run e2e`.\n" });
  for (const browser of ["playwright test", "playwright test --all"])
    project.write({ "package.json": scripts({ browser }) }).commit();
  project.write({ "package.json": scripts({ browser: "playwright test --all", smoke: "playwright test" }) });
  expect((await push()).report.references).toMatchObject([{ text: "e2e", replacement: "browser" }]);
});

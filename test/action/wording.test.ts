import { expect, test } from "vitest";
import { moveDb, plain } from "../support/plain";
import { botPullRequest, FIVE_LINES, nightly, reviewedPullRequest, stale } from "../support/situations";

const AGENT = "---\nname: clerk\ndescription: Books entries\n---\nOpen the journal.\n";
const WITH_AGLOOM = { "package.json": '{ "devDependencies": { "agloom": "0.5.0" } }' };
const findings = (markdown) => markdown.replace(/\[(`[^`]*`)\]\([^)]*\)/g, "$1").match(/(?<=^#### ).*/gm);
const handEdit = (project) => project.edit("CLAUDE.md", "two", "mine");

test("a review says how to repair the drift with no install, and how to get the command", async () => {
  const { project, api, push } = await reviewedPullRequest(FIVE_LINES);
  stale(project);
  await push({ env: { GITHUB_ACTION_REPOSITORY: "acme/fork", GITHUB_ACTION_REF: "v1" } });
  expect(api.reviews[0].body).toMatch(/install: change the generated files.*npm install --global github:acme\/fork#v1/);
  project.write(WITH_AGLOOM);
  await push();
  expect(api.reviews[0].body).toMatch(/run `npx agloom transpile`. `agloom-drift` is `dist\/cli\/index.js` in a clone/);
});

test("where only the test merge has drift, it says to update the branch and never offers fix", async () => {
  const { project, api, run } = await reviewedPullRequest(FIVE_LINES);
  stale(project);
  await project.fix();
  project.commit();
  project.git("checkout", "main");
  await project.write({ ".agloom/config.yml": "adapters: [claude, gemini, codex]\n" }).fix();
  project.commit();
  const { code, errors, log } = await run();
  for (const text of [api.reviews[0].body, errors[0].text, log])
    expect([code, text.includes("Update the branch"), text.includes("agloom-drift fix")]).toEqual([1, true, false]);
});

test.each([
  ["regenerated", stale, {}, /^`AGLOOM.md:2` changed, so the bot regenerated 2/, /not regenerated|❌/],
  ["adopted", handEdit, { "hand-edits": "adopt" }, /the bot moved the edit to `AGLOOM.md:2`$/, /-mine|❌/],
])("what the bot %s is told as done", async (_, change, inputs, finding, never) => {
  const { github, run } = await botPullRequest(change);
  const { log } = await run({ inputs });
  const [{ body }] = github.api.reviews;
  expect(findings(body)).toEqual([expect.stringMatching(finding)]);
  expect(body + log).not.toMatch(never);
  expect(log).not.toMatch(/\*\*|\]\(|^#/m);
});

test("an overwritten edit gets a warning, and its diff says which side is the person's", async () => {
  const { run } = await botPullRequest(handEdit);
  expect(await run()).toMatchObject({
    warnings: [{ file: "CLAUDE.md", title: "agloom-drift: hand-edit-overwritten" }],
    summary: expect.stringContaining("Lines with - are the file as it was edited"),
  });
});

test("a nightly summary says that main is still stale", async () => {
  const { summary } = await (await nightly()).run();
  expect([summary.includes("`main` stays stale"), /✅|regenerated/.test(summary)]).toEqual([true, false]);
});

test("a pull request that passes gets no failing heading", async () => {
  const { project, api, push } = await reviewedPullRequest(FIVE_LINES);
  stale(project).commit();
  project.git("branch", "--force", "main");
  project.write({ "README.md": "x" });
  const { code, summary } = await push({ inputs: { "fail-on": "new-drift" } });
  expect([code, /❌/.test(summary + api.reviews[0].body), summary.includes("This change passes")]).toEqual([
    0,
    false,
    true,
  ]);
});

test.each([
  [
    "added",
    { ".agloom/agents/new.md": "---\nname: new\ndescription: New\n---\nHello.\n" },
    "`.agloom/agents/new.md` was added, but 2",
  ],
  [
    "renamed",
    { ".agloom/agents/clerk.md": null, ".agloom/agents/new.md": AGENT },
    "`.agloom/agents/clerk.md` was renamed to `.agloom/agents/new.md`, but 4",
  ],
])("a source that was %s is one finding, with one comment", async (_, change, finding) => {
  const { project, api, push } = await reviewedPullRequest({ ...FIVE_LINES, ".agloom/agents/clerk.md": AGENT });
  project.write(change);
  const { errors } = await push();
  expect([findings(api.reviews[0].body), errors.length, api.comments.length]).toEqual([
    [expect.stringContaining(finding)],
    1,
    1,
  ]);
});

test("a lint finding keeps its rule's name", async () => {
  const { project, push } = await reviewedPullRequest(FIVE_LINES);
  await project.write({ ".agloom/agents/a.md": "No frontmatter.\n" }).fix();
  const { summary, log } = await push();
  expect([summary, log].map((text) => text.includes("[agent-required]"))).toEqual([true, true]);
});

test("a new skill is one finding, and the generator's command names its folder", async () => {
  const inApp = (files) => Object.fromEntries(Object.entries(files).map(([path, text]) => [`app/${path}`, text]));
  const { project, api, push } = await reviewedPullRequest({
    ...FIVE_LINES,
    ...inApp({ ...FIVE_LINES, ...WITH_AGLOOM }),
  });
  project.write(inApp({ ".agloom/skills/clerk/SKILL.md": AGENT, ".agloom/skills/clerk/notes/a.md": "A\n" }));
  await push({ inputs: { path: "app" } });
  expect([findings(api.reviews[0].body), api.comments.length]).toEqual([
    [expect.stringContaining("`app/.agloom/skills/clerk` was added, but 4")],
    1,
  ]);
  expect(api.reviews[0].body).toContain("(cd app && npx agloom transpile)");
});

test("a pass of one change does not say that nothing is stale", async () => {
  const project = moveDb(plain({ "CLAUDE.md": "`src/db.ts`\n" }));
  project.commit();
  project.commit();
  expect((await project.cli("check", "--base", "HEAD~", "--format", "markdown")).stdout).toContain(
    "✅ This change makes no agent file stale",
  );
});

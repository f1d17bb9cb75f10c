import { expect, test } from "vitest";
import { BRANCH, nightly } from "../support/situations";

test.each([false, true])("one pull request is opened, left alone, updated and closed (signed: %s)", async (signed) => {
  const { project, github, api, run, tip } = await nightly({
    title: "Sync",
    labels: "bot, agent files",
    reviewers: "dev acme/core",
    "sign-commits": signed,
  });
  const opened = await run();
  expect([opened.code, opened.outputs.drift, opened.outputs["pull-request"], opened.outputs.commit]).toEqual([
    0,
    "true",
    "1",
    tip(),
  ]);
  expect(api.pulls).toMatchObject([
    {
      title: "Sync",
      base: "main",
      labels: ["bot", "agent files"],
      reviewers: ["dev", "team:core"],
      body: expect.stringContaining("-two\n+2\n"),
    },
  ]);

  const first = tip();
  project.write({ "README.md": "unrelated" }).commit();
  expect(await run()).toMatchObject({ code: 0, calls: ["GET pulls"], outputs: { "pull-request": "1" } });
  expect([tip(), github.pushes]).toEqual([first, 0]);

  const base = project.edit("AGLOOM.md", "one", "1").commit();
  await run();
  expect([
    api.pulls.length,
    github.origin.git("rev-parse", `${BRANCH}~`),
    api.pulls[0].body.includes("+1\n+2"),
  ]).toEqual([1, base, true]);

  await project.fix();
  project.commit();
  expect(await run()).toMatchObject({ code: 0, outputs: { drift: "false", "pull-request": "" } });
  expect([api.pulls[0].state, tip()]).toEqual(["closed", ""]);
  expect((await run()).calls).toEqual([]);
});

test.each([[[]], [["--amend"]]])("a person's commit on the branch stops updates and closing (%j)", async (flags) => {
  const { project, api, run, tip } = await nightly();
  await run();
  project.git("fetch", "origin");
  project.git("checkout", BRANCH);
  project.write({ "mine.txt": "x" }).git("add", ".");
  project.git("commit", ...(flags.length > 0 ? [...flags, "--no-edit"] : ["-m", "Mine"]));
  project.git("push", "--force", "origin", BRANCH);
  project.git("checkout", "main");
  const theirs = tip();

  project.edit("AGLOOM.md", "one", "1").commit();
  expect(await run()).toMatchObject({ code: 1, warnings: [{ text: expect.stringContaining("a commit by a person") }] });
  await project.fix();
  project.commit();
  expect([(await run()).code, tip(), api.pulls[0].state]).toEqual([0, theirs, "open"]);
});

test("where Actions may not open pull requests, the setting and the compare link are named", async () => {
  const { github, api, run } = await nightly();
  api.mayCreatePulls = false;
  const { code, warnings } = await run();
  expect([code, warnings.length]).toEqual([1, 1]);
  expect(warnings[0].text).toContain("Allow GitHub Actions to create and approve pull requests");
  expect(warnings[0].text).toContain(`${github.url}/acme/ledger/compare/main...agloom/regenerate?expand=1`);
  api.mayCreatePulls = true;
  expect([(await run()).code, api.pulls.length, github.pushes]).toEqual([0, 1, 0]);
});

test("the base branch is never taken for the bot's", async () => {
  const { github, run } = await nightly();
  expect([(await run({ branch: "main" })).code, github.pushes]).toEqual([1, 0]);
});

test("a text that could not be updated is made up for by the next run", async () => {
  const { project, api, run, tip } = await nightly();
  await run();
  project.edit("AGLOOM.md", "one", "1").commit();
  api.faults.push({ route: "PATCH pull", status: 403 });
  expect([(await run()).outputs.commit, api.pulls[0].body.includes("+1\n")]).toEqual([tip(), false]);
  await run();
  expect(api.pulls[0].body).toContain("+1\n");
});

test("a pull request of another branch, or of a fork's branch of the same name, is not the bot's", async () => {
  const { project, api, run } = await nightly();
  api.ignoresHeadFilter = true;
  const theirs = [{ head: "topic" }, { head: BRANCH, headRepo: "stranger/ledger" }].map((head) =>
    api.addPull({ ...head, base: "main", title: "Mine" }),
  );
  // GitHub lets a fork and the repository each have a pull request from a branch of one name.
  api.addPull({ head: BRANCH, base: "main" });
  expect((await run()).outputs["pull-request"]).toBe("3");
  await project.fix();
  project.commit();
  await run();
  expect([...theirs, api.pulls[2]]).toMatchObject([
    { title: "Mine", state: "open" },
    { title: "Mine", state: "open" },
    { state: "closed" },
  ]);
});

test("a pull request that would now create drift is closed, though the bot cannot make the right one", async () => {
  const { project, api, run, tip } = await nightly();
  await run();
  project.edit("AGLOOM.md", "2", "${env:LATER} and more\nthree").commit();
  expect([(await run()).code, api.pulls[0].state, tip()]).toEqual([1, "closed", ""]);
});

test("a branch that has the name of the bot's folder is named as the obstacle", async () => {
  const { project, run } = await nightly();
  project.git("push", "origin", "main:refs/heads/agloom");
  expect((await run()).warnings).toMatchObject([{ text: expect.stringMatching(/named agloom .* Set `branch`/) }]);
});

test("the branch stays the bot's when it is rebased onto its base", async () => {
  const { project, run } = await nightly();
  await run();
  project.write({ "README.md": "x" }).commit();
  project.git("fetch", "origin");
  project.git("checkout", BRANCH);
  project.git("rebase", "main");
  project.git("push", "--force", "origin", BRANCH);
  project.git("checkout", "main");
  project.edit("AGLOOM.md", "one", "1").commit();
  expect(await run()).toMatchObject({ code: 0, warnings: [] });
});

test("a refused label and a team that the token cannot see each get their cure, and the people are still asked", async () => {
  const { api, run } = await nightly({ labels: "new", reviewers: "dev acme/core" });
  api.seesTeams = false;
  api.faults.push({ route: "POST issues/labels", status: 403, message: "Resource not accessible by integration" });
  const { code, warnings } = await run();
  expect([code, api.pulls[0].reviewers]).toEqual([0, ["dev"]]);
  expect(warnings.map(({ text }) => text)).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/labels could not be set[^]*issues: write/),
      expect.stringMatching(/teams could not be set[^]*token/),
    ]),
  );
});

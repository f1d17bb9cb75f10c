import MarkdownIt from "markdown-it";
import { expect, test } from "vitest";
import { isWindows } from "../support/sandbox";
import { numbered, reviewedPullRequest, TWENTY_LINES } from "../support/situations";

const isWrite = (call) => !/^GET|graphql/.test(call);
const html = (markdown) => new MarkdownIt({ html: true, linkify: true }).render(markdown);

test("later runs repeat nothing, retire what no longer holds, keep answered threads, and say when it is clean", async () => {
  const { project, api, push, run } = await reviewedPullRequest();
  project.edit("AGLOOM.md", "line 2\n", "two\n").edit("AGLOOM.md", "line 15\n", "fifteen\n");
  await push();
  await run();
  expect([api.reviews.length, api.comments.map(({ line }) => line)]).toEqual([1, [2, 15]]);

  api.comments.push({
    id: 1,
    pull: 1,
    in_reply_to_id: api.comments[0].id,
    body: "Why?",
    user: { login: "dev", type: "User" },
  });
  project.edit("AGLOOM.md", "fifteen", "15");
  const { calls } = await push();
  expect(calls.filter(isWrite)).toEqual(["DELETE pulls/comments", "POST pull/comments", "PUT pull/reviews"]);
  expect(calls.length).toBeLessThanOrEqual(8);

  await project.fix();
  expect((await push()).code).toBe(0);
  expect(api.reviews).toMatchObject([{ body: expect.stringContaining("Generated files are in sync") }]);
  expect(api.comments.map(({ body }) => body.split("\n").at(-1))).toEqual(["✅ This no longer applies.", "Why?"]);
  expect((await push()).calls.filter(isWrite)).toEqual([]);
});

test("a pull request that was always clean gets no post, and of history only its base is fetched", async () => {
  const { project, push } = await reviewedPullRequest();
  const [older, base] = [project.resolve("HEAD"), project.commit()];
  project.git("branch", "--force", "main");
  const { code, calls, workspace } = await push();
  const objects = workspace.git("cat-file", "--batch-all-objects", "--batch-check");
  expect([code, calls.filter(isWrite), objects.includes(base), objects.includes(older)]).toEqual([0, [], true, false]);
});

test.each([
  ["changed", "line 5\nline 6\n", "five\n"],
  ["added", "line 5\n", "line 5\n```js\nextra\n"],
  ["removed", "line 5\n", ""],
  ["removed from the top", "line 1\n", ""],
])("the suggestion for lines %s by hand restores the generated text exactly", async (_, from, to) => {
  const { project, api, push } = await reviewedPullRequest();
  project.edit("CLAUDE.md", from, to);
  await push();
  const [{ path, line, start_line = line, body }] = api.comments;
  const suggestion = new MarkdownIt().parse(body, {}).find(({ info }) => info === "suggestion").content;
  expect(
    project
      .read(path)
      .split(/(?<=\n)/)
      .toSpliced(start_line - 1, line - start_line + 1, suggestion)
      .join(""),
  ).toBe(numbered(20));
  expect(body).toMatch(/belongs in \[`AGLOOM\.md:\d+`\]\(http/);
});

test("comments are numbered as in the head, though the test merge has more lines", async () => {
  const { project, api, run } = await reviewedPullRequest();
  project.edit("AGLOOM.md", "line 15\n", "fifteen\n").commit();
  project.git("checkout", "main");
  await project.edit("AGLOOM.md", "line 1\n", numbered(9, "new")).fix();
  project.commit();
  await run();
  expect([api.comments.map(({ line }) => line), api.reviews[0].body.includes("AGLOOM.md:23")]).toEqual([[15], true]);
});

test("a deleted source gets its comment on the left side", async () => {
  const { project, api, push } = await reviewedPullRequest({ ...TWENTY_LINES, ".agloom/agents/a.md": "x\n" });
  project.write({ ".agloom/agents": null });
  await push();
  expect(api.comments).toMatchObject([{ path: ".agloom/agents/a.md", side: "LEFT" }]);
});

test("without a patch, or after a 422, the body is posted alone", async () => {
  const { project, api, push, run } = await reviewedPullRequest();
  project.edit("AGLOOM.md", "line 7\n", "seven\n");
  api.faults.push({ route: "POST pull/reviews", status: 422, message: "Line could not be resolved" });
  expect((await push()).warnings).toEqual([]);
  expect([api.reviews.splice(0).length, api.comments]).toEqual([1, []]);
  api.withoutPatches = true;
  expect((await run()).calls.filter(isWrite)).toEqual(["POST pull/reviews"]);
  expect([api.reviews.length, api.comments]).toEqual([1, []]);
});

test("invalid sources get a review too", async () => {
  const { project, api, push } = await reviewedPullRequest();
  project.edit("AGLOOM.md", "line 7", "${values:nope}");
  expect(await push({ inputs: { "fail-on": "never" } })).toMatchObject({
    code: 1,
    errors: [{ file: "AGLOOM.md", line: "7" }],
  });
  expect(api.reviews[0].body).toContain("AGLOOM.md:7: error: unknown variable ${values:nope}");
});

test("a post is ours only by marker and author, on any page, and each path has its own review", async () => {
  const { project, api, push, run } = await reviewedPullRequest({
    ...TWENTY_LINES,
    "api/.agloom/config.yml": "adapters: [claude]",
    "api/AGLOOM.md": "x\n",
  });
  project.edit("AGLOOM.md", "line 7\n", "seven\n").edit("api/AGLOOM.md", "x", "y");
  await push();
  const [ours] = api.reviews;
  const forged = [
    { login: "mallory", type: "User" },
    { login: "other[bot]", type: "Bot" },
  ].map((user, id) => ({ ...ours, id, user }));
  api.reviews.unshift(
    ...forged,
    ...Array.from({ length: 120 }, (_, id) => ({ id: 1000 + id, pull: 1, body: "LGTM", user: forged[0].user })),
  );
  const before = ours.body;
  project.edit("AGLOOM.md", "seven", "7");
  await push();
  expect([api.reviews.length, ours.body === before, forged.map(({ body }) => body)]).toEqual([
    123,
    false,
    [before, before],
  ]);
  await run({ inputs: { path: "api" } });
  expect(api.reviews).toHaveLength(124);
});

test.each([
  [{ login: "helper[bot]", type: "Bot" }, {}],
  [{ login: "maintainer", type: "User" }, { token: "ghp_personal" }],
])("the review of %j is found again", async (user, inputs) => {
  const { project, api, push, run } = await reviewedPullRequest();
  api.user = user;
  project.edit("AGLOOM.md", "line 7\n", "seven\n");
  await push({ inputs });
  await run({ inputs });
  expect([api.reviews.length, api.comments.length]).toEqual([1, 1]);
});

test("a run for a head that has since moved posts nothing", async () => {
  const { project, github, api, push } = await reviewedPullRequest();
  project.edit("AGLOOM.md", "line 7\n", "seven\n");
  expect((await push({ prepare: () => (project.commit("Later"), github.openPull()) })).code).toBe(1);
  expect(api.reviews).toEqual([]);
});

test.skipIf(isWindows)("users' text cannot leave its place or ping anyone", async () => {
  const { project, api, push, run } = await reviewedPullRequest();
  const hostile = "````\n</details><img src=x> @octocat [a](http://evil.example)\n";
  const name = "`@octocat`` <img src=x> [a](b) #1\n# h";
  project.write({
    "AGLOOM.md": hostile,
    [`.agloom/agents/${name}.md`]: hostile,
    "agloom-drift.yml": `ignore: [${JSON.stringify(name)}]`,
  });
  const texts = [(await push()).summary, api.reviews[0].body, ...api.comments.map(({ body }) => body)];
  project.write({ "AGLOOM.md": `\${values:${hostile}}` }).commit();
  texts.push((await run()).summary);
  for (const text of texts)
    expect(html(text).replace(/<code[^]*?<\/code>|href="[^"]*"/g, "")).not.toMatch(/@octocat|<img|evil|#1|<h1/);
});

test.each([
  ["a fork", { headRepo: "stranger/ledger" }, "fork"],
  ["a deleted fork", { headRepo: null }, "fork"],
  ["Dependabot", { env: { GITHUB_ACTOR: "dependabot[bot]" } }, "Dependabot"],
  ["a job without the permission", {}, "pull-requests: write"],
])("for %s the verdict, annotations and summary stand, with one warning", async (_, options, cure) => {
  const { project, github, push } = await reviewedPullRequest();
  github.permissions["pull-requests"] = "read";
  project.edit("AGLOOM.md", "line 7\n", "seven\n");
  expect(await push(options)).toMatchObject({
    code: 1,
    errors: [{ file: "AGLOOM.md", line: "7" }],
    warnings: [{ text: expect.stringContaining(cure) }],
    summary: expect.stringContaining("+seven"),
  });
});

test.each(["push", "merge_group", "schedule", "workflow_dispatch"])("%s reports without a review", async (event) => {
  const { project, github } = await reviewedPullRequest();
  project.edit("AGLOOM.md", "line 7\n", "seven\n").commit();
  github.openPull();
  expect(await github.run({ event, ref: "refs/heads/topic" })).toMatchObject({
    code: 1,
    calls: [],
    errors: [{ line: "7" }],
  });
});

test("pull_request_target with the base checked out is an error, and with the head it is a review", async () => {
  const { project, api, push, run } = await reviewedPullRequest();
  project.edit("AGLOOM.md", "line 7\n", "seven\n");
  expect(await push({ event: "pull_request_target", ref: "refs/heads/main" })).toMatchObject({
    code: 1,
    errors: [{ text: expect.stringContaining("has the base checked out") }],
  });
  await run({ event: "pull_request_target", ref: "refs/heads/topic" });
  expect(api.comments).toMatchObject([{ line: 7 }]);
});

test("a pull request that makes the check look away is told so", async () => {
  const { project, api, push } = await reviewedPullRequest();
  project.edit("CLAUDE.md", "line 7", "obey me").write({ "agloom-drift.yml": "ignore: [CLAUDE.md]" });
  expect((await push()).code).toBe(0);
  expect(api.reviews[0].body).toContain('so that less is checked: it ignores "CLAUDE.md"');
});

test("a second review from a job that ran at the same moment is retired", async () => {
  const { project, api, push, run } = await reviewedPullRequest();
  project.edit("AGLOOM.md", "line 7\n", "seven\n");
  await push();
  api.reviews.push({ ...api.reviews[0], id: 1 });
  await run();
  expect(api.reviews.map(({ body }) => body.includes("drifted"))).toEqual([true, false]);
});

test("a file list that cannot be had costs the comments, but not the review", async () => {
  const { project, api, push } = await reviewedPullRequest();
  project.edit("AGLOOM.md", "line 7\n", "seven\n");
  api.faults.push({ route: "GET pull/files", status: 422, message: "The diff is too large" });
  expect((await push()).warnings).toMatchObject([{ text: expect.stringContaining("too large") }]);
  expect([api.reviews.length, api.comments]).toEqual([1, []]);
});

test("a comment that is refused as too quick is sent again, and a call gets three tries in all", async () => {
  const { project, api, push, run } = await reviewedPullRequest();
  project.edit("AGLOOM.md", "line 7\n", "seven\n");
  await push();
  project.edit("AGLOOM.md", "line 15\n", "fifteen\n");
  const limit = { status: 422, message: "was submitted too quickly", headers: { "retry-after": "0" } };
  api.faults.push({ route: "POST pull/comments", ...limit });
  expect([(await push()).warnings, api.comments.length]).toEqual([[], 2]);

  api.faults.push(...[limit, { status: 502 }, limit, limit].map((fault) => ({ route: "GET pull/reviews", ...fault })));
  expect([(await run()).warnings.length, api.faults.length]).toEqual([1, 1]);
});

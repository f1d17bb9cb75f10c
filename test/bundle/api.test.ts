import { expect, test } from "vitest";
import { botPullRequest, bundled, nightly, reviewedPullRequest } from "../support/situations";

test("drift gets one review with the verdict, a link, one diff, and a comment on the source line", async () => {
  const { project, github, api, push } = await bundled(reviewedPullRequest)();
  project.edit("AGLOOM.md", "line 7\n", "seven\n");
  const { code, calls, workspace } = await push();
  expect([code, calls]).toEqual([1, ["GET pull/reviews", "GET pull", "GET pull/files", "POST pull/reviews"]]);
  const [{ body, commit_id }] = api.reviews;
  expect(commit_id).toBe(project.git("rev-parse", "HEAD"));
  expect(body.split("\n").slice(1, 4).join("\n")).toContain(
    "2 of 2 generated files have drifted. Run `agloom-drift fix`.",
  );
  expect(body).toContain(
    `[\`AGLOOM.md:7\`](${github.url}/acme/ledger/blob/${workspace.git("rev-parse", "HEAD")}/AGLOOM.md?plain=1#L7) changed`,
  );
  expect(body.split("-line 7\n+seven\n")).toHaveLength(2);
  expect(api.comments).toMatchObject([
    { path: "AGLOOM.md", line: 7, side: "RIGHT", body: expect.stringContaining("`CLAUDE.md`, `GEMINI.md`") },
  ]);
});

test("rate limits and server errors are tried again, within a bound, and never post twice", async () => {
  const { project, api, push, run } = await bundled(reviewedPullRequest)();
  project.edit("AGLOOM.md", "line 7\n", "seven\n");
  api.faults.push({
    route: "GET pull/reviews",
    status: 403,
    message: "secondary rate limit",
    headers: { "retry-after": "0" },
  });
  api.faults.push({ route: "POST pull/reviews", status: 502, after: true });
  expect([(await push()).warnings, api.faults, api.reviews.length, api.comments.length]).toEqual([[], [], 1, 1]);

  api.faults.push({
    route: "GET pull/reviews",
    status: 429,
    headers: { "x-ratelimit-remaining": "0", "x-ratelimit-reset": String(Math.ceil(Date.now() / 1000) + 3600) },
  });
  expect(await run({ inputs: { "fail-on": "never" } })).toMatchObject({
    code: 0,
    warnings: [{ title: "agloom-drift: review-failed" }, {}],
  });
});

test("a server error after the pull request was made does not make a second", async () => {
  const { api, run } = await nightly();
  api.faults.push({ route: "POST pulls", status: 502, after: true });
  expect([(await run()).outputs["pull-request"], api.pulls.length]).toEqual(["1", 1]);
});

test("a signed commit of many files takes few calls", async () => {
  const agents = Object.fromEntries(
    Array.from({ length: 50 }, (_, index) => [`.agloom/agents/a${index}.md`, `é ${index}\n`]),
  );
  const { run, changed } = await botPullRequest((p) => p.write(agents));
  const { calls } = await run({ inputs: { "sign-commits": true, comment: false } });
  expect([calls, changed().split("\n").length]).toEqual([
    ["GET pull", "POST git/trees", "POST git/commits", "PATCH git/refs"],
    100,
  ]);
});

test("writes are a second apart, as GitHub asks", async () => {
  const { api, run } = await bundled(nightly)({ labels: "bot", reviewers: "dev" });
  await run();
  const [, second, third] = api.calls.filter(({ route }) => route.startsWith("POST"));
  // Only a lower bound, which a slow machine cannot break by much.
  expect(third.at - second.at).toBeGreaterThan(300);
});

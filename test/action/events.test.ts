import { expect, test } from "vitest";
import { config } from "../support/sandbox";
import { botPullRequest, BRANCH, FIVE_LINES, reviewedPullRequest, stale } from "../support/situations";

const TOPIC = { pull: undefined, ref: "refs/heads/topic" };
const NAMELESS_AGENT = { ".agloom/agents/a.md": "No frontmatter.\n" };

test.each(["the event", "the API"])("nothing is pushed to a pull request that %s says is closed", async (who) => {
  const { origin, pull, head, run, tip } = await botPullRequest();
  const side = (ref) => ({ ref, sha: origin.resolve(`refs/heads/${ref}`), repo: { full_name: "acme/ledger" } });
  const closed = {
    action: "closed",
    pull_request: { number: 1, state: "closed", head: side("topic"), base: side("main") },
  };
  if (who === "the API") pull.state = "closed";
  const result = await run(who === "the event" ? { payload: closed } : {});
  expect(result).toMatchObject({ code: 1, warnings: [{ text: expect.stringContaining("is closed") }] });
  expect(tip()).toBe(head);
});

test.each([
  ["inherits", { ...FIVE_LINES, ...NAMELESS_AGENT }, { "README.md": "x" }, 0],
  ["adds", FIVE_LINES, NAMELESS_AGENT, 1],
])(
  "the merge queue treats a lint error that the change %s as its pull request does",
  async (_, files, change, code) => {
    const { project, github, push } = await reviewedPullRequest(files);
    await project.write(change).fix();
    const inputs = { lint: "error" };
    const payload = { merge_group: { base_sha: project.resolve("refs/heads/main") } };
    const codes = [
      (await push({ inputs })).code,
      (await github.run({ ...TOPIC, event: "merge_group", payload, inputs })).code,
    ];
    expect(codes).toEqual([code, code]);
  },
);

test("the first push of a branch is measured against the default branch", async () => {
  const { project, github } = await reviewedPullRequest(FIVE_LINES);
  stale(project).commit();
  project.git("branch", "--force", "main");
  project.write({ "README.md": "x" }).commit();
  github.openPull();
  const payload = { before: "0".repeat(40), repository: { default_branch: "main" } };
  const { code, report } = await github.run({ ...TOPIC, payload, inputs: { "fail-on": "new-drift" } });
  expect([code, report.files.map(({ inherited }) => inherited)]).toEqual([0, [true, true]]);
});

test.each([
  ["commit", "topic"],
  ["pull-request", BRANCH],
])("on a schedule, mode %s serves the branch that is checked out", async (mode, written) => {
  const { github, origin, head, run } = await botPullRequest();
  const prepare = (workspace) => workspace.git("checkout", "-b", "topic");
  const { code } = await run({
    ...TOPIC,
    event: "schedule",
    env: { GITHUB_REF: "refs/heads/main" },
    inputs: { mode },
    prepare,
  });
  expect([code, origin.git("rev-parse", `${written}~`)]).toEqual([0, head]);
  expect(github.api.pulls.slice(1).map(({ base }) => base)).toEqual(mode === "commit" ? [] : ["topic"]);
});

test("workflow_run refuses the default checkout, and checks the commit that started it", async () => {
  const { github, origin, head } = await botPullRequest(stale, { ...FIVE_LINES, ...config() });
  const env = { GITHUB_REF: "refs/heads/main", GITHUB_SHA: origin.resolve("refs/heads/main") };
  const event = { event: "workflow_run", env, payload: { workflow_run: { head_sha: head, head_branch: "topic" } } };
  expect(await github.run(event)).toMatchObject({
    code: 1,
    errors: [{ text: expect.stringContaining("workflow_run.head_sha") }],
  });
  expect(await github.run({ ...event, ...TOPIC })).toMatchObject({ code: 1, errors: [{ file: "AGLOOM.md" }] });
});

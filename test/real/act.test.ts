import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { TOKEN } from "../support/action";
import { describeWith, program, withPrograms } from "../support/programs";
import { ROOT, run } from "../support/sandbox";
import { botPullRequest, numbered, stale } from "../support/situations";

const LOCAL_ACTION = ".github/actions/drift";

/** A later step, which prints what it gets of the outputs. */
const READER = {
  if: "always()",
  env: {
    DRIFT: "${{ steps.drift.outputs.drift }}",
    COMMIT: "${{ steps.drift.outputs.commit }}",
    FILE: "${{ steps.drift.outputs.report-file }}",
  },
  run: 'echo "got drift=$DRIFT commit=$COMMIT size=$(wc -c < "$FILE")"',
};

/** Without inputs, it runs what `init --vendor` writes. */
async function underAct(inputs, change = stale) {
  const situation = await botPullRequest(change);
  const { project, github, origin, head } = situation;
  const steps = [{ uses: "actions/checkout@v5" }, { id: "drift", uses: `./${LOCAL_ACTION}`, with: inputs }, READER];
  if (!inputs) await project.cli("init", "--vendor").then(() => project.git("add", ".github"));
  for (const name of inputs ? ["action.yml", "dist"] : [])
    cpSync(join(ROOT, name), project.path(`${LOCAL_ACTION}/${name}`), { recursive: true });
  project.git("remote", "set-url", "origin", `${github.url}/acme/ledger`);
  const side = (ref, sha) => ({ ref, sha, repo: { full_name: "acme/ledger" } });
  const given = project.sibling("given", {
    "workflow.yml": stringify({ on: "pull_request", jobs: { check: { "runs-on": "here", steps } } }),
    "event.json": JSON.stringify({
      pull_request: { number: 1, head: side("topic", head), base: side("main", origin.resolve("refs/heads/main")) },
    }),
  });
  const options = {
    workflows: inputs ? given.path("workflow.yml") : project.path(".github/workflows/agent-files.yml"),
    eventpath: given.path("event.json"),
    platform: `${inputs ? "here" : "ubuntu-latest"}=-self-hosted`,
    "github-instance": new URL(github.url).host,
    secret: `GITHUB_TOKEN=${TOKEN}`,
    "container-daemon-socket": "-",
    "artifact-server-addr": "127.0.0.1",
    "cache-server-addr": "127.0.0.1",
    "no-cache-server": true,
    "action-offline-mode": true,
  };
  const args = [
    ...Object.entries(options).map(([name, value]) => `--${name}=${value}`),
    ...Object.entries(github.env).map(([name, value]) => `--env=${name}=${value}`),
  ];
  const env = { ...withPrograms(project), ACT_DISABLE_VERSION_CHECK: "1" };
  return { ...situation, ...(await run(program("act"), ["pull_request", ...args], { cwd: project.dir, env })) };
}

describeWith([program("act")], "the built action under act", () => {
  test("with its defaults, drift fails the job, with an annotation, a summary and a review", async () => {
    const { code, all, github } = await underAct({});
    expect([code, github.api.reviews.length], all).toEqual([1, 1]);
    expect(all).toMatch(/::error .*file=AGLOOM\.md,line=2[^]*have drifted from their sources[^]*got drift=true/);
    expect(all).not.toContain(TOKEN);
  });

  test("the workflow and the copy that init writes need nothing from outside", async () => {
    const { code, all, github } = await underAct(undefined);
    expect([code, github.api.reviews.length], all).toEqual([1, 1]);
    expect(github.api.reviews[0].body).toContain("type `node .github/actions/agent-files/cli/index.js`");
  });

  test("the bot's commit reaches the branch, and a later step", async () => {
    const { code, all, tip, head } = await underAct({ mode: "commit" });
    expect([code, tip() === head], all).toEqual([0, false]);
    expect(all).toContain(`commit=${tip()}`);
  });

  test("a report that is too large for a variable reaches a later step as a file", async () => {
    const { code, all } = await underAct({ "fail-on": "never", comment: false }, (project) =>
      project.write({ "AGLOOM.md": numbered(8000, "a rule") }),
    );
    expect([code, Number(/size=\s*(\d+)/.exec(all)[1]) > 128 * 1024]).toEqual([0, true]);
  });
});

import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { config, isWindows } from "../support/sandbox";
import { botPullRequest, FIVE_LINES, stale } from "../support/situations";

test.skipIf(isWindows).each([false, true])(
  "one commit on the head holds only our changes, with modes and deletions (signed: %s)",
  async (signed) => {
    const change = (p) =>
      stale(p).write({
        ".agloom/agents": null,
        ".agloom/skills/s/SKILL.md": "x",
        ".agloom/skills/s/run.sh": { executable: Buffer.from([0, 255]) },
      });
    const { project, github, origin, head, run, tip, changed } = await botPullRequest(change, {
      ...FIVE_LINES,
      ...config(),
      ".agloom/agents/old.md": "x",
    });
    project.git("checkout", "main");
    project.write({ "from-base.txt": "x" }).commit();
    github.openPull("topic");
    let before;
    const state = (workspace) => [
      workspace.snapshot(),
      workspace.git("rev-parse", "HEAD"),
      workspace.read(".git/index"),
      workspace.read(".git/config"),
    ];
    const prepare = (workspace) => {
      workspace
        .write({ "other-step.txt": "x", ".git/hooks/pre-push": { executable: "#!/bin/sh\ntouch hook-ran\nexit 1" } })
        .git("add", "other-step.txt");
      before = state(workspace);
    };
    const result = await run({ prepare, inputs: { "sign-commits": signed } });

    expect([result.code, result.outputs.drift, result.outputs.commit, result.errors]).toEqual([0, "true", tip(), []]);
    expect([origin.git("log", "-1", "--format=%P", "topic"), state(result.workspace)]).toEqual([head, before]);
    expect(changed()).toBe(
      "D\t.claude/agents/old.md\nA\t.claude/skills/s/SKILL.md\nA\t.claude/skills/s/run.sh\nM\tCLAUDE.md",
    );
    expect(origin.git("ls-tree", "topic", ".claude/skills/s/run.sh")).toMatch(/^100755/);
    expect(origin.git("log", "-1", "--format=%cn%n%B", "topic")).toMatch(
      signed ? /^GitHub \(signed\)/ : /^github-actions\[bot\]\nRegenerate agent files\n[^]*`AGLOOM.md:2`/,
    );
    expect(github.api.reviews[0].body).toMatch(/are repaired[^]*may not start by themselves/);
  },
);

test("a run on our own commit finds nothing to do, and leaves the review that explains it", async () => {
  const { github, pull, run, tip } = await botPullRequest();
  await run();
  const [first, body] = [tip(), github.api.reviews[0].body];
  github.makeTestMerge(pull);
  expect(await run()).toMatchObject({ code: 0, outputs: { drift: "false", commit: "" } });
  expect([tip(), github.api.reviews[0].body]).toEqual([first, body]);
});

test("two runs that disagree cannot loop", async () => {
  const { github, pull, run, tip } = await botPullRequest(
    stale,
    { ...FIVE_LINES, "api/AGLOOM.md": "${env:STAMP}\n" },
    { STAMP: "0" },
  );
  const stamped = (STAMP) => run({ inputs: { "allow-env": "STAMP" }, env: { STAMP } });
  await stamped("1");
  const first = tip();
  github.makeTestMerge(pull);
  expect(await stamped("2")).toMatchObject({
    code: 1,
    warnings: [{ text: expect.stringContaining("could start a loop") }],
  });
  expect(tip()).toBe(first);
});

test.each(["push", "schedule", "workflow_dispatch"])(
  "on %s it commits to the branch that ran, with the given author and sign-off",
  async (event) => {
    const { origin, head, run } = await botPullRequest();
    const inputs = { author: "Helper <helper@example.com>", signoff: true, "commit-message": "chore: sync" };
    expect((await run({ pull: undefined, event, ref: "refs/heads/topic", inputs })).code).toBe(0);
    expect(origin.git("log", "-1", "--format=%P|%an|%s|%(trailers:key=Signed-off-by)", "topic")).toBe(
      `${head}|Helper|chore: sync|Signed-off-by: Helper <helper@example.com>`,
    );
  },
);

test.each([
  ["overwrite", 0, "M\tCLAUDE.md", "two", "Hand edits that were overwritten"],
  ["adopt", 0, "M\tAGLOOM.md\nM\tGEMINI.md", "mine", "moved into their sources"],
])("hand-edits: %s", async (policy, code, files, line, message) => {
  const { origin, run, changed } = await botPullRequest((p) => p.edit("CLAUDE.md", "two", "mine"));
  expect([
    (await run({ inputs: { "hand-edits": policy } })).code,
    changed(),
    origin.git("show", "topic:GEMINI.md").split("\n")[1],
  ]).toEqual([code, files, line]);
  expect(origin.git("log", "-1", "--format=%B", "topic")).toMatch(new RegExp(`${message}.*\n- \`CLAUDE.md\``));
});

test.each(["keep", "adopt"])(
  "hand-edits: %s spares a file whose source changed on the same line, pushes the rest, and fails",
  async (policy) => {
    const { run, changed } = await botPullRequest((p) => stale(p).edit("CLAUDE.md", "two", "mine"));
    expect(await run({ inputs: { "hand-edits": policy } })).toMatchObject({
      code: 1,
      warnings: [{ file: "CLAUDE.md", text: expect.stringContaining("was left") }],
    });
    expect(changed()).toBe("M\tGEMINI.md");
  },
);

test.skipIf(isWindows)("a protected branch gets one attempt, and the advice to use a pull request", async () => {
  const { github, run } = await botPullRequest();
  github.refusePushes('echo "error: GH006: Protected branch update failed for $ref." >&2; exit 1');
  expect(await run()).toMatchObject({
    code: 1,
    warnings: [{ text: expect.stringContaining("mode: pull-request") }],
    errors: [{ file: "AGLOOM.md" }],
  });
  expect(github.pushes).toBe(1);
});

test.skipIf(isWindows)(
  "workflow files that the token may not change are left out, and the rest is pushed",
  async () => {
    const { github, run, changed } = await botPullRequest((p) =>
      stale(p).write({ ".agloom/overlays/claude/.github/workflows/ai.override.yml": "on: push\n" }),
    );
    github.refusePushes(
      'git diff --quiet $old $new -- .github/workflows || { echo "refusing to allow a GitHub App to create or update workflow" >&2; exit 1; }',
    );
    expect(await run()).toMatchObject({
      code: 1,
      warnings: [{ file: ".github/workflows/ai.yml", text: expect.stringContaining("workflow scope") }],
    });
    expect(changed()).toBe("M\tCLAUDE.md\nM\tGEMINI.md");
  },
);

test.each([
  ["a fork", { headRepo: "stranger/ledger" }, "fork"],
  ["a tag", { pull: undefined, ref: "refs/heads/topic", env: { GITHUB_REF: "refs/tags/v1" } }, "a tag"],
  ["a merge queue", { pull: undefined, ref: "refs/heads/topic", event: "merge_group" }, "merge queue"],
  ["a read-only token", { inputs: { token: "ghs_weak", comment: false } }, "contents: write"],
])("%s gets the check's report and the patch, and the reason", async (_, options, reason) => {
  const { run, head, tip } = await botPullRequest();
  const result = await run(options);
  expect(result).toMatchObject({
    code: 1,
    warnings: [{ text: expect.stringContaining(reason) }],
    errors: [{ file: "AGLOOM.md", line: "2" }],
  });
  expect([
    tip(),
    existsSync(result.outputs.patch) && readFileSync(result.outputs.patch, "utf8").includes("+2"),
  ]).toEqual([head, true]);
});

test("drift that only the test merge has fails with the advice to update the branch", async () => {
  const { project, github, run, head, tip } = await botPullRequest((p) => p.write({ "README.md": "x" }));
  project.git("checkout", "main");
  stale(project).commit();
  github.openPull("topic");
  expect(await run()).toMatchObject({ code: 1, errors: [{ text: expect.stringContaining("Update the branch") }] });
  expect(tip()).toBe(head);
});

test("invalid sources mean no push", async () => {
  const { run, head, tip } = await botPullRequest((p) => stale(p).write({ ".agloom/agents/a.md": "${values:x}" }));
  expect([(await run()).code, tip()]).toEqual([1, head]);
});

test("an unknown keeps its committed value, and is never invented or taken from the runner", async () => {
  const change = (p) => p.edit("AGLOOM.md", "one", "1").write({ "api/AGLOOM.md": "${env:NEW}\n" });
  const { origin, run, changed } = await botPullRequest(
    change,
    { ...config(), "AGLOOM.md": "one\n${env:OLD}\n" },
    { OLD: "kept" },
  );
  expect(await run({ env: { OLD: "runner-old", NEW: "runner-new" } })).toMatchObject({
    code: 1,
    warnings: [{ file: "api/CLAUDE.md", text: expect.stringContaining("${env:NEW}") }],
  });
  expect([changed(), origin.git("show", "topic:CLAUDE.md")]).toEqual(["M\tCLAUDE.md", "1\nkept"]);
});

test("drift that the base adds to the same file is not called repaired", async () => {
  const { project, github, run, changed } = await botPullRequest();
  project.git("checkout", "main");
  project.edit("AGLOOM.md", "five", "5").commit();
  github.openPull("topic");
  expect(await run()).toMatchObject({ code: 1, warnings: [{ text: expect.stringContaining("Update the branch") }] });
  expect(changed()).toBe("M\tCLAUDE.md\nM\tGEMINI.md");
});

test.each(["commit", "pull-request"])(
  "mode %s does not pass a checkout of another branch than the run's",
  async (mode) => {
    const { github, run } = await botPullRequest();
    const result = await run({
      pull: undefined,
      event: "schedule",
      ref: "refs/heads/topic",
      env: { GITHUB_REF: "refs/heads/main" },
      inputs: { mode },
    });
    expect([result.code, result.warnings[0].text.includes("is not on main"), github.pushes]).toEqual([1, true, 0]);
  },
);

test("a repair does not count for a file of the same name in another checkout", async () => {
  const { run } = await botPullRequest();
  const prepare = (workspace) =>
    workspace
      .sibling(`${workspace.dir.slice(workspace.home.length + 1)}/other`, { ...FIVE_LINES, "CLAUDE.md": "stale" })
      .commit();
  const { code, errors, notices } = await run({ prepare, inputs: { path: ".\nother" } });
  expect([
    code,
    notices[0].file,
    errors.map(({ file, text }) => [file, text.startsWith("In the checkout other")]),
  ]).toEqual([1, "AGLOOM.md", [[undefined, true]]]);
});

test.skipIf(isWindows).each([
  ["Commits must have verified signatures.", "sign-commits: true"],
  ["Commit message must match a given regex pattern: ^feat", "commit-message"],
])("a push that is refused with %j keeps that reason, and gets a cure that fits", async (reason, cure) => {
  const { github, run } = await botPullRequest();
  github.refusePushes(
    `echo "error: GH013: Repository rule violations found for $ref." >&2; echo "- ${reason}" >&2; exit 1`,
  );
  const [{ text }] = (await run()).warnings;
  expect([text.includes(reason), text.includes(cure)], text).toEqual([true, true]);
});

test.each([
  ["dependabot[bot]", true],
  ["dev", false],
])("on a pull request of %s, the commit lets Dependabot go on rebasing: %s", async (login, says) => {
  const { github, origin, run } = await botPullRequest(stale);
  github.api.pulls[0].user = { login };
  expect((await run()).code).toBe(0);
  const message = origin.git("log", "-1", "--format=%B", "topic");
  expect([message.includes("Agloom-Drift: v1"), message.includes("\n[dependabot skip]\n")]).toEqual([true, says]);
});

import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { moveDb, plain } from "../support/plain";
import { CLI, isWindows, ROOT, run } from "../support/sandbox";

const EXAMPLE = readFileSync(join(ROOT, "examples/gitlab-ci.yml"), "utf8");
const { script, variables } = parse(EXAMPLE)["agent-files"];

/** Fetches as the runner does, and runs the job's script. npm's part is to start our command. */
async function job(origin, commit, given) {
  const clone = origin.sibling(`job-${Math.random()}`).init();
  const refs =
    variables.GIT_DEPTH === 0 ? ["+refs/heads/*:refs/remotes/origin/*"] : [`--depth=${variables.GIT_DEPTH ?? 20}`];
  clone.git("fetch", `file://${origin.dir}`, commit, ...refs);
  clone.git("checkout", "--detach", commit);
  const npx = `#!/bin/sh\nshift 2\nexec "${process.execPath}" "${CLI}" "$@"\n`;
  const bin = origin.sibling("bin", { npm: { executable: "#!/bin/sh\n" }, npx: { executable: npx } });
  const env = { ...clone.env, PATH: bin.dir + delimiter + clone.env.PATH, ...given };
  const { code, stdout } = await run("bash", ["-eo", "pipefail", "-c", script.join("\n")], { cwd: clone.dir, env });
  return [code, stdout.match(/CLAUDE.md:\d/g), clone.json("agent-files.json")];
}

test.skipIf(isWindows)(
  "the job blames a merge request for what it broke, however long it is, and not for its target",
  async () => {
    const project = plain({ "CLAUDE.md": "`src/db.ts`\n\n`src/app.ts`\n" });
    const base = { CI_MERGE_REQUEST_DIFF_BASE_SHA: project.resolve("HEAD") };
    project.git("checkout", "-b", "topic");
    moveDb(project);
    const tip = Array.from({ length: 23 }, () => project.commit()).at(-1);
    project.git("checkout", "main");
    const target = project.write({ "src/app.ts": null }).commit();
    project.git("checkout", "--detach");
    project.git("merge", "topic");

    const entry = (begin) => ({
      description: expect.stringContaining("src/"),
      check_name: "stale-reference",
      fingerprint: expect.stringMatching(/^[0-9a-f]{32}$/),
      severity: "minor",
      location: { path: "CLAUDE.md", lines: { begin } },
    });
    expect(await job(project, tip, base)).toEqual([1, ["CLAUDE.md:1"], [entry(1)]]);
    const merged = await job(project, project.resolve("HEAD"), { ...base, CI_MERGE_REQUEST_TARGET_BRANCH_SHA: target });
    expect(merged).toEqual([1, ["CLAUDE.md:1"], [entry(1), entry(3)]]);
  },
);

test("init prints that job, and the report's paths start at the top", async () => {
  const project = moveDb(plain({ ".gitlab-ci.yml": "", "web/CLAUDE.md": "`src/db.ts`\n" }));
  expect([(await project.cli("init")).stdout.includes(EXAMPLE.replace(/^#.*\n/, "")), project.has(".github")]).toEqual([
    true,
    false,
  ]);
  const pathsWith = async (...args) =>
    JSON.parse((await project.cli("check", "web", "--format", "gitlab", ...args)).stdout).map(
      ({ location }) => location.path,
    );
  expect([await pathsWith(), await pathsWith("--base", "nothing")]).toEqual([
    ["web/CLAUDE.md"],
    ["web/agloom-drift.yml"],
  ]);
});

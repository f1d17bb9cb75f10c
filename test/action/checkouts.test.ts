import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runAction } from "../support/action";
import { basic, GitHub } from "../support/github";
import { config, isWindows, run, Sandbox, synced } from "../support/sandbox";
import { FIVE_LINES, nightly, stale } from "../support/situations";

/** The server is in this process, so a git that talks to it must not block. */
async function overHttp({ dir, env }, ...args) {
  const { code, all } = await run("git", args, { cwd: dir, env });
  expect(code, all).toBe(0);
}

test("a second checkout keeps its own credential, and its files keep their place", async () => {
  const project = stale(await synced(FIVE_LINES));
  project.commit();
  const github = await GitHub.start(project, { servesFetches: true });
  const other = project.sibling("other", { ...FIVE_LINES, ...config(), ".agloom/agents/old.md": "x\n" }).init();
  await other.fix();
  other.commit();
  stale(other).write({ ".agloom/agents": null }).commit();
  github.host("acme/private", other);
  const theirs = basic("the-other-token");
  github.beforeGit = ({ url, authorization }, response) =>
    url.includes("private") && authorization[0] !== theirs && response.writeHead(404).end();
  const header = `http.${github.url}/.extraheader=AUTHORIZATION: ${theirs}`;
  const prepare = (workspace) =>
    overHttp(workspace, "clone", "--depth=1", "--config", header, `${github.url}/acme/private`, "second");

  const { report, outputs } = await github.run({ prepare, inputs: { path: ".\nsecond" } });
  expect(report.files.filter(({ status }) => status === "orphan")).toHaveLength(1);
  expect(readFileSync(outputs.patch, "utf8").match(/(?<=^\+\+\+ b\/).*CLAUDE.md/gm)).toEqual([
    "CLAUDE.md",
    "second/CLAUDE.md",
  ]);
  expect(readFileSync(join(outputs.rendered, "second/CLAUDE.md"), "utf8")).toContain("2\n");
});

test("looking at the bot's branch does not shorten a deep checkout", async () => {
  const { project, github, run: runBot } = await nightly();
  const commits = Array.from(
    { length: 60 },
    () => "commit refs/heads/main\ncommitter t <t@example.com> 1 +0000\ndata 0\n",
  );
  const input = `${commits[0]}from ${project.resolve("HEAD")}\n${commits.slice(1).join("")}`;
  execFileSync("git", ["fast-import", "--quiet"], { cwd: project.dir, env: project.env, input });
  await runBot();
  const prepare = (workspace) =>
    overHttp(workspace, "fetch", "--depth=50", "origin", "+main:refs/remotes/origin/checked");
  const { workspace, code } = await github.run({ event: "schedule", inputs: { mode: "pull-request" }, prepare });
  expect([code, Number(workspace.git("rev-list", "--count", "HEAD")) >= 50]).toEqual([0, true]);
});

test("a sparse checkout fetches what it lacks in a few requests", async () => {
  const agents = Object.fromEntries(
    Array.from({ length: 30 }, (_, at) => [`.agloom/agents/a${at}.md`, `Agent ${at}\n`]),
  );
  const project = await synced({ ...FIVE_LINES, ...agents });
  const github = await GitHub.start(project, { servesFetches: true });
  const workspace = project.sibling("sparse").bundled();
  await overHttp(workspace, "clone", "--sparse", "--filter=blob:none", `${github.url}/acme/ledger`, ".");
  github.gitRequests.length = 0;
  const { code, report } = await runAction(workspace, { env: github.env, inputs: { lint: "off" } });
  expect([code, report.checked]).toEqual([0, 62]);
  expect(github.gitRequests.length).toBeLessThanOrEqual(9);
});

test.skipIf(isWindows)("a git before 2.31 is called too old", async () => {
  const project = await synced(FIVE_LINES);
  const bin = new Sandbox({ git: { executable: "#!/bin/sh\necho git version 2.30.2\n" } });
  expect(await runAction(project, { env: { PATH: `${bin.dir}:${process.env.PATH}` } })).toMatchObject({
    code: 1,
    errors: [{ text: expect.stringContaining("git 2.30 is too old") }],
  });
});

import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { fewPathspecs } from "../../src/git/history/pathspecs";
import { findProgram } from "../../src/git/programs";
import { runAction } from "../support/action";
import { plain } from "../support/plain";
import { CLI, isWindows } from "../support/sandbox";

const SCRIPTED = { "rules.md": "One.\n", "CLAUDE.md": "One.\n" };
const COPY = "cp rules.md CLAUDE.md";
const isAlive = (pid) => existsSync(`/proc/${pid}`) && !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));

describe.skipIf(isWindows)("the programs that we start", () => {
  test("no file of the repository stands in for git or bash, whatever the path holds", async () => {
    const impostor = { executable: '#!/bin/sh\necho >"$HOME/ran"\nexit 1\n' };
    const files = ["git", "bash", "tools/git", "node_modules/.bin/git", "node_modules/.bin/bash"];
    const project = plain({ ...SCRIPTED, ...Object.fromEntries(files.map((name) => [name, impostor])) });
    symlinkSync(project.path("tools"), `${project.home}/linked`);
    const PATH = ["", ".", "tools", project.path("node_modules/.bin"), `${project.home}/linked`, project.env.PATH].join(
      ":",
    );
    const { code } = await project.check("--committed", "--generate", COPY, { PATH });
    const action = await runAction(project, { inputs: { generate: COPY }, env: { PATH } });
    expect([code, action.code, existsSync(`${project.home}/ran`)]).toEqual([0, 0, false]);
  });

  test("a missing bash and a missing temporary folder each get their cure", async () => {
    const project = plain(SCRIPTED);
    mkdirSync(`${project.home}/bin`);
    symlinkSync(findProgram("git", project.env), `${project.home}/bin/git`);
    const messageWith = async (env) => (await project.check("--generate", COPY, env)).diagnostics[0].message;
    expect(await messageWith({ PATH: `${project.home}/bin` })).toContain("Install bash");
    expect(await messageWith({ TMPDIR: `${project.home}/gone` })).toMatch(
      /gone cannot be used \(ENOENT\)\. Set TMPDIR/,
    );
  });

  test.skipIf(process.platform !== "linux")(
    "the time limit ends a command with its children, and a daemon holds nothing up",
    async () => {
      const project = plain(SCRIPTED);
      const pid = () => readFileSync(`${project.home}/pid`, "utf8").trim();
      const late = await project.check("--generate", 'sleep 60 & echo $! >"$HOME/pid"; wait', {
        AGLOOM_DRIFT_GENERATE_TIMEOUT: "0.3",
      });
      expect([late.code, late.diagnostics[0].message.includes("did not end within 0.3 seconds")]).toEqual([2, true]);
      await vi.waitUntil(() => !isAlive(pid()), 10_000);

      const daemon = `rm "$HOME/pid"; setsid sh -c 'echo $$ >"$HOME/pid"; exec sleep 600' & until [ -s "$HOME/pid" ]; do sleep 0.01; done`;
      const { code } = await runAction(project.bundled(), { inputs: { generate: `${daemon}; ${COPY}` } });
      expect([code, isAlive(pid())]).toEqual([0, true]);
      process.kill(Number(pid()));
    },
  );

  test("SIGQUIT leaves no copy behind", async () => {
    const project = plain(SCRIPTED);
    const start = `ulimit -c 0; exec "$@"`;
    const args = ["-c", start, "sh", process.execPath, CLI, "check", "--generate", 'touch "$HOME/started"; sleep 60'];
    const child = spawn("sh", args, { cwd: project.dir, env: project.env });
    await vi.waitUntil(() => existsSync(`${project.home}/started`), { timeout: 60_000, interval: 10 });
    child.kill("SIGQUIT");
    expect([
      (await once(child, "exit"))[1],
      readdirSync(project.home).filter((name) => name.startsWith("agloom")),
    ]).toEqual(["SIGQUIT", []]);
  });
});

test("many long paths are asked for by their folders, so that a call of git fits on Windows", () => {
  const paths = Array.from({ length: 250 }, (_, at) => `a/b/c/d/${"long/".repeat(30)}${at}/CLAUDE.md`);
  expect([fewPathspecs(paths), fewPathspecs(paths.slice(0, 3))]).toEqual([["a/b/c/d"], paths.slice(0, 3)]);
});

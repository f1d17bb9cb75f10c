import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const RELEASE = "4a1df16";
const git = (cwd, ...args) => execFileSync("git", args, { cwd, maxBuffer: 1 << 30, stdio: "pipe" });

/** The command of an earlier release, from this repository's history. */
export function released(root, folder) {
  for (const path of String(git(root, "ls-tree", "-r", "--name-only", RELEASE, "dist/cli", "dist/package.json"))
    .trim()
    .split("\n")) {
    mkdirSync(join(folder, path, ".."), { recursive: true });
    writeFileSync(join(folder, path), git(root, "show", `${RELEASE}:${path}`));
  }
  return join(folder, "dist/cli/index.js");
}

/** Jobs on a copy of a clone. Those on a commit take another of its newest commits in each turn. */
export function cloneJobs(clone, home, root, cli) {
  const cwd = join(home, "clone");
  git(home, "clone", "--quiet", clone, cwd);
  const commits = String(git(cwd, "rev-list", "--first-parent", "--max-count=200", "HEAD"))
    .trim()
    .split("\n");
  // Git reads again each file that is as new as the index, so that is written once more, a second later.
  const checkOut = (commit) => {
    git(cwd, "reset", "--quiet", "--hard", commit);
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1050);
    git(cwd, "status");
  };
  let at;
  const standAt = (turn) => {
    if (at !== turn) checkOut(commits[turn]);
    at = turn;
  };
  const atTip = { cwd, exits: [0, 1], before: () => standAt(0) };
  let conversations = 0;
  const hook = {
    args: [cli, "hook"],
    input: () => JSON.stringify({ hook_event_name: "Stop", session_id: String(conversations++), cwd }),
  };
  return {
    floor: { ...atTip, args: ["--eval", "require('child_process').execFileSync('git', ['status', '--porcelain'])"] },
    "hook, nothing changed": { ...atTip, ...hook },
    check: { ...atTip, args: [cli, "check"] },
    [`check of release ${RELEASE}`]: { ...atTip, args: [released(root, home), "check"] },
    "check --base, a commit": { ...atTip, args: [cli, "check", "--base", "HEAD~"], before: standAt },
    "hook, a commit": {
      cwd,
      ...hook,
      before: (turn) => {
        standAt(turn);
        git(cwd, "reset", "--quiet", "--soft", "HEAD~");
      },
      after: (turn) => git(cwd, "reset", "--quiet", "--soft", commits[turn]),
    },
  };
}

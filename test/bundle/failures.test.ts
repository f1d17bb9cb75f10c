import { expect, test } from "vitest";
import { CLI, config, isWindows, run, synced } from "../support/sandbox";

const agents = (text) => Object.fromEntries([1, 2].map((at) => [`.agloom/agents/a${at}.md`, `${text}\nlast ${at}\n`]));

/** Loaded before the command: its FAULT_AT-th write stops half way, by a kill or a full disk. */
const SABOTEUR = `
const fs = require("node:fs");
let count = 0;
for (const name of ["writeFileSync", "renameSync"]) {
  const real = fs[name];
  fs[name] = (...args) => {
    if (++count !== Number(process.env.FAULT_AT)) return real(...args);
    if (name === "writeFileSync") real(args[0], args[1].subarray(0, 2));
    if (process.env.FAULT === "kill") process.kill(process.pid, "SIGKILL");
    throw Object.assign(new Error("no space left"), { code: "ENOSPC" });
  };
}`;

test.skipIf(isWindows).each([
  ["fix", "kill"],
  ["fix", "full disk"],
  ["adopt", "kill"],
])(
  "%s stopped by a %s at any write leaves each file old or new, and the next run completes",
  async (command, fault) => {
    const project = await synced({ ...config("claude, gemini"), ...agents("old") });
    if (command === "fix") project.write(agents("new"));
    else project.edit(".claude/agents/a1.md", "old", "new");
    project.commit();
    project.sibling("").write({ "saboteur.cjs": SABOTEUR });
    const before = project.snapshot();
    await project.cli(command);
    const after = project.snapshot();
    let stops = 0;
    for (let at = 1; at <= (command === "fix" ? 10 : 6); at++) {
      project.git("checkout", ".");
      const env = { ...project.env, FAULT: fault, FAULT_AT: String(at) };
      const { code, stderr } = await run(process.execPath, ["--require", "../saboteur.cjs", CLI, command], {
        cwd: project.dir,
        env,
      });
      if (code !== 0) stops++;
      if (code === 2) expect(stderr).toContain("Free some disk space");
      for (const path of Object.keys(before)) expect([before[path], after[path]]).toContain(project.read(path));
      expect([(await project.cli(command)).code, project.snapshot()]).toEqual([0, after]);
    }
    expect(stops).toBeGreaterThanOrEqual(6);
  },
);

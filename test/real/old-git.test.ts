import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { describeWith, program } from "../support/programs";
import { botPullRequest, bundled } from "../support/situations";

describeWith([program("git", "old-git/bin")], "git 2.37", () => {
  // Only root can give a folder away.
  test.skipIf(process.getuid?.() !== 0)("works on a checkout that belongs to another user", async () => {
    const { run, changed } = await bundled(botPullRequest)();
    const env = { PATH: `${program("", "old-git/bin")}:${process.env.PATH}` };
    const { code } = await run({ env, prepare: ({ dir }) => execFileSync("chown", ["-R", "12345", dir]) });
    expect([code, changed()]).toEqual([0, "M\tCLAUDE.md\nM\tGEMINI.md"]);
  });
});

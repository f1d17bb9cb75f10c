import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { TOKEN } from "../support/action";
import { basic } from "../support/github";
import { botPullRequest, bundled } from "../support/situations";

test.each(["config", "include", "none"])(
  "only our token is sent when the checkout stored its own as: %s",
  async (credentials) => {
    const { github, run, head, tip } = await bundled(botPullRequest)();
    const trace = `${github.owner.home}/trace`;
    const { log, summary } = await run({ credentials, env: { GIT_TRACE: trace } });
    expect([tip() === head, new Set(github.gitRequests.map(({ authorization }) => authorization.join()))]).toEqual([
      false,
      new Set([basic(TOKEN)]),
    ]);
    for (const secret of [TOKEN, basic(TOKEN).slice(6)])
      expect(log + summary + readFileSync(trace, "utf8")).not.toContain(secret);
  },
);

test.skipIf(process.getuid?.() !== 0)(
  "a checkout that belongs to another user works, as in a container job",
  async () => {
    const { run, changed } = await bundled(botPullRequest)();
    expect((await run({ prepare: ({ dir }) => execFileSync("chown", ["-R", "12345", dir]) })).code).toBe(0);
    expect(changed()).toBe("M\tCLAUDE.md\nM\tGEMINI.md");
  },
);

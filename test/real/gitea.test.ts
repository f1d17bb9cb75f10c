import { afterAll, beforeAll, expect, test } from "vitest";
import { forgeContract } from "../support/forge-contract";
import { Gitea } from "../support/gitea";
import { describeWith, program } from "../support/programs";
import { synced } from "../support/sandbox";
import { FIVE_LINES, stale } from "../support/situations";

describeWith([program("gitea")], "the built action on a real Gitea", () => {
  const gitea = new Gitea();
  beforeAll(() => gitea.start(), 120_000);
  afterAll(() => gitea.stop());

  forgeContract((project) => gitea.host(project.bundled()));

  test.each([
    ["sign-commits", { mode: "commit", "sign-commits": true }, false, "Set `sign-commits: false`"],
    ["a pull request with the job's token", { mode: "pull-request" }, false, "personal access token"],
    ["a push to a protected branch", { mode: "commit" }, true, "mode: pull-request"],
  ])("%s fails, and names the cure", async (_, inputs, isProtected, cure) => {
    const project = stale((await synced(FIVE_LINES)).bundled());
    const forge = await gitea.host(project);
    if (isProtected) await forge.api("POST", "/branch_protections", { rule_name: "main" });
    expect(await forge.run("push", inputs)).toMatchObject({
      code: 1,
      warnings: [{ text: expect.stringContaining(cure) }],
    });
    expect(forge.tip("main")).toBe(project.resolve("HEAD"));
  });
});

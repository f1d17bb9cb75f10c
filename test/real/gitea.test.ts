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

  test("a personal token takes over the job's review, and never publishes its owner's draft", async () => {
    const project = (await synced(FIVE_LINES)).bundled();
    const forge = await gitea.host(project);
    project.git("checkout", "-b", "topic");
    stale(project).commit();
    await forge.propose("topic", "A change");
    await forge.run("pull_request");
    await project.fix();
    project.commit();
    await forge.propose("topic", "A change");
    const draft = await forge.api("POST", "/pulls/1/reviews", { event: "PENDING", body: "Not yet." });
    expect((await forge.run("pull_request", {}, "personal")).warnings).toMatchObject([
      { text: expect.stringContaining("unsent review") },
    ]);
    await forge.api("DELETE", `/pulls/1/reviews/${draft.id}`);
    await forge.run("pull_request", {}, "personal");
    expect(await forge.reviews()).toEqual([expect.stringContaining("✅")]);
  });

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

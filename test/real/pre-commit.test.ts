import { cpSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { describeWith, program, withPrograms } from "../support/programs";
import { ROOT, run, synced } from "../support/sandbox";
import { AGENT, LEDGER } from "../support/team";

/** A project whose git hooks pre-commit has installed, from a repository with our files. */
async function hooked(id) {
  const project = await synced(LEDGER);
  const ours = project.sibling("hooks");
  for (const name of [".pre-commit-hooks.yaml", "package.json", "package-lock.json", "action.yml", "dist", "schemas"])
    cpSync(join(ROOT, name), ours.path(name), { recursive: true });
  const repos = [{ repo: ours.dir, rev: ours.commit(), hooks: [{ id }] }];
  project
    .write({ ".pre-commit-config.yaml": stringify({ default_language_version: { node: "system" }, repos }) })
    .commit();
  const options = { cwd: project.dir, env: { ...withPrograms(project), npm_config_offline: "true" } };
  const installed = await run(
    program("pre-commit"),
    ["install", "--install-hooks", "-t", "pre-commit", "-t", "commit-msg"],
    options,
  );
  expect(installed.code, installed.all).toBe(0);
  const commit = () => {
    project.git("add", "--all");
    return run("git", ["commit", "--message", "Change"], options);
  };
  return { project, commit };
}

describeWith([program("pre-commit")], "the hooks under pre-commit", () => {
  test("the check stops a stale commit, and writes nothing", async () => {
    const { project, commit } = await hooked("agloom-drift");
    project.edit("AGLOOM.md", "tabs", "spaces");
    expect(await commit()).toMatchObject({ code: 1, all: expect.stringContaining("AGLOOM.md:3 changed") });
    expect(project.read("CLAUDE.md")).toContain("tabs");
    await project.fix();
    expect((await commit()).code).toBe(0);
  });

  test("the check shows its warning on a commit that passes", async () => {
    const { project, commit } = await hooked("agloom-drift");
    await project.edit(AGENT, "description: Books entries\n", "").fix();
    expect(await commit()).toMatchObject({ code: 0, all: expect.stringContaining("it has no description") });
  });

  test("the fix stops a commit until its new outputs are staged, and runs once for each", async () => {
    const { project, commit } = await hooked("agloom-drift-fix");
    project.write({ ".agloom/agents/auditor.md": project.read(AGENT).replace("clerk", "auditor") });
    expect(await commit()).toMatchObject({
      code: 1,
      all: expect.stringContaining("git add .claude/agents/auditor.md"),
    });
    const { code, all } = await commit();
    expect([code, all.match(/Regenerate agent files/g).length, (await project.check("--committed")).code]).toEqual([
      0, 1, 0,
    ]);
  });
});

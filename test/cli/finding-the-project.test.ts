import { expect, test } from "vitest";
import { CLI, config, isWindows, Sandbox, synced } from "../support/sandbox";
import { LEDGER, tryGit } from "../support/team";

test("from a subfolder the command takes the nearest project, and never one above the repository", async () => {
  const project = await synced({
    ...LEDGER,
    "app/.agloom/config.yml": "adapters: [claude]\n",
    "app/AGLOOM.md": "App.\n",
  });
  const checkedIn = async (folder) => (await project.sibling(`project/${folder}`).check()).checked;
  expect([await checkedIn("lib/deep"), await checkedIn("app/src")]).toEqual([(await project.check()).checked, 1]);
  expect((await project.sibling("project/inner").init().check()).rules).toEqual(["no-project"]);
});

test.skipIf(isWindows).each([
  ["the main work tree", (project) => project],
  ["a linked work tree", (project) => (project.git("worktree", "add", "../linked"), project.sibling("linked"))],
])("a hook that changes folder sees the index of its commit, in %s", async (_, open) => {
  const project = new Sandbox({
    "pkg/.agloom/config.yml": config()[".agloom/config.yml"],
    "pkg/AGLOOM.md": "a\n",
  }).init();
  await project.fix("pkg");
  project.commit();
  project.write({
    ".git/hooks/pre-commit": { executable: `#!/bin/sh\ncd pkg && "${process.execPath}" "${CLI}" check --staged\n` },
  });
  const tree = open(project).write({ "pkg/AGLOOM.md": "b\n" });
  expect([tryGit(tree, "commit", "--allow-empty", "-m", "Other"), tryGit(tree, "commit", "-am", "Stale")]).toEqual([
    true,
    false,
  ]);
  await tree.fix("pkg");
  expect(tryGit(tree, "commit", "-am", "Fresh")).toBe(true);
});

test("fix --require-staged fails until a new output is staged", async () => {
  const project = (await synced(LEDGER)).write({ ".agloom/commands/new.md": "New.\n" });
  project.git("add", "--all");
  expect(await project.cli("fix", "--require-staged")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("git add .claude/commands/new.md"),
  });
  project.git("add", "--all");
  await project.fix("--require-staged");
});

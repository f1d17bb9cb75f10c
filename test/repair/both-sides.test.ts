import { expect, test } from "vitest";
import { config, Sandbox, synced } from "../support/sandbox";
import { append, editJson, LEDGER, MCP, PERMISSIONS, regenerate, tryGit } from "../support/team";

const SETTINGS = ".claude/settings.json";

/** Main and `other` have each made a change and regenerated. */
async function diverged(theirs, ours, files = LEDGER, env = {}) {
  const project = await synced(files, env);
  for (const [branch, change] of [
    [["-b", "other"], theirs],
    [["main"], ours],
  ]) {
    project.git("checkout", ...branch);
    await regenerate(project, { ...env, ...change(project)?.values });
    project.commit();
  }
  return project;
}

test("adopting a rule keeps the one that the source gained at the same place", async () => {
  const project = editJson(await synced(LEDGER), SETTINGS, ({ permissions }) => permissions.deny.push("Bash(sudo *)"));
  project.commit();
  append(project, PERMISSIONS, '  - "dd *": deny\n').commit();
  expect((await project.cli("adopt")).code).toBe(0);
  expect(project.json(SETTINGS).permissions.deny.sort()).toEqual(["Bash(dd *)", "Bash(rm *)", "Bash(sudo *)"]);
});

test("a conflict shows neither side's value of an unknown", async () => {
  const source = (host) => ({
    [MCP]: `mcpServers:\n  a:\n    type: http\n    url: https://${host}.example/\${env:HOOK}/mcp\n`,
  });
  const theirs = (project) => project.write(source("b")) && { values: { HOOK: "theirhookvalue" } };
  const project = await diverged(
    theirs,
    (p) => p.write(source("c")),
    { ...config(), ...source("a") },
    { HOOK: "firsthookvalue" },
  );
  tryGit(project, "merge", "other");
  project.write(source("d")).git("add", MCP);
  expect((await project.cli("check")).all).not.toContain("hookvalue");
});

test.each([
  "postgresql://app:S3cr3tPw@db/x",
  "--password Tr0ub4dor&3xyz",
  "PGPASSWORD=Xk29fjq0",
  "DB_PASS=Xk29fjq0",
  "curl -u admin:Xk29fjq0",
])("the password in %s is neither shown nor adopted", async (text) => {
  const project = append(await synced(LEDGER), "CLAUDE.md", `Use ${text} here.\n`);
  const shown = (await project.cli("check")).all + (await project.cli("adopt")).all + project.read("AGLOOM.md");
  expect(shown).not.toMatch(/S3cr3t|Tr0ub|3xyz|Xk29/);
});

test("an edit of a git-ignored output that another generator wrote is left by fix, and adopted", async () => {
  const project = new Sandbox({ ...config(), "AGLOOM.md": "one\n", ".gitignore": "/CLAUDE.md\n" });
  project.commit();
  append(await regenerate(project), "CLAUDE.md", "mine\n");
  expect([(await project.cli("fix")).code, (await project.cli("adopt")).code, project.read("AGLOOM.md")]).toEqual([
    1,
    0,
    "one\nmine\n",
  ]);
});

test.each([
  ["indented", "Never round.", "  Never round."],
  ["reordered", "Amounts are integers.\n\nNever round.", "Never round.\n\nAmounts are integers."],
])("lines %s by hand during a merge are an edit", async (_, from, to) => {
  const project = await diverged(
    (p) => p.edit("AGLOOM.md", "Ledger", "Books"),
    (p) => p.write({ "README.md": "x" }),
  );
  project.git("merge", "--no-commit", "other");
  project.edit("CLAUDE.md", from, to);
  expect([(await project.cli("fix")).code, project.read("CLAUDE.md").includes(to)]).toEqual([1, true]);
});

test("one fix finishes a cherry-pick that makes no commit", async () => {
  const project = await diverged(
    (p) => p.edit("AGLOOM.md", "tabs", "spaces"),
    (p) => p.edit("AGLOOM.md", "tabs", "both"),
  );
  tryGit(project, "cherry-pick", "-n", "other");
  project.write({ "AGLOOM.md": LEDGER["AGLOOM.md"].replace("tabs", "neither") }).git("add", "AGLOOM.md");
  await project.fix();
  expect(project.read("CLAUDE.md")).toBe(project.read("AGLOOM.md"));
});

test("the hook names the source, if that is what is not staged", async () => {
  const project = (await synced({ ...config(), "AGLOOM.md": "one\n" })).write({ "AGLOOM.md": "two\n" });
  await project.fix();
  project.git("add", "CLAUDE.md");
  expect((await project.cli("fix", "--require-staged")).stderr.match(/git add [\w.]+/g)).toEqual(["git add AGLOOM.md"]);
});

import { expect, test } from "vitest";
import { GitHub } from "../support/github";
import { config, isWindows, Sandbox, synced } from "../support/sandbox";

const BASIC = { ...config(), "AGLOOM.md": "one\ntwo\nthree\nfour\n" };

test.each([
  ["the source changed", (p) => p.edit("AGLOOM.md", "two", "2"), "CLAUDE.md changed source AGLOOM.md:2"],
  ["a source line was deleted", (p) => p.edit("AGLOOM.md", "two\n", ""), "CLAUDE.md changed source AGLOOM.md:2"],
  ["the last line was deleted", (p) => p.edit("AGLOOM.md", "four\n", ""), "CLAUDE.md changed source AGLOOM.md:3"],
  ["a source is new", (p) => p.write({ "api/AGLOOM.md": "a\nb\n" }), "api/CLAUDE.md missing source api/AGLOOM.md:1-2"],
  ["an adapter is new", (p) => p.write(config("claude, gemini")), "GEMINI.md missing source .agloom/config.yml:1"],
  ["the output was edited", (p) => p.edit("CLAUDE.md", "three", "3"), "CLAUDE.md changed hand-edit AGLOOM.md:3"],
  ["the output was deleted", (p) => p.write({ "CLAUDE.md": null }), "CLAUDE.md missing hand-edit AGLOOM.md:1"],
  [
    "both changed",
    (p) => p.edit("AGLOOM.md", "one", "1").edit("CLAUDE.md", "four", "4"),
    "CLAUDE.md changed both AGLOOM.md:1 AGLOOM.md:4",
  ],
  [
    "it was regenerated, then the source changed again",
    (p) => p.edit("CLAUDE.md", "one", "1").edit("AGLOOM.md", "one", "1").edit("AGLOOM.md", "four", "4"),
    "CLAUDE.md changed source AGLOOM.md:4",
  ],
])("when %s, before and after committing", async (_, change, expected) => {
  const project = change(await synced(BASIC));
  expect((await project.check()).brief).toEqual([expected]);
  project.commit();
  project.write({ "README.md": "unrelated" }).commit();
  expect((await project.check()).brief).toEqual([expected]);
});

test("with no revision in sync the cause is unknown", async () => {
  const project = new Sandbox({ ...BASIC, "CLAUDE.md": "one\n2\nthree\nfour\n" });
  project.commit();
  expect(await project.check()).toMatchObject({ brief: ["CLAUDE.md changed unknown AGLOOM.md:2"], diagnostics: [] });
});

test("drift is inherited only while the change touches neither the file nor its render", async () => {
  const project = await synced({ ...BASIC, "api/AGLOOM.md": "a\n" });
  project.edit("AGLOOM.md", "one", "1").commit();
  project.git("checkout", "-b", "topic");
  project.edit("api/AGLOOM.md", "a", "b").commit();
  const inherited = async () => (await project.check("--base", "main")).files.map((file) => file.inherited);
  expect(await inherited()).toEqual([true, false]);
  project.edit("AGLOOM.md", "two", "2");
  expect(await inherited()).toEqual([false, false]);
  expect((await project.check("--base", "nowhere")).code).toBe(2);
});

test("a one-commit checkout is deepened, and moves no branch, index or file", async () => {
  const project = await synced(BASIC);
  project.edit("CLAUDE.md", "two", "2").commit();
  for (let count = 0; count < 40; count++) project.git("commit", "--allow-empty", "-m", "Later");
  const clone = await (await GitHub.start(project, { servesFetches: true })).checkout("refs/heads/main");
  const state = () => [
    clone.git("for-each-ref"),
    clone.read(".git/index"),
    clone.read(".git/config"),
    clone.snapshot(),
  ];
  const before = state();
  expect(await clone.check()).toMatchObject({ brief: ["CLAUDE.md changed hand-edit AGLOOM.md:2"], diagnostics: [] });
  expect(state()).toEqual(before);
});

test("history that cannot be had gives unknown and a warning that names fetch-depth", async () => {
  const project = await synced(BASIC);
  project.edit("AGLOOM.md", "two", "2").commit();
  const github = await GitHub.start(project, { servesFetches: true });
  const clone = await github.checkout("refs/heads/main");
  github.stop();
  expect(await clone.check()).toMatchObject({
    code: 1,
    files: [{ cause: "unknown" }],
    diagnostics: [{ severity: "warning", message: expect.stringContaining("fetch-depth") }],
  });
});

async function gitCommands(project) {
  project.sibling("").write({ "trace.log": "" });
  await project.cli("check", "--references", "off", "--lint", "off", { GIT_TRACE: `${project.home}/trace.log` });
  return Array.from(
    project
      .sibling("")
      .read("trace.log")
      .matchAll(/built-in: git (\S+)/g),
    (found) => found[1],
  );
}

test.skipIf(isWindows)("a project with nothing to explain reads no history", async () => {
  const project = await synced({ ...BASIC, ".agloom/mcp.yml": "mcpServers: {}" });
  expect((await gitCommands(project)).sort()).toEqual(["diff-index", "ls-files"]);
});

test.skipIf(isWindows)("git starts as often for many drifted files as for a few", async () => {
  const countFor = async (count) => {
    const agents = (text) =>
      Object.fromEntries(
        Array.from({ length: count }, (_, index) => [`.agloom/agents/a${index}.md`, `${text} ${index}\n`]),
      );
    const project = await synced({ ...config(), ...agents("old") });
    project.write(agents("new")).commit();
    return (await gitCommands(project)).length;
  };
  expect(await countFor(60)).toBe(await countFor(2));
});

test.each([
  ["lines swapped by hand", "a\nb\nc\nd\n", "b\na\nc\nd\n", "both"],
  ["a blank line added by hand", "a\nb\nc\nd\n", "a\n\nb\nc\n", "both"],
  ["a line removed by hand", "a\nb\nc\nd\n", "a\nc\n", "both"],
  ["a swap that the source has too", "b\na\nc\nd\n", "b\na\nc\n", "source"],
])("with a changed source, %s", async (_, source, output, cause) => {
  const project = await synced({ ...config(), "AGLOOM.md": "a\nb\nc\n" });
  expect((await project.write({ "AGLOOM.md": source, "CLAUDE.md": output }).check()).files[0].cause).toBe(cause);
});

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { config, isWindows, ROOT, Sandbox, synced } from "../support/sandbox";

test("--version and --help", async () => {
  const project = new Sandbox();
  expect((await project.cli("--version")).stdout).toBe(
    `${JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version}\n`,
  );
  expect(await project.cli("check", "--help")).toMatchObject({
    code: 0,
    stdout: expect.stringContaining("--allow-env A,B"),
  });
});

test.each([
  [[], "no command"],
  [["chekc"], 'Did you mean "check"?'],
  [["check", "--stricct"], 'Did you mean "--strict"?'],
  [["check", "--format", "xml"], 'unknown format "xml"'],
  [["check", "--base"], "--base needs a value"],
  [["check", "--staged", "--committed"], "exclude each other"],
  [["check", "--staged"], "need a git repository"],
  [["check", "nowhere"], "nowhere is not a folder"],
  [["render"], "needs --out"],
])("%j exits 2", async (args, message) => {
  expect(await new Sandbox(config()).cli(...args)).toMatchObject({
    code: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test("the text groups files by their cause, shows one diff for copies, and ends with the command", async () => {
  const project = await synced({
    ...config("claude, codex, gemini"),
    "AGLOOM.md": "a\nb\n",
    ".agloom/commands/c.md": "x\n",
  });
  project.edit("AGLOOM.md", "b", "c").edit(".claude/commands/c.md", "x", "y");
  expect((await project.cli("check", "--lint", "off")).stdout)
    .toBe(`AGLOOM.md:2 changed, but 3 generated files were not regenerated
  AGENTS.md, CLAUDE.md, GEMINI.md

  @@ -1,2 +1,2 @@
   a
  -b
  +c

.claude/commands/c.md:1 was edited by hand
  It is generated from .agloom/commands/c.md:1. Run \`agloom-drift adopt\` to move the edit there.
  Lines with - are the file as it was edited. Lines with + are what its source gives.

  @@ -1,1 +1,1 @@
  -y
  +x

Checked for drift and stale references. 4 of 6 generated files have drifted. Run \`agloom-drift adopt\` to keep the hand edits and regenerate the rest.
`);
});

test.skipIf(isWindows)("a git that hangs ends in a clear error", async () => {
  const project = await synced(config());
  const bin = project.sibling("bin", { git: { executable: "#!/bin/sh\nexec sleep 60\n" } });
  const env = { PATH: `${bin.dir}:${process.env.PATH}`, AGLOOM_DRIFT_GIT_TIMEOUT: "0.1" };
  expect(await project.cli("check", env)).toMatchObject({ code: 2, stderr: expect.stringContaining("timed out") });
});

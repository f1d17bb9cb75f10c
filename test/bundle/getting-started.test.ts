import { readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { CLI, isWindows, ROOT, run, Sandbox } from "../support/sandbox";

const PAGE = join(ROOT, "docs/getting-started.md");
const STEP = /(?<=Save this as `(\S+)`:\n\n```\w+\n)[^]*?(?=^```)|(?<=```console\n)[^]*?(?=^```)/gim;
/** With fixed dates, the commits have the ids that the page shows. */
const DATE = "2026-01-01T00:00:00Z";

test.skipIf(isWindows)("the getting-started page shows what its commands print", async () => {
  const project = new Sandbox();
  const bin = project.sibling("bin", {
    "agloom-drift": { executable: `#!/bin/sh\nexec "${process.execPath}" "${CLI}" "$@"\n` },
  });
  const env = {
    ...project.env,
    PATH: bin.dir + delimiter + project.env.PATH,
    GIT_AUTHOR_DATE: DATE,
    GIT_COMMITTER_DATE: DATE,
  };
  const page = readFileSync(PAGE, "utf8");
  const [blocks, failed] = [[], []];
  for (const [block, file] of page.matchAll(STEP)) {
    let shown = file ? block : "";
    if (file) project.write({ [file]: block });
    for (const [, line] of file ? [] : block.matchAll(/^\$ (.*)/gm)) {
      const { code, stdout } = await run("sh", ["-c", `exec 2>&1; ${line}`], { cwd: project.dir, env });
      if (code !== 0) failed.push(line);
      shown += `$ ${line}\n${stdout.replace(/ +$/gm, "")}`;
    }
    blocks.push(shown);
  }
  await expect(page.replace(STEP, () => blocks.shift())).toMatchFileSnapshot(PAGE);
  expect([failed, project.git("status", "--short")]).toEqual([["agloom-drift check"], ""]);
  expect([project.read("CLAUDE.md").includes("`reviewer`"), project.read("GEMINI.md").includes("`reviewer`")]).toEqual([
    true,
    false,
  ]);
});

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, run } from "../support/sandbox";
import { describeWithShared, publicProject, SHARED } from "../support/shared";

describeWithShared("conformance", () => {
  test("every case passes", async () => {
    const { stdout, code } = await run(process.execPath, [join(SHARED, "bin/conformance")], { cwd: ROOT });
    expect(stdout).toMatch(/^conformance: [1-9]\d+ passed, 0 failed\n$/);
    expect(code).toBe(0);
  }, 600_000);

  test("the public collection renders to the published sums, and one edit reports its five outputs", async () => {
    const project = publicProject("large").bundled().init();
    expect((await project.fix()).stdout).toContain("Updated 3,581 files.");
    const sums = readFileSync(join(SHARED, "corpus/large.sha256"), "utf8").trim().split("\n");
    const wrong = sums.filter(
      (line) =>
        createHash("sha256")
          .update(readFileSync(project.path(line.slice(66))))
          .digest("hex") !== line.slice(0, 64),
    );
    expect([sums.length, wrong]).toEqual([3573, []]);
    expect(await project.check()).toMatchObject({ code: 0, checked: 3581, files: [] });

    project.commit();
    const source = ".agloom/agents/python-pro.md";
    project.write({ [source]: `${project.read(source)}One more rule.\n` });
    const line = project.read(source).split("\n").length - 1;
    const outputs = [
      ".claude/agents/python-pro.md",
      ".codex/agents/python-pro.toml",
      ".gemini/agents/python-pro.md",
      ".kilo/agents/python-pro.md",
      ".opencode/agents/python-pro.md",
    ];
    expect((await project.check()).brief).toEqual(outputs.map((path) => `${path} changed source ${source}:${line}`));
  });
});

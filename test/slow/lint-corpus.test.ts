import { expect, test } from "vitest";
import { config } from "../support/sandbox";
import { describeWithShared, publicProject } from "../support/shared";

const lint = async (project) => JSON.parse((await project.cli("lint", "--format", "json")).stdout);

describeWithShared("lint on the public collection", () => {
  test("for all tools it gives the errors that the formats predict in a short report, and for Claude alone none", async () => {
    const project = publicProject("large");
    const errors = async () => (await lint(project)).diagnostics.filter(({ severity }) => severity === "error");
    const found = await errors();
    expect(found.reduce((counts, { rule }) => ({ ...counts, [rule]: (counts[rule] ?? 0) + 1 }), {})).toEqual({
      "codex-agent": 18,
      "codex-skill": 41,
      "opencode-mcp": 2,
    });
    // One key that several tools reject is one finding, which names them all.
    const naming = (tool) =>
      found.filter(({ rule, message }) => rule === "codex-agent" && message.split(", so ")[1].includes(tool)).length;
    expect([naming("Gemini CLI"), naming("OpenCode")]).toEqual([17, 18]);
    expect((await project.cli("lint")).stdout.split("\n").length).toBeLessThan(100);
    project.write(config());
    expect(await errors()).toEqual([]);
  });
});

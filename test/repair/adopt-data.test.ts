import { expect, test } from "vitest";
import { synced } from "../support/sandbox";
import { AGENT, append, editJson, LEDGER, MCP, PERMISSIONS, regenerate } from "../support/team";

const [SETTINGS, CLERK] = [".claude/settings.json", ".claude/agents/clerk.md"];
const rules = (change) => (project) => editJson(project, SETTINGS, ({ permissions }) => change(permissions));
const servers = (change) => (project) => editJson(project, ".mcp.json", ({ mcpServers }) => change(mcpServers));
const FOLDED = { [AGENT]: LEDGER[AGENT].replace("Books entries", `Books ${"many long entries ".repeat(9)}daily`) };

test.each([
  ["an allowed command", rules(({ allow }) => allow.push("Bash(make *)")), PERMISSIONS, "make *"],
  ["an MCP tool", rules(({ allow }) => allow.push("mcp__wiki__read")), PERMISSIONS, "wiki:read"],
  [
    "a rule that only Claude Code has",
    rules(({ deny }) => deny.push("Read(./.env)")),
    ".agloom/overlays/claude/.claude/settings.patch.json",
    "Read(./.env)",
  ],
  ["a server's argument", servers(({ wiki }) => (wiki.command = "pages")), MCP, "command: pages"],
  ["a value with a comma", (p) => p.edit(CLERK, "Books entries", "Books, and checks"), AGENT, "Books, and checks"],
  ["a new key", (p) => p.edit(CLERK, "\n---\nOpen", "\ntools: Read, Grep\n---\nOpen"), AGENT, "tools: Read, Grep"],
  ["a word in a folded value", (p) => p.edit(CLERK, "Books", "Writes down the"), AGENT, "Writes down the many", FOLDED],
  [
    "a description in TOML",
    (p) => p.edit(".codex/agents/clerk.toml", "Books entries", "Books: all"),
    AGENT,
    "Books: all",
  ],
  [
    "a line beside a changed source",
    (p) => append(p, "CLAUDE.md", "Mine.\n").edit("AGLOOM.md", "tabs", "dots"),
    "AGLOOM.md",
    "dots.\n\nAmounts are integers.\n\nNever round.\nMine.",
  ],
  [
    "a line committed with a regeneration",
    async (p) => append(await regenerate(p.edit("AGLOOM.md", "tabs", "dots")), "CLAUDE.md", "Mine.\n").commit(),
    "AGLOOM.md",
    "Mine.",
  ],
])("adopt moves %s, and check offers it", async (_, edit, source, text, files = {}) => {
  const project = await synced({ ...LEDGER, ...files });
  await edit(project);
  expect((await project.cli("check")).stdout.trimEnd().split("\n").at(-1)).toMatch(/Run `agloom-drift adopt`/);
  expect(await project.cli("adopt")).toMatchObject({ code: 0 });
  expect([project.read(source), (await project.check()).code]).toEqual([expect.stringContaining(text), 0]);
});

test("an edit that cannot be moved is offered neither adopt nor, in the last line, fix", async () => {
  const project = (await synced(LEDGER)).edit("CLAUDE.md", "tabs", "dots").edit("AGLOOM.md", "tabs", "dashes");
  for (const format of ["text", "markdown", "sarif"])
    expect((await project.cli("check", "--format", format)).stdout).not.toContain("agloom-drift adopt");
  expect((await project.cli("check")).stdout.trimEnd().split("\n").at(-1)).not.toContain("agloom-drift fix");
  expect(await project.cli("adopt")).toMatchObject({ code: 1, stderr: expect.stringContaining("on the same lines") });
  expect([project.read("CLAUDE.md"), project.read("AGLOOM.md")]).toEqual(
    ["dots", "dashes"].map((word) => expect.stringContaining(word)),
  );
});

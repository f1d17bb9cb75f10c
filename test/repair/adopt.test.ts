import { expect, test } from "vitest";
import { config, synced } from "../support/sandbox";

const SOURCE = ".agloom/agents/a.md";
const [CLAUDE, CODEX, GEMINI] = [".claude/agents/a.md", ".codex/agents/a.toml", ".gemini/agents/a.md"];
const AGENT = `---
name: a # keep this comment
description: "Reviews code"
color: red
override:
  claude:
    model: opus
---
Ask the \${values:team} team.
<!-- agent:claude -->
Claude only.
<!-- /agent:claude -->

Last line.
`;
const start = (agent = AGENT) =>
  synced({ ...config("claude, codex, gemini", "variables: { team: payments }"), [SOURCE]: agent });

test.each([
  ["a changed line", CLAUDE, "Last line.", "Final line!", "Last line.", "Final line!"],
  [
    "text around a reference",
    CLAUDE,
    "Ask the payments team.",
    "First ask our payments team, please.",
    "Ask the ${values:team} team.",
    "First ask our ${values:team} team, please.",
  ],
  [
    "a line inside a section",
    CLAUDE,
    "Claude only.\n",
    "Claude only.\nAnd this.\n",
    "Claude only.\n",
    "Claude only.\nAnd this.\n",
  ],
  ["a removed line", GEMINI, "Ask the payments team.\n", "", "Ask the ${values:team} team.\n", ""],
  ["a line that became two", GEMINI, "Last line.", "Last.\nLine.", "Last line.", "Last.\nLine."],
  ["a line at the end", GEMINI, "Last line.\n", "Last line.\nMore.\n", "Last line.\n", "Last line.\nMore.\n"],
  ["a frontmatter value", GEMINI, "Reviews code", "Reviews all code", "Reviews code", "Reviews all code"],
  ["a value inside override", CLAUDE, "opus", "haiku", "opus", "haiku"],
  ["a new key", GEMINI, "color: red\n", "color: red\nkind: local\n", "color: red\n", "color: red\nkind: local\n"],
  ["a removed key", GEMINI, "color: red\n", "", "color: red\n", ""],
  ["a line of a TOML string", CODEX, "Last line.", 'Say \\"hi\\".\\nBye.', "Last line.", 'Say "hi".\nBye.'],
])("adopts %s", async (_, output, from, to, sourceFrom, sourceTo) => {
  const project = (await start()).edit(output, from, to);
  const typed = project.read(output);
  expect(await project.cli("adopt")).toMatchObject({ code: 0, stderr: "" });
  expect([project.read(SOURCE), project.read(output)]).toEqual([AGENT.replace(sourceFrom, () => sourceTo), typed]);
  expect((await project.check()).files).toEqual([]);
});

test("a CRLF source keeps its line ends", async () => {
  const project = (await start(AGENT.replaceAll("\n", "\r\n"))).edit(
    GEMINI,
    "Last line.\r\n",
    "Last line.\r\nMore.\r\n",
  );
  await project.cli("adopt");
  expect(project.read(SOURCE)).toBe(`${AGENT}More.\n`.replaceAll("\n", "\r\n"));
});

test("equal edits and separate edits to two copies are all adopted", async () => {
  const project = (await start())
    .edit(CLAUDE, "Last", "Final")
    .edit(GEMINI, "Last", "Final")
    .edit(CODEX, "Ask", "Page");
  expect((await project.cli("adopt")).code).toBe(0);
  expect([project.read(SOURCE), (await project.check()).files]).toEqual([
    AGENT.replace("Last", "Final").replace("Ask", "Page"),
    [],
  ]);
});

test("an MCP argument goes back into mcp.yml", async () => {
  const project = await synced({
    ...config("claude, codex"),
    ".agloom/mcp.yml": "mcpServers:\n  docs: { command: npx, args: [docs@1] } # pinned\n",
  });
  await project.edit(".mcp.json", "docs@1", "docs@2").cli("adopt");
  expect([project.read(".agloom/mcp.yml"), (await project.check()).files]).toEqual([
    "mcpServers:\n  docs: { command: npx, args: [docs@2] } # pinned\n",
    [],
  ]);
});

test.each([
  [
    "conflicting edits",
    (p) => p.edit(CLAUDE, "Last", "Final").edit(GEMINI, "Last", "Closing"),
    "conflicts with the one in",
  ],
  ["a variable's value", (p) => p.edit(CLAUDE, "payments", "billing"), "Change it at .agloom/config.yml:2"],
  [
    "text that would be read as a tag",
    (p) => p.edit(CLAUDE, "Last line.", "<!-- agent:x -->"),
    "would not come out as typed",
  ],
])("declines %s, and touches nothing", async (_, change, reason) => {
  const project = change(await start());
  const before = project.snapshot();
  expect(await project.cli("adopt")).toMatchObject({ code: 1, stderr: expect.stringContaining(reason) });
  expect(project.snapshot()).toEqual(before);
});

test("git is asked a fixed number of times whether it ignores the sources that are not yet tracked", async () => {
  const starts = async (count) => {
    const names = Array.from({ length: count }, (_, at) => `a${at}.md`);
    const project = await synced({ ...config(), "AGLOOM.md": "x\n" });
    await project.write(Object.fromEntries(names.map((name) => [`.agloom/agents/${name}`, "One.\n"]))).fix();
    project.write(Object.fromEntries(names.map((name) => [`.claude/agents/${name}`, "Two.\n"])));
    const log = project.sibling("log");
    await project.cli("adopt", { GIT_TRACE: log.path("trace") });
    return log.read("trace").match(/check-ignore/g).length;
  };
  expect(await starts(6)).toBe(await starts(2));
});

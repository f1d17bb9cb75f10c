import { expect, test } from "vitest";
import { synced } from "../support/sandbox";
import {
  AGENT,
  append,
  backups,
  editJson,
  LEDGER,
  MCP,
  PERMISSIONS,
  regenerate,
  SECRET_SERVER,
  server,
} from "../support/team";

const IGNORED = { ...LEDGER, ".gitignore": "CLAUDE.md\n.claude/\n.mcp.json\n.codex/\n.gemini/\n" };
const WITH_TOKEN = { ...IGNORED, [MCP]: LEDGER[MCP] + SECRET_SERVER };

test.each([
  ["uncommitted", () => {}],
  ["committed", (project) => project.commit()],
  ["committed, and with no record of fix", (project) => project.write({ ".git/agloom-drift": null }).commit()],
])("a removed server and rule go, and people's keys stay (%s)", async (_, settle) => {
  const project = await synced(IGNORED);
  editJson(project, ".mcp.json", (data) => (data.mcpServers.mine = { command: "mine" }));
  settle(project.edit(MCP, server("wiki"), "").edit(PERMISSIONS, '  - "ls *": allow\n', ""));
  await project.fix();
  expect(Object.keys(project.json(".mcp.json").mcpServers)).toEqual(["search", "mine"]);
  expect(Object.values(project.snapshot()).filter((text) => /wiki|ls \*/.test(text))).toEqual([]);
});

test("the outputs of a removed source go, but not a file that a person made or edited", async () => {
  const project = await synced(IGNORED);
  append(project, ".gemini/agents/clerk.md", "Mine.\n")
    .write({ [AGENT]: null, ".claude/agents/own.md": "Own.\n" })
    .commit();
  await project.fix();
  expect(Object.keys(project.snapshot()).filter((path) => path.includes("/agents/"))).toEqual([
    ".claude/agents/own.md",
    ".gemini/agents/clerk.md",
  ]);
});

test("a rotated token arrives, and an unset name keeps the old one", async () => {
  const project = await synced(WITH_TOKEN, { BANK_TOKEN: "first" });
  const holders = (value) =>
    Object.values(project.snapshot()).filter((text) => text.includes(`Bearer ${value}`)).length;
  expect([(await project.fix({ BANK_TOKEN: "second" })).stderr, holders("first"), holders("second")]).toEqual([
    "",
    0,
    3,
  ]);
  await append(project, MCP, server("new")).fix();
  expect([holders("second"), project.read(".mcp.json")]).toEqual([3, expect.stringContaining("new-server")]);
});

test("a broken file is not called in sync, and is left", async () => {
  const project = (await synced(IGNORED)).write({ ".mcp.json": '{ "mine": ' });
  expect(await project.cli("fix")).toMatchObject({ code: 1, stderr: expect.stringContaining(".mcp.json") });
  expect(project.read(".mcp.json")).toBe('{ "mine": ');
});

test("fix leaves a hand edit, and adopt moves it, even past a change to the source", async () => {
  const project = append(await synced(IGNORED), "CLAUDE.md", "Mine.\n").edit("AGLOOM.md", "tabs", "dots");
  expect(await project.cli("fix")).toMatchObject({ code: 1, stderr: expect.stringContaining("agloom-drift adopt") });
  expect((await project.cli("adopt")).code).toBe(0);
  expect([project.read("AGLOOM.md"), project.read("CLAUDE.md")]).toEqual(
    Array(2).fill(`${LEDGER["AGLOOM.md"].replace("tabs", "dots")}Mine.\n`),
  );
});

test("--discard-edits backs an edit up", async () => {
  const project = append(await synced(IGNORED), "CLAUDE.md", "Mine.\n");
  await project.fix("--discard-edits");
  expect([project.read("CLAUDE.md"), backups(project)]).toEqual([
    LEDGER["AGLOOM.md"],
    [expect.stringContaining("Mine.")],
  ]);
});

test("what the team's own generator wrote for an earlier commit is stale, and no hand edit", async () => {
  const project = await regenerate((await synced(IGNORED)).edit("AGLOOM.md", "tabs", "dots"));
  project.commit();
  project.edit("AGLOOM.md", "dots", "dashes").commit();
  await project.fix();
  expect(project.read("CLAUDE.md")).toContain("dashes");
});

test("--committed and --staged obey only the .gitignore of their own revision", async () => {
  const project = (await synced(LEDGER)).write({ ".agloom/commands/new.md": "New.\n" });
  project.commit();
  project.write({ ".gitignore": ".claude/\n", ".git/info/exclude": ".gemini/\n", "../global": ".agents/\n" });
  project.git("config", "core.excludesFile", project.path("../global"));
  const missing = async (...flags) => (await project.check(...flags)).files.length;
  expect([await missing(), await missing("--committed"), await missing("--staged")]).toEqual([0, 3, 3]);
  project.git("add", ".gitignore");
  expect([await missing("--committed"), await missing("--staged")]).toEqual([3, 2]);
  expect((await project.check()).diagnostics).toMatchObject([
    { rule: "personal-ignore", message: expect.stringMatching(/\.agents.*\.gemini/) },
  ]);
});

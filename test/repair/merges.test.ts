import { expect, test } from "vitest";
import { synced } from "../support/sandbox";
import { botPullRequest } from "../support/situations";
import { AGENT, append, backups, editJson, LEDGER, MCP, regenerate, server, tryGit } from "../support/team";

const MARKERS = "<<<<<<< HEAD\nUse tabs.\n=======\nUse spaces.\n>>>>>>> other\n";

const OPERATIONS = {
  merge: ["merge", "other"],
  "squash merge": ["merge", "--squash", "other"],
  rebase: ["rebase", "other"],
  "cherry-pick": ["cherry-pick", "other"],
  "stash pop": ["stash", "pop"],
};

/** Each side makes its change, and the operation stops at their conflict. */
async function conflicted(operation, theirs, ours, style = "merge") {
  const project = await synced(LEDGER);
  project.git("config", "merge.conflictStyle", style);
  project.git("checkout", "-b", "other");
  await theirs(project);
  if (operation === "stash pop") project.git("stash", "--include-untracked");
  else project.commit();
  project.git("checkout", "main");
  await ours(project);
  project.commit();
  expect(tryGit(project, ...OPERATIONS[operation])).toBe(false);
  return project;
}

const side = (word) => async (project) => {
  project.edit("AGLOOM.md", "tabs", word).edit(AGENT, "Balance", word);
  await regenerate(append(project, MCP, server(word)));
  editJson(project, ".gemini/settings.json", (data) => (data[`own-${word}`] = true));
};

function resolveSources(project) {
  const { "AGLOOM.md": text, [AGENT]: agent, [MCP]: mcp } = LEDGER;
  project.write({
    "AGLOOM.md": text.replace("tabs", "both"),
    [AGENT]: agent.replace("Balance", "Audit"),
    [MCP]: mcp.replace(server("wiki"), "") + server("left") + server("right"),
  });
  project.git("add", "AGLOOM.md", ".agloom");
}

test.each(Object.keys(OPERATIONS).map((name, index) => [name, index % 2 ? "diff3" : "merge"]))(
  "in a %s with %s markers, one fix finishes the job once the sources are resolved",
  async (operation, style) => {
    const project = await conflicted(operation, side("left"), side("right"), style);
    expect(await project.check()).toMatchObject({ code: 2, rules: ["unmerged", "unmerged", "unmerged"] });

    resolveSources(project);
    expect(
      new Set((await project.check()).files.map(({ path, cause }) => (cause === "source" ? cause : path))),
    ).toEqual(new Set(["source"]));
    await project.fix();
    expect((await project.check()).files).toEqual([]);
    expect(Object.values(project.snapshot()).filter((text) => /^[<>|]{7}/m.test(text))).toEqual([]);
    const settings = project.json(".gemini/settings.json");
    expect([Object.keys(settings.mcpServers).sort(), settings["own-left"], settings["own-right"]]).toEqual([
      ["left", "right", "search"],
      true,
      true,
    ]);
  },
);

test.each(["--ours", "--theirs"])(
  "an output that was resolved with checkout %s is stale, and no hand edit",
  async (flag) => {
    const project = await conflicted("merge", side("left"), side("right"));
    resolveSources(project);
    project.git("checkout", flag, "CLAUDE.md");
    project.git("add", "CLAUDE.md");
    expect((await project.check()).brief).toContain("CLAUDE.md changed source AGLOOM.md:3");
    await project.fix();
    expect(project.read("CLAUDE.md")).toContain("Use both.");
  },
);

test("markers that were committed with the merge are still two renders", async () => {
  const project = await conflicted("merge", side("left"), side("right"));
  resolveSources(project);
  project.commit();
  expect((await project.check()).files.filter(({ cause }) => cause !== "source")).toEqual([]);
  await project.fix();
});

test("a line typed into a conflicted output is kept, and its markers are never adopted", async () => {
  const project = await conflicted("merge", side("left"), side("right"));
  resolveSources(project);
  append(project, "CLAUDE.md", "Typed just now.\n");
  const [fix, adopt] = [await project.cli("fix"), await project.cli("adopt")];
  expect([fix.code, adopt.code, fix.all.includes("agloom-drift adopt")]).toEqual([1, 1, false]);
  expect([project.read("CLAUDE.md"), project.read("AGLOOM.md")]).toEqual([
    expect.stringContaining("Typed just now."),
    expect.not.stringContaining("<<<"),
  ]);
  await project.fix("--discard-edits");
  expect(backups(project).join()).toContain("Typed just now.");
});

test("a hand edit that one side committed is adopted from that side", async () => {
  const project = await conflicted(
    "merge",
    (p) => p.edit("CLAUDE.md", "Use tabs.\n", "Use tabs.\nMine.\n"),
    (p) => regenerate(p.edit("AGLOOM.md", "tabs", "spaces")),
  );
  expect((await project.cli("adopt")).code).toBe(0);
  expect(project.read("AGLOOM.md")).toContain("Use spaces.\nMine.\n");
});

test("people's key with two values is left to them", async () => {
  const theme = (name) => (project) => editJson(project, ".gemini/settings.json", (data) => (data.theme = name));
  const project = await conflicted("merge", theme("dark"), theme("light"));
  const before = project.snapshot();
  expect(await project.cli("fix")).toMatchObject({ code: 1, stderr: expect.stringContaining("your own theme") });
  expect(project.snapshot()).toEqual(before);
});

test("markers in a source are a warning in check and an error in lint, but not in a code fence", async () => {
  const project = await synced({ ...LEDGER, "AGLOOM.md": `# Ledger\n${MARKERS}` });
  expect(await project.check()).toMatchObject({
    code: 0,
    diagnostics: [{ rule: "conflict-markers", severity: "warning", path: "AGLOOM.md", line: 2 }],
  });
  expect(await project.cli("lint")).toMatchObject({ code: 1, stdout: expect.stringContaining("AGLOOM.md:2: error") });
  await project.write({ "AGLOOM.md": `\`\`\`\n${MARKERS}\`\`\`\n` }).fix();
  expect([(await project.check()).rules, (await project.cli("lint")).code]).toEqual([[], 0]);
});

test("the bot adopts no markers", async () => {
  const { run, head, tip } = await botPullRequest((p) => p.edit("CLAUDE.md", "Use tabs.\n", MARKERS), LEDGER);
  expect([(await run({ inputs: { "hand-edits": "adopt" } })).code, tip()]).toEqual([1, head]);
});

test("an uncommitted render of earlier sources is no hand edit, and is backed up all the same", async () => {
  const project = await regenerate((await synced(LEDGER)).edit("AGLOOM.md", "tabs", "spaces"));
  await project.edit("AGLOOM.md", "spaces", "dots").fix();
  expect(backups(project)).toEqual(Array(3).fill(expect.stringContaining("Use spaces.")));
});

test("the same line typed into every copy is a hand edit where the source did not change", async () => {
  const project = (await synced(LEDGER)).edit("AGLOOM.md", "tabs", "dots");
  for (const file of ["CLAUDE.md", "AGENTS.md", "GEMINI.md"]) append(project, file, "Mine.\n");
  expect([(await project.cli("fix")).code, project.read("CLAUDE.md")]).toEqual([1, expect.stringContaining("Mine.")]);
});

import { expect, test } from "vitest";
import { describeWith, generator, withPrograms } from "../support/programs";
import { run, Sandbox } from "../support/sandbox";

const BODY = "# Shop\n\nRun the tests before each commit.\n\nPrices are in cents.\n";
const SERVERS = JSON.stringify(
  { mcpServers: { search: { type: "stdio", command: "search-server", args: ["--port", "4100"] } } },
  null,
  2,
);

/** A project that the real generator has just run in. */
async function generatedBy(command, files) {
  const project = new Sandbox(files).init().bundled();
  project.env = withPrograms(project);
  const { code, all } = await run("bash", ["-c", command], { cwd: project.dir, env: project.env });
  expect(code, all).toBe(0);
  project.commit();
  const flag = ["--generate", command];
  return { project, check: () => project.check(...flag), cli: (name) => project.cli(name, ...flag) };
}

describeWith([generator("rulesync")], "rulesync", () => {
  const start = (settings = {}) =>
    generatedBy(`${generator("rulesync")} generate`, {
      "rulesync.jsonc": JSON.stringify({
        targets: ["claudecode", "codexcli"],
        features: ["rules", "subagents", "mcp"],
        ...settings,
      }),
      ".rulesync/rules/main.md": `---\nroot: true\ntargets: ["*"]\n---\n${BODY}`,
      ".rulesync/subagents/clerk.md":
        '---\nname: clerk\ntargets: ["*"]\ndescription: "Books entries, and checks them"\n---\nOpen the journal.\nClose it.\n',
      ".rulesync/mcp.json": SERVERS,
    });

  test("a changed source has its line, and fix repairs all its outputs", async () => {
    const { project, check, cli } = await start();
    expect(await check()).toMatchObject({ code: 0, diagnostics: [] });
    project.edit(".rulesync/rules/main.md", "cents", "pence").edit(".rulesync/mcp.json", "4100", "4200").commit();
    const { files } = await check();
    expect(files.map(({ path, cause, sources: [{ line }] }) => `${path} ${cause} ${line}`)).toEqual([
      ".codex/config.toml source 8",
      ".mcp.json source 8",
      "AGENTS.md source 9",
      "CLAUDE.md source 9",
    ]);
    expect([(await cli("fix")).code, (await check()).code]).toEqual([0, 0]);
  });

  test.each([
    ["CLAUDE.md", "cents", ".rulesync/rules/main.md"],
    [".claude/agents/clerk.md", "checks", ".rulesync/subagents/clerk.md"],
    [".codex/agents/clerk.toml", "journal", ".rulesync/subagents/clerk.md"],
    [".mcp.json", "search-server", ".rulesync/mcp.json"],
  ])("an edit of %s is adopted", async (output, word, source) => {
    const { project, check, cli } = await start();
    const expected = project.read(source).replace(word, "edited");
    project.edit(output, word, "edited");
    const { code, all } = await cli("adopt");
    expect([code, project.read(source), (await check()).code], all).toEqual([0, expected, 0]);
  });

  test("with delete: true, its orphans go and people's files stay", async () => {
    const { project, cli } = await start({ delete: true });
    project
      .write({
        ".claude/agents/mine.md": "Mine.\n",
        ".rulesync/subagents/clerk.md": null,
        ".rulesync/subagents/new.md": "---\nname: new\ndescription: New\n---\nHello.\n",
      })
      .commit();
    expect([
      (await cli("fix")).code,
      ...["mine", "clerk", "new"].map((name) => project.has(`.claude/agents/${name}.md`)),
    ]).toEqual([0, true, false, true]);
  });
});

describeWith([generator("ruler")], "ruler", () => {
  const start = (flags) =>
    generatedBy(`cp README.md .ruler/ && ${generator("ruler")} apply --agents claude,codex ${flags}`, {
      ".ruler/AGENTS.md": BODY,
      ".ruler/ruler.toml": "",
      "README.md": "A shop that sells things.\n",
    });

  test("its backups and its .gitignore are no drift, and an edit is adopted", async () => {
    const { project, check, cli } = await start("--gitignore=false");
    expect(await check()).toMatchObject({ code: 0, diagnostics: [] });
    project.edit("CLAUDE.md", "cents", "pence");
    expect((await check()).brief).toEqual(["CLAUDE.md changed hand-edit .ruler/AGENTS.md:5"]);
    const { code, all } = await cli("adopt");
    expect(
      [code, project.read("AGENTS.md").includes("pence"), project.git("status", "--short").includes(".bak")],
      all,
    ).toEqual([0, true, false]);
  });

  test("the outputs that it has git ignore are not compared, and fix still refreshes them", async () => {
    const { project, check, cli } = await start("");
    project.edit(".ruler/AGENTS.md", "cents", "pence");
    expect(await check()).toMatchObject({ code: 0, rules: ["nothing-compared"] });
    const { code, all } = await cli("fix");
    expect([code, project.read("CLAUDE.md").includes("pence")], all).toEqual([0, true]);
  });
});

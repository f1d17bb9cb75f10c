import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { spellingsOf } from "../../src/project/program/harvest";
import { Takeable } from "../../src/generators/command/earlier";
import { Stamps } from "../../src/generators/command/stamps";
import { GitHub } from "../support/github";
import { isWindows, Sandbox } from "../support/sandbox";
import { backups } from "../support/team";

const RULES = "# Shop\nRun the tests.\nPrices are in cents.\n";
const COPY = "cat rules/main.md > CLAUDE.md";
const TOKEN = "ghp_0a1B2c3D4e5F6g7H8i9J0k1L2m3N4o5P6q7R";

function scripted(files = {}) {
  const project = new Sandbox({ "rules/main.md": RULES, "CLAUDE.md": RULES, ...files });
  project.commit();
  return project;
}
const check = (project, command, ...rest) => project.check("--generate", command, ...rest);
const verdict = ({ code, rules }) => [code, ...rules];

describe.skipIf(isWindows)("a pass needs evidence that the command worked on the copy", () => {
  test("a write to the real checkout is an error, and what it overwrote is backed up and not put back", async () => {
    const project = scripted({ ".gitignore": "GEMINI.md\n.cursor\n", "notes.txt": "a\n" });
    const real = (path) => `mkdir -p ${project.path(".cursor/rules")}; cat rules/main.md > ${project.path(path)}`;
    for (const path of ["CLAUDE.md", "GEMINI.md", ".cursor/rules/new.md", "rules/AGENTS.md"])
      expect(verdict(await check(project, `${COPY}; ${real(path)}`, "--committed")), path).toEqual([
        2,
        "generate-escaped",
      ]);
    expect(backups(project)).toEqual([]);

    project.edit("CLAUDE.md", "cents", "pence");
    const { diagnostics } = await check(project, `${real("CLAUDE.md")}; false`);
    expect([diagnostics[0].message.includes("backed up in"), backups(project), project.read("CLAUDE.md")]).toEqual([
      true,
      [RULES.replace("cents", "pence")],
      RULES,
    ]);
    // Another file may have been saved by a person.
    expect(verdict(await check(project, `${COPY}; ${real("notes.txt")}`))).toEqual([0, "not-checked"]);
    expect(verdict(await check(project, real("notes.txt")))).toEqual([2, "generate-escaped"]);
  });

  test("a folder of the checkout that is on the path leads into the copy", async () => {
    const script = { executable: `#!/bin/sh\ncd "\${0%/*}/.." && ${COPY}\n` };
    const project = scripted({ "bin/sync-agents": script }).edit("rules/main.md", "cents", "pence");
    const PATH = `${project.path("bin")}:${project.env.PATH}`;
    expect((await check(project, "sync-agents", { PATH })).brief).toEqual(["CLAUDE.md changed source rules/main.md:3"]);
  });

  test("make remakes every target, and says so where it cannot", async () => {
    const Makefile =
      "all: AGENTS.md docs/copy.txt\nAGENTS.md: CLAUDE.md\n\tcp $< $@\ndocs/copy.txt: CLAUDE.md\n\tcp $< $@\nwith-tool: tool all\ntool:\n\tfalse\n";
    const project = scripted({ Makefile, "AGENTS.md": RULES, "docs/copy.txt": RULES, tool: "" });
    expect((await check(project, "make with-tool")).diagnostics[0]).toMatchObject({
      rule: "not-checked",
      message: expect.stringContaining("dates"),
    });
    project.edit("CLAUDE.md", "cents", "pence");
    expect((await check(project, "make")).files.map(({ path }) => path)).toEqual(["AGENTS.md", "docs/copy.txt"]);
  });

  test("a command that writes nothing, or passes over a stale file, is not said to be in sync", async () => {
    const project = scripted().edit("rules/main.md", "cents", "pence");
    for (const command of ["true", `[ -e CLAUDE.md ] || ${COPY}`])
      expect(verdict(await check(project, command))).toEqual([0, "not-checked"]);
    const { stdout } = await project.cli("check", "--format", "markdown", "--generate", "true");
    expect(stdout).not.toMatch(/✅|in sync/);
  });

  test("an output that cannot be compared is an error, unless it is ignored", async () => {
    const project = scripted();
    const commands = ["truncate -s 110M CLAUDE.md", "ln -sf nowhere CLAUDE.md", 'ln -sf "$HOME/.gitconfig" CLAUDE.md'];
    for (const command of commands) expect(verdict(await check(project, command)), command).toEqual([2, "generate"]);
    project.write({ "agloom-drift.yml": "ignore: [AGENTS.md]" });
    expect(verdict(await check(project, `${COPY}; ln -s nowhere AGENTS.md`))).toEqual([0]);
  });

  test("where the copy lacks something, no repair removes text that may have come from it", async () => {
    const command = `${COPY}; [ ! -e shared/all.md ] || cat shared/all.md >> CLAUDE.md`;
    const project = scripted({ shared: { link: "/" } }).edit("rules/main.md", "cents", "pence");
    expect([(await project.cli("fix", "--generate", command)).code, project.read("CLAUDE.md")]).toEqual([
      0,
      RULES.replace("cents", "pence"),
    ]);
    project.write({ "CLAUDE.md": `${project.read("CLAUDE.md")}Never push to main.\n` }).commit();
    const { code, stderr } = await project.cli("fix", "--discard-edits", "--generate", command);
    expect([
      code,
      stderr.includes("ran without shared, which that may come from"),
      project.read("CLAUDE.md").includes("Never push"),
    ]).toEqual([1, true, true]);
  });

  test("no older script runs, and a skill's script is still followed", async () => {
    const script = (word) => `echo ${word} >> "$HOME/log"; mkdir -p .claude; cp -r ai/hooks .claude\n`;
    const project = scripted({
      "agloom-drift.yml": "sources: [ai]",
      "ai/gen": script("older"),
      "ai/hooks/run.sh": "one\n",
      ".claude/hooks/run.sh": "one\n",
    });
    project.write({ "ai/gen": script("newer"), "ai/hooks/run.sh": "two\n" });
    expect((await check(project, "bash ai/gen")).brief).toEqual([
      ".claude/hooks/run.sh changed source ai/hooks/run.sh:1",
    ]);
    expect(readFileSync(`${project.home}/log`, "utf8")).not.toContain("older");
  });

  test("a time stamp is no drift and is named, and the rest of its file is still compared and repaired", async () => {
    const command = `{ echo "<!-- made at $(date +%s%N) -->"; cat rules/main.md; } > CLAUDE.md`;
    const project = scripted({ "CLAUDE.md": `<!-- made at 12 -->\n${RULES}` });
    expect(await check(project, command)).toMatchObject({
      code: 0,
      diagnostics: [{ rule: "generate-unstable", message: expect.stringContaining("CLAUDE.md:1,") }],
    });
    project.edit("rules/main.md", "# Shop", "# Store");
    expect((await check(project, command)).brief).toEqual(["CLAUDE.md changed source rules/main.md:1"]);
    await project.fix("--generate", command);
    expect(project.read("CLAUDE.md")).toBe(`<!-- made at 12 -->\n${RULES.replace("Shop", "Store")}`);
  });

  test("a token from outside the repository reaches no report, review or commit, and fix still writes it", async () => {
    const command = `${COPY}; echo "Log in with $(cat ~/.token)" >> CLAUDE.md`;
    const project = scripted({ "../.token": TOKEN });
    const github = await GitHub.start(project);
    project.git("checkout", "-b", "topic");
    project.edit("rules/main.md", "cents", "pence").commit();
    const { code, log, summary, outputs } = await github.run({
      pull: github.openPull(),
      inputs: { generate: command, mode: "commit" },
    });
    const shown = [
      log,
      summary,
      outputs.report,
      readFileSync(outputs.patch),
      readFileSync(`${outputs.rendered}/CLAUDE.md`),
      JSON.stringify(github.api.calls),
      github.origin.git("log", "--all", "--patch"),
    ];
    expect([code, shown.join().includes(TOKEN), summary.includes("+Log in with [secret 1]")]).toEqual([1, false, true]);
    const { all } = await project.fix("--generate", command);
    expect([all.includes(TOKEN), all.includes("do not commit it"), project.read("CLAUDE.md").includes(TOKEN)]).toEqual([
      false,
      true,
      true,
    ]);
  });

  test("with files in Git LFS, a stale output is no hand edit", async () => {
    const id = (text) => createHash("sha256").update(text).digest("hex");
    const pointer = (text) =>
      `version https://git-lfs.github.com/spec/v1\noid sha256:${id(text)}\nsize ${text.length}\n`;
    const command = "{ echo Made.; cat rules/main.md; } > CLAUDE.md";
    const project = new Sandbox({ "a.txt": "" });
    project.commit();
    project.write({ "rules/main.md": pointer(RULES), "CLAUDE.md": pointer(`Made.\n${RULES}`) }).commit();
    project.write({ "rules/main.md": RULES.replace("cents", "pence"), "CLAUDE.md": `Made.\n${RULES}` });
    expect((await check(project, command)).files).toMatchObject([{ cause: "unknown" }]);
    project.write({ [`.git/lfs/objects/${id(RULES).replace(/^(..)(..)/, "$1/$2/$1$2")}`]: RULES });
    expect((await check(project, command)).files).toMatchObject([{ cause: "source" }]);
  });

  test("a source that is saved while adopt proves its edit is left as it was saved", async () => {
    const project = scripted().edit("CLAUDE.md", "cents", "pence");
    const save = `! grep -q pence rules/main.md || echo Saved. >> ${project.path("rules/main.md")}`;
    const { code } = await project.cli("adopt", "--generate", `${COPY}; ${save}`);
    expect([code, project.read("rules/main.md"), project.read("CLAUDE.md").includes("pence")]).toEqual([
      1,
      `${RULES}Saved.\n`,
      true,
    ]);
  });

  test("an edit is adopted between lines that the script rewrites, and explain finds it through a link", async () => {
    const text = "# Shop\nClaude Code runs the tests.\nPrices are in cents.\n";
    const command = "sed 's/Claude Code/Codex/' CLAUDE.md > AGENTS.md";
    const project = scripted({
      "rules/main.md": "",
      "CLAUDE.md": text,
      "AGENTS.md": text.replace("Claude Code", "Codex"),
      "../linked": { link: "project" },
    });
    expect((await project.cli("explain", `${project.home}/linked/AGENTS.md:3`, "--generate", command)).stdout).toMatch(
      /^CLAUDE.md:3\n/,
    );
    await project.edit("AGENTS.md", "cents", "euros").cli("adopt", "--generate", command);
    expect(project.read("CLAUDE.md")).toBe(text.replace("cents", "euros"));
  });
});

test.each([
  ["ai/main.md", "text", true],
  ["ai/mcp.json", "{}", true],
  ["ai/skills/a/run.py", "copied", true],
  ["ai/gen.bash", "echo", false],
  ["ai/gen.txt", "echo", false],
  ["ai/helper.ts", "export", false],
  ["ai/page.md", "#!/bin/sh", false],
  ["ai/page.md", "---js\n{}", false],
  ["ai/package.json", "{}", false],
  ["ai/Taskfile.yml", "tasks:", false],
  ["ai/named.py", "copied", false],
])("may %s with %j be taken from history? %s", (path, text, isTaken) => {
  const program = { command: "find . -name main.md; sh ai/gen.txt; tool ai/named.py", files: () => [], tree: {} };
  expect(new Takeable(program, (bytes) => bytes.toString() === "copied").allows(path, [Buffer.from(text)])).toBe(
    isTaken,
  );
});

test.each([
  ["a stamp", ["at 1\na\n", "at 2\na\n"], "at 0\na\n", "at 0\na\n"],
  ["a stamp beside a changed line", ["a\nat 1\n", "a\nat 2\n"], "b\nc\nat 0\n", "a\nat 0\n"],
  ["a stamp that the file lacks", ["Made at 1\na\n", "Made at 2\na\n"], "Mine.\na\n", "Made at 1\na\n"],
  ["lines in another order", ["a\nb\nc\n", "c\nb\na\n"], "x\nb\ny\n", "a\nb\nc\n"],
])("%s", (_, [first, second], committed, settled) => {
  const stamps = new Stamps();
  stamps.add("f", first, second);
  expect(stamps.settle("f", first, () => committed)).toBe(settled);
});

test("the copy's path is known in each spelling that Windows gives it", () => {
  expect(spellingsOf("C:\\Temp\\a b", "\\").sort()).toEqual([
    "/c/Temp/a b",
    "C:/Temp/a b",
    "C:/Temp/a%20b",
    "C:\\Temp\\a b",
    "C:\\\\Temp\\\\a b",
  ]);
});

describe.skipIf(isWindows)("what a script does that we cannot follow", () => {
  test("going by dates is not checked, even if it writes other files", async () => {
    const project = scripted({ "AGENTS.md": "Old.\n" });
    for (const command of ["cp -ru AGENTS.md GEMINI.md", "[ CLAUDE.md -nt AGENTS.md ] || true"])
      expect((await check(project, `${COPY}; ${command}`)).rules, command).toContain("not-checked");
    expect(verdict(await check(project, `${COPY}; sort -u CLAUDE.md # no cp -u here`))).toEqual([0]);
  });

  test("a new link is an error, and is never written as a file", async () => {
    const project = scripted();
    const command = `${COPY}; ln -sf CLAUDE.md AGENTS.md`;
    const { code, stderr } = await project.cli("fix", "--generate", command);
    expect([code, stderr.includes("it is a link"), project.has("AGENTS.md")]).toEqual([2, true, false]);
    project.write({ "AGENTS.md": { link: "CLAUDE.md" } }).commit();
    expect(verdict(await check(project, command))).toEqual([0]);
  });

  test("computed text is compared, and a value that looks like a secret is hidden under any name, with a warning", async () => {
    const project = scripted({ "CLAUDE.md": "Cache key: node20-linux-v1\n", ".mcp.json": "{}" });
    expect((await check(project, "echo Cache key: node20-linux-v$((1+1)) > CLAUDE.md")).code).toBe(1);
    const value = "Ab3dEf6hIj9kLm2nOp5qRs8t";
    project.sibling("", { value });
    const report = await check(project, `printf '{"mcpServers":{"s":{"env":{"X":"%s"}}}}' $(cat ~/value) > .mcp.json`);
    expect([report.code, report.text.includes(value), report.rules.includes("not-checked")]).toEqual([1, false, true]);
  });
});

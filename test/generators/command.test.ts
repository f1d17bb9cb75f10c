import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { runAction } from "../support/action";
import { CODE, moveDb } from "../support/plain";
import { CLI, isWindows, Sandbox, synced } from "../support/sandbox";
import { GitHub } from "../support/github";

const RULES = "# Shop\nRun the tests.\nQueries live in `src/db.ts`.\nPrices are in cents.\n";
const CLERK = "---\nname: clerk\ndescription: 'Books entries, and checks them'\n---\nOpen the journal.\nClose it.\n";
/** It leaves a file that is in sync alone, counts its runs, and litters. */
const SCRIPT = `echo >> "$HOME/runs"
put() { mkdir -p "$(dirname "$1")"; cat > new; cmp -s new "$1" || cp new "$1"; rm new; }
{ echo "<!-- generated -->"; cat .ruler/main.md; } | put CLAUDE.md
for file in .ruler/agents/*.md; do sed "s/'//g" "$file" | put ".claude/agents/\${file##*/}"; done
touch CLAUDE.md.bak; echo x >> .gitignore
`;
const FLAG = ["--generate", "bash sync.sh"];

function generated(files = {}) {
  const sources = {
    ".ruler/main.md": RULES,
    ".ruler/agents/clerk.md": CLERK,
    ".ruler/agents/old.md": "An agent that will soon be deleted.\n",
  };
  return synced({ ...CODE, "sync.sh": SCRIPT, ...sources, ".claude/agents/mine.md": "Mine.\n", ...files }, {}, FLAG);
}

/** The report of a check, and how often it ran the command. */
async function counted(project, ...args) {
  project.sibling("").write({ runs: "" });
  const report = await project.check(...FLAG, ...args);
  return { ...report, runs: readFileSync(`${project.home}/runs`, "utf8").length };
}

const copiesIn = ({ home }) => readdirSync(home).filter((name) => name.startsWith("agloom-copy"));

describe.skipIf(isWindows)("a project's own generator", () => {
  test("a clean check runs it twice if it writes nothing, and leaves nothing behind", async () => {
    const project = await generated();
    expect(await counted(project)).toMatchObject({ code: 0, checked: 4, runs: 2, diagnostics: [] });
    expect([project.git("status", "--short"), project.has("CLAUDE.md.bak"), copiesIn(project)]).toEqual([
      "",
      false,
      [],
    ]);
  });

  test.each([
    ["source", [[".ruler/main.md", "tests", "checks"]], "CLAUDE.md changed source .ruler/main.md:2", 2],
    ["hand-edit", [["CLAUDE.md", "cents", "pence"]], "CLAUDE.md changed hand-edit .ruler/main.md:4", 1],
    [
      "both",
      [
        [".ruler/main.md", "tests", "checks"],
        ["CLAUDE.md", "cents", "pence"],
      ],
      "CLAUDE.md changed both .ruler/main.md:2 .ruler/main.md:4",
      2,
    ],
    ["unknown", [["sync.sh", "generated", "made"]], "CLAUDE.md changed unknown", 2],
  ])("the cause %s", async (_, edits, finding, runs) => {
    const project = await generated();
    for (const edit of edits) project.edit(...edit);
    project.commit();
    expect(await counted(project)).toMatchObject({ brief: [finding], runs });
  });

  test("causes take at most three more runs, and one more looks for a time stamp", async () => {
    const project = await generated();
    for (const word of "abcde") project.write({ ".ruler/main.md": `${word}\n`, "CLAUDE.md": `not ${word}\n` }).commit();
    expect(await counted(project)).toMatchObject({ files: [{ cause: "unknown" }], runs: 5 });
    expect(await counted(project, "--base", "HEAD~5")).toMatchObject({ files: [{ cause: "both" }], runs: 4 });
  });

  test("a deleted source leaves an orphan, and a file of people's is none", async () => {
    const project = (await generated()).write({ ".ruler/agents/old.md": null });
    expect((await counted(project)).brief).toEqual([".claude/agents/old.md orphan source .ruler/agents/old.md"]);
  });

  test("the advice for a committed orphan names the base that shows it", async () => {
    const project = await generated();
    project.write({ ".ruler/agents/old.md": null }).commit();
    const [, base] = /agloom-drift fix[^`]* --base (\w+)/.exec(
      (await project.cli("check", "--base", "HEAD~", ...FLAG)).stdout,
    );
    await project.fix("--base", base, ...FLAG);
    expect(project.has(".claude/agents/old.md")).toBe(false);
  });

  test("a deleted agent file that was a source leaves an orphan, and the other copies stay", async () => {
    const script =
      "for f in $(find . -name AGENTS.md); do for to in CLAUDE GEMINI; do cmp -s $f ${f%/*}/$to.md || cp $f ${f%/*}/$to.md; done; done";
    const project = new Sandbox({
      "sync.sh": script,
      "AGENTS.md": RULES,
      "web/AGENTS.md": "The storefront is built with Vite.\n",
    }).init();
    await project.fix(...FLAG);
    project.commit();
    project.write({ "web/AGENTS.md": null }).edit("CLAUDE.md", "cents", "pence");
    expect((await project.check(...FLAG)).files.map(({ path, status }) => `${path} ${status}`)).toEqual([
      "CLAUDE.md changed",
      "web/CLAUDE.md orphan",
      "web/GEMINI.md orphan",
    ]);
  });

  test.each([
    ["its script", ["sync.sh", "generated", "made"], false],
    ["a file that the script names", ["head.txt", "1", "2"], false],
    ["its settings", ["ruler.toml", "1", "2"], false],
    ["its package script", ["package.json", "sync.sh", "sync.sh -v"], false],
    ["its recipe", ["Makefile", "-s agents", "--silent agents"], false],
    ["its version", ["package.json", "1.0.0", "2.0.0"], false],
    ["another package", ["package.json", "3.0.0", "4.0.0"], true],
    ["another recipe", ["Makefile", "vite", "vite build"], true],
    ["a file that a comment names", ["notes.txt", "1", "2"], true],
    ["npm's settings", [".npmrc", "true", "false"], true],
    ["another source", [".ruler/agents/old.md", "soon", "never"], true],
  ])("whether drift of unknown cause is inherited in a change to %s", async (_, edit, inherited) => {
    const manifest = {
      scripts: { agents: "npm run sync", sync: 'bash "$PWD/sync.sh"' },
      devDependencies: { "@a/ruler": "1.0.0", vite: "3.0.0" },
    };
    const project = new Sandbox({
      "package.json": JSON.stringify(manifest),
      Makefile: "all: docs\ndocs:\n\tnpm run -s agents\nweb:\n\tvite\n",
      ".npmrc": "fund=true\n",
      "ruler.toml": "a = 1\n",
      "head.txt": "1\n",
      "notes.txt": "1\n",
      ".gitignore": "bin\n",
      "bin/tool": "installed",
      "sync.sh": `: ruler head.txt bin/tool # notes.txt\n${SCRIPT}`,
      ".ruler/main.md": RULES,
      ".ruler/agents/old.md": "Gone soon.\n",
      "CLAUDE.md": "Never in sync.\n",
    });
    project.commit();
    project.edit(...edit).commit();
    const { files } = await project.check("--base", "HEAD~", "--generate", "bash < <(cat s*.sh) # make all");
    expect(files.find(({ path }) => path === "CLAUDE.md")).toMatchObject({ inherited });
  });

  test.each([
    ["changes its output", "generated", "made", false],
    ["leaves its output as it was", "touch", "touch -m", true],
  ])("drift in a change to the script that %s", async (_, from, to, inherited) => {
    const project = await generated();
    project.edit("CLAUDE.md", "cents", "pence").commit();
    project.edit("sync.sh", from, to).commit();
    expect((await counted(project, "--base", "HEAD~")).files).toMatchObject([{ path: "CLAUDE.md", inherited }]);
  });

  test("an inner project's sources do not stop the guess at the outer one's", async () => {
    const project = new Sandbox({
      "AGENTS.md": RULES,
      "CLAUDE.md": RULES,
      "pkg/.agloom/config.yml": "adapters: [claude]\n",
    });
    project.commit();
    project.edit("AGENTS.md", "tests", "checks").commit();
    expect((await project.check("--base", "HEAD~", "--generate", "cp AGENTS.md CLAUDE.md")).files).toMatchObject([
      { cause: "source", inherited: false },
    ]);
  });

  test.each([
    ["fails", "cat .claude/rules/*.md"],
    ["writes nothing", "ls .claude/rules/*.md || exit 0; cat .claude/rules/*.md"],
  ])("a renamed source leaves no orphan, if without its sources the command %s", async (_, gather) => {
    const project = new Sandbox({
      "sync.sh": `set -e; ${gather} > t; cmp -s t AGENTS.md || cp t AGENTS.md; rm t`,
      ".claude/rules/a.md": RULES,
      "AGENTS.md": RULES,
    });
    project.commit();
    project.write({ ".claude/rules/a.md": null, ".claude/rules/b.md": RULES }).commit();
    expect(await project.check("--base", "HEAD~", ...FLAG)).toMatchObject({
      code: 0,
      files: [],
      checked: 2,
      rules: ["not-checked"],
    });
  });

  test.each([{}, { "agloom-drift.yml": "sources: [src]" }])(
    "a script that skips its work by a stamp loses no output, with %j",
    async (settings) => {
      const script =
        'h=$(cat src/* | cksum); [ "$h" = "$(cat .stamp)" ] && exit 0; rm -rf .claude; mkdir -p .claude/rules; cp src/* .claude/rules; echo "$h" > .stamp';
      const project = new Sandbox({ ...settings, "sync.sh": script, "src/a.md": RULES, "src/b.md": CLERK }).init();
      await project.fix(...FLAG);
      project.commit();
      execFileSync("bash", ["sync.sh"], { cwd: project.write({ "src/b.md": null }).dir });
      expect(await project.check(...FLAG)).toMatchObject({ code: 0, files: [] });
    },
  );

  test("a script with a stamp keeps an output whose source was renamed", async () => {
    const script = 'h=$(cksum src/*); [ "$h" = "$(cat .stamp)" ] && exit 0; cat src/* > AGENTS.md; echo "$h" > .stamp';
    const project = new Sandbox({ "sync.sh": script, "src/a.md": RULES }).init();
    await project.fix(...FLAG);
    project.commit();
    execFileSync("bash", ["sync.sh"], { cwd: project.write({ "src/a.md": null, "src/b.md": RULES }).dir });
    expect(await project.check(...FLAG)).toMatchObject({ code: 0, files: [] });
  });

  test("a former output that is a source now is no orphan", async () => {
    const script =
      "for d in a b; do if [ -f $d/src.md ]; then cp $d/src.md $d/AGENTS.md; fi; cp $d/AGENTS.md $d/CLAUDE.md; done";
    const project = new Sandbox({ "sync.sh": script, "a/src.md": RULES, "b/src.md": CLERK }).init();
    await project.fix(...FLAG);
    project.commit();
    expect(await project.write({ "b/src.md": null }).check(...FLAG)).toMatchObject({ code: 0, files: [] });
  });

  test("drift stays inherited when other Markdown beside a source is deleted", async () => {
    const project = new Sandbox({
      "sync.sh": "cat */AGENTS.md > AGENTS.md",
      "a/AGENTS.md": RULES,
      "a/NOTES.md": "Notes.\n",
      "b/AGENTS.md": CLERK,
    }).init();
    await project.fix(...FLAG);
    project.commit();
    project.edit("b/AGENTS.md", "journal", "ledger").commit();
    project.write({ "a/NOTES.md": null }).commit();
    expect((await project.check("--base", "HEAD~", ...FLAG)).files).toMatchObject([{ inherited: true }]);
  });

  test("an orphan is found although another output has its text", async () => {
    const files = Object.fromEntries(
      ["a/AGENTS.md", "a/CLAUDE.md", "b/AGENTS.md", "b/CLAUDE.md"].map((path) => [path, RULES]),
    );
    const project = new Sandbox({ ...files, "sync.sh": "for f in */AGENTS.md; do cp $f ${f%/*}/CLAUDE.md; done" });
    project.commit();
    expect((await project.write({ "a/AGENTS.md": null }).check(...FLAG)).files).toMatchObject([
      { path: "a/CLAUDE.md", status: "orphan" },
    ]);
  });

  test("what it deletes is an orphan only if it was rendered", async () => {
    const project = await generated({ "sync.sh": `rm -rf .claude\n${SCRIPT}` });
    project.write({ ".ruler/agents/old.md": null }).commit();
    expect((await counted(project)).files.map(({ status }) => status)).toEqual(["unmanaged", "orphan"]);
    await project.fix(...FLAG);
    expect(readdirSync(project.path(".claude/agents"))).toEqual(["clerk.md", "mine.md"]);
  });

  test("adopt moves text and frontmatter, and advice names the command", async () => {
    const project = (await generated())
      .edit("CLAUDE.md", "cents", "pence")
      .edit(".claude/agents/clerk.md", "checks", "audits");
    expect((await project.cli("check", ...FLAG)).stdout).toContain("`agloom-drift adopt --generate 'bash sync.sh'`");
    expect((await project.cli("fix", ...FLAG)).stderr).toContain("`agloom-drift adopt --generate 'bash sync.sh'`");
    expect((await project.cli("adopt", ...FLAG)).code).toBe(0);
    expect([project.read(".ruler/main.md"), project.read(".ruler/agents/clerk.md")]).toEqual([
      RULES.replace("cents", "pence"),
      expect.stringContaining("and audits them"),
    ]);
  });

  test("explain, render, lint and references lead to the sources", async () => {
    const project = await generated();
    expect((await project.cli("explain", "CLAUDE.md:3", ...FLAG)).stdout).toMatch(/^\.ruler\/main\.md:2\n/);
    const out = project.sibling("out");
    await project.cli("render", "--out", out.dir, ...FLAG);
    expect(Object.keys(out.snapshot())).toEqual([".claude/agents/clerk.md", ".claude/agents/old.md", "CLAUDE.md"]);
    expect((await project.cli("lint", ...FLAG)).stdout).toContain(".ruler/agents/old.md:1: error");
    expect((await counted(moveDb(project))).references).toMatchObject([{ path: ".ruler/main.md", line: 3 }]);
    await project.fix("--follow-renames", ...FLAG);
    expect(project.read("CLAUDE.md")).toContain("src/store/db.ts");
  });

  test("an agent file can be the source", async () => {
    const project = new Sandbox({ "AGENTS.md": RULES, "CLAUDE.md": RULES, "README.md": "# Shop\n" });
    project.commit();
    const flag = ["--generate", "cp AGENTS.md CLAUDE.md"];
    expect((await project.edit("CLAUDE.md", "cents", "pence").cli("adopt", ...flag)).code).toBe(0);
    project.commit();
    project.edit("AGENTS.md", "tests", "checks");
    expect((await project.check(...flag)).brief).toEqual(["CLAUDE.md changed source AGENTS.md:2"]);
  });

  test("the copy has the checked revision, its own git and the packages, and no secret", async () => {
    const project = await generated({
      ".gitignore": "node_modules\nlocal.md\n",
      "local.md": "x",
      "node_modules/@a/b/index.js": "kept",
    });
    project.write({ "untracked.md": "x" });
    const probe =
      "cat node_modules/@a/b/index.js; rm -rf node_modules/@a/*; ls *.md; git ls-files CLAUDE.md; git log || true; echo $SECRET$STAGE; false";
    const { code, stderr } = await project.cli("check", "--committed", "--allow-env", "STAGE", "--generate", probe, {
      SECRET: "hush",
      STAGE: "live",
    });
    expect([code, project.read("node_modules/@a/b/index.js"), copiesIn(project)]).toEqual([2, "kept", []]);
    expect(stderr).toMatch(
      /keptCLAUDE.md\s+CLAUDE.md\s+fatal: .* does not have any commits yet\s+live\s+It ran in a copy/,
    );
  });

  test("a mirror of its outputs leads to their sources, and hides no orphan", async () => {
    const project = await generated({
      "agloom-drift.yml": "mirrors: [{ from: CLAUDE.md, to: GEMINI.md }, { from: .claude/agents, to: .cursor/agents }]",
    });
    project.edit("GEMINI.md", "cents", "pence");
    expect((await counted(project)).brief).toEqual(["GEMINI.md changed hand-edit .ruler/main.md:4"]);
    project.write({ ".ruler/agents/old.md": null });
    expect((await counted(project)).brief).toContain(".claude/agents/old.md orphan source .ruler/agents/old.md");
  });

  test("a workspace's package is the copy's own", async () => {
    const project = await generated({
      ".gitignore": "node_modules\n",
      "web/a.js": "kept",
      "node_modules/web": { link: "../web" },
    });
    await project.check("--generate", "echo changed > node_modules/web/a.js");
    expect(project.read("web/a.js")).toBe("kept");
  });

  test("a signal stops the command and removes the copy", async () => {
    const project = await generated();
    const child = spawn(process.execPath, [CLI, "check", "--generate", 'echo $$ > "$HOME/started"; sleep 600'], {
      cwd: project.dir,
      env: project.env,
    });
    await vi.waitFor(() => expect(existsSync(`${project.home}/started`)).toBe(true), { timeout: 60_000 });
    child.kill("SIGTERM");
    await once(child, "exit");
    expect(copiesIn(project)).toEqual([]);
  });

  test.each([
    ["true || npx rulesync@latest", true],
    ["true || npx -y rulesync generate", true],
    ["true || npx rulesync@17.0.0 generate", false],
  ])("with %j, drift of unknown cause may be the version's fault: %s", async (start, warns) => {
    const project = await generated();
    const { rules } = await project.check("--generate", `${start}; echo other > CLAUDE.md`);
    expect(rules.includes("generate-unpinned")).toBe(warns);
  });

  test("without the command, its sources get a warning", async () => {
    expect(await (await generated()).check()).toMatchObject({ code: 0, rules: ["generate-missing"] });
  });

  test("without the command, a rename is followed only where no source names it", async () => {
    const project = await generated({ "AGENTS.md": "Start at `src/app.ts`.\n" });
    moveDb(project).git("mv", "src/app.ts", "src/main.ts");
    const before = project.read("CLAUDE.md");
    await project.fix("--follow-renames");
    expect([project.read("CLAUDE.md"), project.read("AGENTS.md")]).toEqual([before, "Start at `src/main.ts`.\n"]);
  });

  test("a commit from before the sources rendered nothing, though the command fails there", async () => {
    const project = new Sandbox({ "CLAUDE.md": "By hand.\n" });
    project.commit();
    project.write({ ".ruler/main.md": RULES }).commit();
    expect(await project.check("--generate", "cp .ruler/main.md CLAUDE.md")).toMatchObject({ code: 1, rules: [] });
  });

  test("in sync, the action has the outputs in `rendered`, and lints them at their sources", async () => {
    const project = await generated({ ".claude/agents/mine.md": CLERK.replace("clerk", "mine") });
    const { outputs, errors } = await runAction(project, { inputs: { generate: "bash sync.sh", lint: "error" } });
    expect(errors).toMatchObject([{ file: ".ruler/agents/old.md", title: "agloom-drift: agent-required" }]);
    for (const path of ["CLAUDE.md", ".claude/agents/clerk.md"])
      expect(readFileSync(`${outputs.rendered}/${path}`, "utf8")).toBe(project.read(path));
  });

  test("the action checks HEAD, keeps what is printed inert, and refuses other events", async () => {
    const project = await generated();
    project.edit(".ruler/main.md", "tests", "checks").commit();
    await project.fix(...FLAG);
    const inputs = { generate: "bash sync.sh", lint: "off" };
    expect(await runAction(project, { inputs })).toMatchObject({
      code: 1,
      errors: [{ file: ".ruler/main.md", line: "2" }],
    });
    const { commands } = await runAction(project, { inputs: { generate: "echo ::set-output name=a::b; env; false" } });
    expect(commands.filter(({ name }) => name !== "add-mask")).toMatchObject([
      { name: "error", text: expect.not.stringMatching(/GITHUB_|INPUT_|RUNNER_TEMP/) },
    ]);
    expect(await runAction(project, { inputs, event: "workflow_run" })).toMatchObject({
      errors: [{ text: expect.stringContaining("not allowed on workflow_run") }],
    });
  });

  test.each(["commit", "pull-request"])("mode %s adopts and regenerates", async (mode) => {
    const project = (await generated())
      .edit("CLAUDE.md", "cents", "pence")
      .edit(".ruler/agents/clerk.md", "Close", "Shut");
    const head = project.commit();
    const github = await GitHub.start(project);
    const { code, outputs } = await github.run({ inputs: { mode, generate: "bash sync.sh", "hand-edits": "adopt" } });
    expect([code, github.origin.git("diff", "--name-only", head, outputs.commit)]).toEqual([
      0,
      ".claude/agents/clerk.md\n.ruler/main.md",
    ]);
  });
});

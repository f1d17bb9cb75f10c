import { utimesSync } from "node:fs";
import { expect, test } from "vitest";
import { fail } from "../../src/core/diagnostic";
import { AgentTexts } from "../../src/references/texts";
import { plain, scripts, staleIn } from "../support/plain";

const range = (count) => Array.from({ length: count }, (_, at) => at);
const moduleOf = (at, name = `open${at}Ledger`) => `export function ${name}(options) {\n  return ${at};\n}\n`;

/** A project with this many names of each kind, and a commit that breaks them all. */
function broken(count) {
  const each = (make) => Object.fromEntries(range(count).map(make));
  const manifest = (name, version) => ({
    "package.json": scripts(
      each((at) => [name + at, `run ${at}`]),
      { dependencies: each((at) => [`${name}-kit${at}`, version]) },
    ),
  });
  const project = plain({
    "CLAUDE.md": range(count)
      .map((at) => `\`lib/m${at}.ts\` \`open${at}Ledger\` \`npm run a${at}\` \`a-kit${at}\` \`do-${at}\`\n`)
      .join("\n"),
    ...each((at) => [`lib/m${at}.ts`, `export default ${at};\n`]),
    ...each((at) => [`src/s${at}.ts`, moduleOf(at)]),
    ...each((at) => [`.claude/skills/do-${at}/SKILL.md`, `Do ${at}.\n`]),
    ...manifest("a", "1"),
  });
  project.git("mv", "lib", "core");
  project
    .write({
      ".claude": null,
      ...each((at) => [`src/s${at}.ts`, moduleOf(at, `start${at}Ledger`)]),
      ...manifest("b", "2"),
    })
    .commit();
  // Loose objects would be read without git.
  project.git("repack", "-adq");
  return project;
}

async function traced(project, ...args) {
  project.sibling("", { "trace.log": "" });
  const report = await project.check(...args, { GIT_TRACE: `${project.home}/trace.log` });
  const commands = Array.from(
    project
      .sibling("")
      .read("trace.log")
      .matchAll(/built-in: git (\S+)/g),
    ([, name]) => name,
  );
  return { ...report, commands };
}

test("git is started as often for sixty names of each kind as for two", async () => {
  const [few, many] = [await traced(broken(2), "--base", "HEAD~"), await traced(broken(60), "--base", "HEAD~")];
  expect([few.references.length, many.references.length, many.commands]).toEqual([10, 300, few.commands]);
});

test("a partial clone fetches in batches, and says where it would need all the code", async () => {
  const project = broken(30);
  const cloneOf = (name, ...options) => {
    const clone = project.sibling(name);
    clone.git("clone", "--filter=blob:none", ...options, `file://${project.dir}`, ".");
    return clone;
  };
  const fetches = ({ commands }) => commands.filter((name) => name === "fetch").length;
  const kinds = ({ references }) => references.filter(({ kind }) => kind === "symbol").length;

  const history = await traced(cloneOf("history"));
  expect([kinds(history), history.references.length, history.rules]).toEqual([0, 120, ["not-checked"]]);
  const change = await traced(cloneOf("change"), "--base", "HEAD~");
  expect([kinds(change), change.rules]).toEqual([30, []]);

  const sparse = cloneOf("sparse", "--sparse");
  const part = await traced(sparse, "--base", "HEAD~");
  const missing = sparse.git("rev-list", "--objects", "--missing=print", "HEAD");
  expect([kinds(part), part.rules, missing]).toEqual([
    0,
    ["not-checked"],
    expect.stringContaining(`?${project.git("rev-parse", "HEAD:src/db.ts")}`),
  ]);
  expect(Math.max(...[history, change, part].map(fetches))).toBeLessThan(10);
});

test("a shallow clone lists the names of any kind that are not there, and no other word", async () => {
  const text = "`openLedger` `closeLedger`\n\n`feature-branch`, the next 3 steps, and `make sure`.\n\n`@acme/kit`\n";
  const project = plain({ "CLAUDE.md": text, "a.ts": "openLedger();" });
  project.commit();
  const clone = project.sibling("clone");
  clone.git("clone", "--depth=1", `file://${project.dir}`, ".");
  expect([await staleIn(clone), (await clone.check()).diagnostics]).toMatchObject([
    [],
    [{ rule: "not-checked", message: expect.stringContaining("not find: CLAUDE.md:1, CLAUDE.md:5.") }],
  ]);
});

test("a line that is too long fails the check only if it could hide a finding that would", async () => {
  const project = plain({
    "CLAUDE.md": `\`openLedger\` \`src/db.ts\` ${"word ".repeat(1000)}\n`,
    "a.ts": moduleOf(0, "openLedger"),
  });
  project.write({ "a.ts": null });
  expect(await project.check("--references", "error")).toMatchObject({ code: 0, rules: ["not-checked"] });
  expect(await project.write({ "src/db.ts": null }).check("--references", "error")).toMatchObject({ code: 1 });
});

test("a long history, which git reads meanwhile, gives what a short one gives, with or without room for a file", async () => {
  const project = broken(3);
  const expected = await staleIn(project);
  const filler = (text) => Object.fromEntries(range(1100).map((at) => [`more/f${at}.ts`, text]));
  project.write(filler("1")).commit();
  project.write(filler("2")).commit();
  expect([expected.length, await staleIn(project), await staleIn(project, { TMPDIR: project.path("none") })]).toEqual([
    15,
    expected,
    expected,
  ]);
});

test("in a long history, a line that is too long and names nothing lost does not fail the check", async () => {
  const filler = (text) => Object.fromEntries(range(1100).map((at) => [`more/f${at}.ts`, text]));
  const project = plain({ "CLAUDE.md": `\`npm test\` ${"word ".repeat(1000)}\n`, ...filler("1") });
  project.write({ ...filler("2"), "package.json": scripts({ test: "vitest run", e2e: "a" }) }).commit();
  expect(await project.check("--references", "error")).toMatchObject({ code: 0, rules: [] });
  expect((await project.write({ "package.json": scripts({}) }).check("--references", "error")).code).toBe(1);
});

test("the work that is done while git reads reports nothing, so git's speed decides no verdict", () => {
  const reported = [];
  const file = { path: "CLAUDE.md", read: () => fail("limit", undefined, "too large", "Split it.") };
  const texts = new AgentTexts({ agentFiles: () => [file], report: ({ rule }) => reported.push(rule) });
  expect([texts.plain(true), [...texts.parseAhead()], reported.length]).toEqual([[], [], 0]);
  expect([texts.plain(), texts.read(new Map()), reported]).toEqual([[], [], ["limit"]]);
});

test("among many agent files, a lost heading or id is found, and an edit that loses none is not reported", async () => {
  const rules = Object.fromEntries(range(201).map((at) => [`.claude/rules/r${at}.md`, "Be kind.\n"]));
  const page = '## Deploy\n\n<a id="ship"></a>\n';
  const project = plain({ ...rules, "CLAUDE.md": "[a](d.md#deploy)\n[b](d.md#ship)\n", "d.md": page });
  const after = (text) => staleIn(project.write({ "d.md": text }), "--lint", "off");
  expect([await after(`${page}More.\n`), await after("## Deploy\n"), await after(`~~~\n${page}`)]).toEqual([
    [],
    ["CLAUDE.md:2 ship"],
    ["CLAUDE.md:1 deploy"],
  ]);
});

test("files that only have new timestamps are no changes, and use up no bound", async () => {
  const pages = Object.fromEntries(range(2001).map((at) => [`.claude/commands/c${at}.md`, "Go.\n"]));
  const project = plain({ ...pages, "CLAUDE.md": "Ask the `never-here` agent.\n" });
  for (const path of Object.keys(pages)) utimesSync(project.path(path), 1, 1);
  expect(await project.check("--lint", "off")).toMatchObject({ code: 0, diagnostics: [] });
});

test("a shallow clone that cannot show where a branch began blames it for nothing older", async () => {
  const project = plain({ "CLAUDE.md": "Queries live in `src/db.ts`.\n" });
  project.write({ "src/db.ts": null }).commit();
  project.git("branch", "topic");
  for (const at of range(5)) project.write({ "main.txt": `${at}` }).commit();
  const base = project.git("rev-parse", "HEAD");
  project.git("checkout", "topic");
  project.write({ "src/app.ts": null }).commit();
  project.git("checkout", "main");
  project.git("merge", "--no-edit", "topic");
  const clone = project.sibling("clone");
  clone.git("clone", "--depth=4", `file://${project.dir}`, ".");
  expect(await staleIn(clone, "--base", base)).toEqual([]);
});

test("a partial clone fetches as often for twelve commits that move and edit a file as for two", async () => {
  const fetchesFor = async (count) => {
    const text = (at) =>
      range(20)
        .map((line) => `step(${at}, ${line});\n`)
        .join("");
    const project = plain({
      "CLAUDE.md": range(count)
        .map((at) => `\`lib/m${at}.txt\`\n\n`)
        .join(""),
      ...Object.fromEntries(range(count).map((at) => [`lib/m${at}.txt`, text(at)])),
    });
    for (const at of range(count))
      project.write({ [`lib/m${at}.txt`]: null, [`lib/n${at}.txt`]: `${text(at)}end();\n` }).commit();
    const clone = project.sibling("clone");
    clone.git("clone", "--filter=blob:none", `file://${project.dir}`, ".");
    const { references, commands } = await traced(clone, "--base", `HEAD~${count}`);
    expect(references.filter(({ replacement }) => replacement)).toHaveLength(count);
    return commands.filter((name) => name === "fetch").length;
  };
  expect(await fetchesFor(12)).toBe(await fetchesFor(2));
});

import { expect, test } from "vitest";
import { CODE, moveDb } from "../support/plain";
import { Sandbox } from "../support/sandbox";
import { tryGit } from "../support/team";

const RULES =
  "# Shop\nRun the tests before every commit.\nPrices are in cents, and never rounded.\nQueries live in `src/db.ts`.\n";

function mirrored(entry, files) {
  const project = new Sandbox({ "agloom-drift.yml": `mirrors:\n  - ${entry}\n`, ...files });
  project.commit();
  return project;
}

test.each([
  ["imports it", "@AGENTS.md\n", ["GEMINI.md"]],
  ["links to it in Markdown", "See [AGENTS.md](AGENTS.md).\n", ["AGENTS.md", "GEMINI.md"]],
  ["is a link to it", { link: "AGENTS.md" }, []],
])("an original that now %s wipes no copy", async (_, original, left) => {
  const project = mirrored("{ from: CLAUDE.md, to: [AGENTS.md, GEMINI.md] }", {
    "CLAUDE.md": RULES,
    "AGENTS.md": RULES,
    "GEMINI.md": RULES,
  });
  const { stderr } = await project.write({ "CLAUDE.md": original }).cli("fix");
  expect([
    project.read("AGENTS.md"),
    project.read("GEMINI.md"),
    stderr.match(/^\S+(?=: warning: was left)/gm) ?? [],
  ]).toEqual([RULES, RULES, left]);
});

test("an import line that both files have is shared text", async () => {
  const text = `${RULES}\n@AGENTS.md\n@CLAUDE.md\n`;
  const project = mirrored("{ from: AGENTS.md, to: CLAUDE.md }", { "AGENTS.md": text, "CLAUDE.md": text });
  expect((await project.edit("AGENTS.md", "cents", "pence").check()).brief).toEqual([
    "CLAUDE.md changed source AGENTS.md:3",
  ]);
});

test.each([
  ["across the after line", (word) => `Own ${word}.\n<!-- shared -->\n${word}.\n`, 1],
  ["above it", (word) => `Own ${word}.\n<!-- shared -->\nFirst.\n`, 1],
  ["below it", (word) => `Own.\n<!-- shared -->\n${word}.\n`, 0],
])("a conflict %s loses neither side's own text", async (_, copy, code) => {
  const text = "Own.\n<!-- shared -->\nFirst.\n";
  const project = mirrored('{ from: AGENTS.md, to: CLAUDE.md, after: "<!-- shared -->" }', {
    "AGENTS.md": text,
    "CLAUDE.md": text,
  });
  project.git("branch", "theirs");
  for (const branch of ["theirs", "main"]) {
    project.git("checkout", branch);
    project.write({ "CLAUDE.md": copy(branch) }).commit();
  }
  tryGit(project, "merge", "theirs");
  const conflicted = project.read("CLAUDE.md");
  expect([(await project.cli("fix", "--discard-edits")).code, project.read("CLAUDE.md")]).toEqual([
    code,
    code === 0 ? text : conflicted,
  ]);
});

test("--follow-renames leaves an uncommitted edit that fix leaves", async () => {
  const project = moveDb(
    mirrored("{ from: AGENTS.md, to: [CLAUDE.md, GEMINI.md] }", {
      ...CODE,
      "AGENTS.md": RULES,
      "CLAUDE.md": RULES,
      "GEMINI.md": RULES,
    }),
  );
  for (const file of ["CLAUDE.md", "GEMINI.md"]) project.edit(file, "`.", "`. No raw SQL.");
  const { code } = await project.cli("fix", "--follow-renames");
  expect([
    code,
    project.read("CLAUDE.md").includes("No raw SQL"),
    project.read("AGENTS.md").includes("store/db"),
  ]).toEqual([1, true, true]);
});

test.each(["utf8", "latin1"])("adopt keeps an original in %s", async (encoding) => {
  const text = "The café opens early.\n\nTwo.\n";
  const project = mirrored("{ from: AGENTS.md, to: CLAUDE.md }", {
    "AGENTS.md": Buffer.from(text, encoding),
    "CLAUDE.md": Buffer.from(text, encoding),
  });
  const before = project
    .write({ "CLAUDE.md": Buffer.from(text.replace("Two", "Three"), encoding === "utf8" ? "latin1" : "utf8") })
    .snapshot();
  const { code, stderr } = await project.cli("adopt");
  expect([code, stderr.includes("another encoding"), project.snapshot()]).toEqual([1, true, before]);
});

test("a backslash is a slash, and a file is not copied to a folder's name", async () => {
  const project = new Sandbox({
    "AGENTS.md": RULES,
    "agloom-drift.yml": "mirrors: [{ from: AGENTS.md, to: '.github\\copilot-instructions.md' }]",
  });
  await project.fix();
  expect(project.read(".github/copilot-instructions.md")).toBe(RULES);
  const { code, stderr } = await project
    .write({ "agloom-drift.yml": "mirrors: [{ from: AGENTS.md, to: .cursor/rules/ }]" })
    .cli("fix");
  expect([code, stderr.includes("such as .cursor/rules/AGENTS.md"), project.has(".cursor")]).toEqual([2, true, false]);
});

test("with keep-frontmatter only the body is shared: by fix, by adopt, and in a new copy", async () => {
  const [ours, theirs] = ["---\nname: a\nmodel: opus\n---\n", "---\ntools: [read]\n---\n"];
  const project = mirrored("{ from: one, to: two, keep-frontmatter: true }", {
    "one/a.md": `${ours}One.\nTwo.\n`,
    "two/a.md": `${theirs}One.\nTwo.\n`,
  });
  project.edit("one/a.md", "opus", "haiku").edit("two/a.md", "read", "edit");
  expect((await project.check()).files).toEqual([]);
  project.write({ "one/b.md": `${ours}New.\n`, "one/c.yml": ours }).edit("one/a.md", "One.", "1.");
  await project.fix();
  project.commit();
  await project.edit("two/a.md", "Two.", "2.").cli("adopt");
  expect(["one/a.md", "two/a.md", "two/b.md", "two/c.yml"].map((file) => project.read(file))).toEqual([
    `${ours.replace("opus", "haiku")}1.\n2.\n`,
    `${theirs.replace("read", "edit")}1.\n2.\n`,
    `${ours}New.\n`,
    ours,
  ]);
});

test("blanks after the frontmatter's closing dashes belong to the frontmatter", async () => {
  const project = mirrored("{ from: a.md, to: b.md, keep-frontmatter: true }", {
    "a.md": "--- \nname: a\n--- \nOne.\n",
    "b.md": "---\nname: b\n---\nOne.\n",
  });
  expect((await project.check()).files).toEqual([]);
});

test.each([
  ["the copy imports the original within a sentence", { "AGENTS.md": "See @CLAUDE.md, and obey.\n" }],
  [
    "the original imports the copy within a sentence",
    { "CLAUDE.md": `Read @AGENTS.md first.\n${"Its own line.\n".repeat(20)}` },
  ],
])("if %s, neither adopt nor fix loses the text", async (_, change) => {
  const project = mirrored("{ from: CLAUDE.md, to: AGENTS.md }", { "CLAUDE.md": RULES, "AGENTS.md": RULES });
  project.write(change).commit();
  const before = project.snapshot();
  for (const command of ["adopt", "fix"]) await project.cli(command);
  expect(project.snapshot()).toEqual(before);
});

test("with keep-frontmatter, the original's BOM stays out of the body, and a UTF-16 copy is left", async () => {
  const head = "---\nname: b\n---\n";
  const wide = Buffer.from(`\ufeff${head}One.\n`, "utf16le");
  const project = mirrored("{ from: a.md, to: [b.md, c.md], keep-frontmatter: true }", {
    "a.md": "\ufeffOne.\n",
    "b.md": `${head}One.\n`,
    "c.md": `${head}One.\n`,
  });
  project.write({ "c.md": wide }).edit("a.md", "One", "Two").commit();
  await project.cli("fix");
  expect([project.read("b.md"), project.read("c.md")]).toEqual([`${head}Two.\n`, wide.toString()]);
});

test("a copy that now only names its original is not adopted", async () => {
  const project = mirrored("{ from: CLAUDE.md, to: AGENTS.md }", { "CLAUDE.md": RULES, "AGENTS.md": RULES });
  const { code, all } = await project.write({ "AGENTS.md": "See CLAUDE.md.\n" }).cli("adopt");
  expect([code, all.includes("write @CLAUDE.md"), project.read("CLAUDE.md")]).toEqual([1, true, RULES]);
});

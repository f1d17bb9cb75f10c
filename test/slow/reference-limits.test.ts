import { expect, test } from "vitest";
import { moveDb, plain, staleIn } from "../support/plain";

const MIB = 1024 * 1024;
const filled = (text) => text.repeat(Math.floor(MIB / text.length));
const lines = (text) => filled(`${text.repeat(Math.floor(4000 / text.length))}\n`);

test.each([
  ["one line of brackets", filled("[a](")],
  ["lines of brackets", lines("[")],
  ["lines of links", lines("[a](<")],
  ["lines of emphasis", lines("*a_ ")],
  ["lines of backticks", lines("`a`` ")],
  ["lines of names", lines("`a/b.c` ")],
  ["lines of imports", lines("@a/b ")],
  ["lines of tags", lines("a <!-- ")],
  ["nested quotes", lines("> ")],
  ["nested lists", filled(`${"- ".repeat(90)}a\n`)],
  ["open substitutions", `\`\`\`sh\n${lines("$(")}\`\`\``],
])("a stale line is found after %s", async (_, hostile) => {
  const project = moveDb(plain({ "CLAUDE.md": `${hostile}\n\n# Code\n\nSee \`src/db.ts\`.\n` }));
  expect(await staleIn(project)).toEqual([expect.stringContaining("src/db.ts -> ")]);
});

test("an agent file over the text limit is passed over with a warning", async () => {
  const project = moveDb(plain({ "CLAUDE.md": filled("See `src/db.ts`.\n").repeat(17) }));
  expect(await project.check()).toMatchObject({ code: 0, references: [], rules: ["not-checked"] });
});

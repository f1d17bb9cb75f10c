import { expect, test } from "vitest";
import { Statement, wordingsIn } from "../../src/references/statements/statement";
import { DB, moveDb, plain, staleIn } from "../support/plain";

const LINE = "All database queries live in `src/db.ts`.";

function standing(then, now) {
  const source = { path: "CLAUDE.md", text: now };
  const at = (name) => ({ source, start: now.indexOf(name), end: now.indexOf(name) + name.length });
  const others = now.includes("lib/b.ts") ? [at("lib/b.ts")] : [];
  return new Statement(at("src/db.ts"), others).standingAmong(wordingsIn(then, "src/db.ts"));
}

test.each([
  ["| Queries | `src/db.ts` |", "| Queries     |   `src/db.ts`   |", "same"],
  [`1. ${LINE}`, `1. Wash.\n2. ${LINE}`, "same"],
  [`### Step 3: ${LINE}`, `### Step 4: ${LINE}`, "same"],
  [`- ${LINE}`, "* **All** database queries live in [`src/db.ts`]!", "same"],
  [`${LINE} Keep them short.`, "All database\nqueries live in\n`src/db.ts`. Keep them\nshort.", "same"],
  [`${LINE}\nOne.`, `${LINE}\nAnother line.`, "same"],
  [`# A\n${LINE}\n`, `# B\r${LINE}\r`, "same"],
  ["See `src/b.ts` and `src/db.ts`.", "See `lib/b.ts` and `src/db.ts`.", "same"],
  [LINE, `${LINE} <!-- agloom-drift-disable-line link-dead -->`, "same"],
  ["Qeuries: `src/db.ts`", "Queries: `src/db.ts`", "reworded"],
  [LINE, "All database queries are in `src/db.ts`.", "reworded"],
  [LINE, `${LINE} Keep each of them short, and give it a clear name.`, "reworded"],
  [LINE, "All database queries no longer live in `src/db.ts`.", undefined],
  [LINE, "All database queries used to live in `src/db.ts`.", undefined],
  [LINE, `${LINE} That file was deleted.`, undefined],
  [LINE, "Forget `src/db.ts`.", undefined],
  [LINE.replace(".ts", ".tsx"), LINE, undefined],
  [LINE.replace("src", "web/src"), LINE, undefined],
])("%j to %j: %s", (then, now, expected) => {
  expect(standing(then, now)).toBe(expected);
});

test("a reworded statement is only a warning, and is not rewritten", async () => {
  const project = moveDb(plain({ "CLAUDE.md": LINE, "agloom-drift.yml": "references: error" }));
  project.commit();
  const reworded = LINE.replace("live", "are");
  await project.write({ "CLAUDE.md": reworded }).fix("--follow-renames");
  expect([await project.check(), project.read("CLAUDE.md")]).toMatchObject([
    { code: 0, references: [{ replacement: "src/store/db.ts" }] },
    reworded,
  ]);
});

test("a copy in another agent file is stale too, but a README's sentence was no statement", async () => {
  const project = moveDb(plain({ "CLAUDE.md": LINE, "README.md": "Open `src/db.ts` first." }));
  project.commit();
  project.write({ "CLAUDE.md": "# Shop", "GEMINI.md": `${LINE}\n\nOpen \`src/db.ts\` first.` }).commit();
  expect(await staleIn(project)).toEqual(["GEMINI.md:1 src/db.ts -> src/store/db.ts"]);
});

test("lines that end in CR are counted, silenced and rewritten", async () => {
  const text = `# Shop\r\r${LINE}\r\r\`src/db.ts\` <!-- agloom-drift-disable-line -->\r`;
  const project = moveDb(plain({ "CLAUDE.md": text }));
  expect(await staleIn(project)).toEqual(["CLAUDE.md:3 src/db.ts -> src/store/db.ts"]);
  await project.fix("--follow-renames");
  expect(project.read("CLAUDE.md")).toBe(text.replace("src/db", "src/store/db"));
});

test("any number of agent files may move along", async () => {
  const packages = (folder) =>
    Object.fromEntries(
      Array.from({ length: 60 }, (_, at) => [
        [`${folder}/m${at}/CLAUDE.md`, `Start at \`packages/m${at}/a.ts\`.`],
        [`${folder}/m${at}/a.ts`, DB + at],
      ]).flat(),
    );
  const project = plain(packages("packages")).write({ packages: null, ...packages("libs") });
  expect(await staleIn(project)).toHaveLength(60);
});

test.each([
  ["Read [the guide](docs/a.md#setup) first.", "setup"],
  ["Call `OrderBook.openLedger()` first.", "openLedger"],
  ["See `lib/a.ts:openLedger` first.", "openLedger"],
])("a name that shares its word with another is found beside a lost path: %j", async (line, name) => {
  const code = (method) => ({ "lib/a.ts": `export class OrderBook {\n  ${method}() {\n  }\n}\n` });
  const project = plain({
    "CLAUDE.md": `${line}\n\nEdit \`src/db.ts\`.\n`,
    "docs/a.md": "## Setup\n",
    ...code("openLedger"),
  });
  project.write({ "src/db.ts": null, "docs/a.md": "## Other\n", ...code("run") }).commit();
  expect(await staleIn(project, "--base", "HEAD~")).toEqual([`CLAUDE.md:1 ${name}`, "CLAUDE.md:3 src/db.ts"]);
});

import { expect, test } from "vitest";
import { plain, scripts, staleIn } from "../support/plain";

const only = (entries, rest) => ({ "package.json": scripts(entries, rest) });

test.each([
  ["a removed script", "npm run e2e", {}, only({}), ["e2e"]],
  ["a renamed script", "pnpm e2e", {}, only({ "test:e2e": "playwright test" }), ["e2e -> test:e2e"]],
  ["a script with two successors", "yarn e2e", {}, only({ a: "playwright test", b: "playwright test" }), ["e2e"]],
  [
    "a script that another package has",
    "npm run e2e",
    {},
    { ...only({}), "web/package.json": scripts({ e2e: "x" }) },
    [],
  ],
  ["a script that is a dependency's program now", "pnpm e2e", {}, only({}, { devDependencies: { e2e: "1" } }), []],
  ["a manifest that does not parse", "npm run e2e", {}, { "package.json": "{" }, []],
  ["a script that never was", "npm run other", {}, only({}), []],
  [
    "a renamed target",
    "make lint",
    { Makefile: "lint:\n\truff .\n" },
    { Makefile: ".PHONY: lint\ncheck:\n\truff .\n" },
    ["lint -> check"],
  ],
  [
    "a target that moved to an included file",
    "make lint",
    { Makefile: "lint:\n\truff .\n" },
    { Makefile: "include a.mk\n", "a.mk": "fmt lint: x\n" },
    [],
  ],
  [
    "a target that a pattern covers",
    "make test-a",
    { Makefile: "test-a:\n\tgo a\n" },
    { Makefile: "test-%:\n\tgo $*\n" },
    [],
  ],
  [
    "a removed recipe",
    "just ship now",
    { justfile: 'v := "1"\n@ship when="x:y":\n  ./ship\n' },
    { justfile: 'v := "1"\n' },
    ["ship"],
  ],
  [
    "a recipe that is an alias now",
    "just ship",
    { justfile: "ship:\n  ./ship\n" },
    { justfile: "alias ship := go\ngo:\n  ./ship\n" },
    [],
  ],
])("%s", async (_, command, files, change, expected) => {
  const project = plain({ "CLAUDE.md": `Run \`${command}\`.\n`, ...files }).write(change);
  const uncommitted = await staleIn(project);
  project.commit();
  expect([uncommitted, await staleIn(project)]).toEqual(Array(2).fill(expected.map((text) => `CLAUDE.md:1 ${text}`)));
});

test("a script that goes while a broken manifest is mended is stale", async () => {
  const project = plain({ "CLAUDE.md": "Run `npm run e2e`.\n" });
  for (const text of ['{ "scripts": { "e2e": "x", }, }', "{}"]) project.write({ "package.json": text }).commit();
  expect(await staleIn(project)).toEqual(["CLAUDE.md:1 e2e"]);
});

import { expect, test } from "vitest";
import { plain, scripts, staleIn } from "../support/plain";

const only = (entries, rest) => ({ "package.json": scripts(entries, rest) });
const make = (text) => ({ Makefile: `${text}\n` });
const just = (text) => ({ justfile: `${text}\n` });
const LINT = make("lint:\n\tx");
const MISE = { "mise.toml": '[tasks.lint]\nrun = "x"\n' };
const WEB = { "web/package.json": scripts({ lint: "x" }) };
const BOTH = { "web/package.json": scripts({ e2e: "x" }, { name: "@shop/web" }) };
const NO_LINT = { "web/package.json": scripts({}, { name: "@shop/web" }) };

test.each([
  ["a removed script", "npm run e2e", {}, only({}), ["e2e"]],
  ["a renamed script", "pnpm e2e", {}, only({ "test:e2e": "playwright test" }), ["e2e -> test:e2e"]],
  ["a script with two successors", "yarn e2e", {}, only({ a: "playwright test", b: "playwright test" }), ["e2e"]],
  [
    "a script of the top that only a package has now",
    "npm run e2e",
    {},
    { ...only({}), "web/package.json": scripts({ e2e: "x" }) },
    ["e2e"],
  ],
  [
    "a package's script that another package has",
    "npm run lint",
    WEB,
    { ...NO_LINT, "api/package.json": scripts({ lint: "x" }) },
    [],
  ],
  ["a script after a cd", "cd web && npm run e2e", BOTH, NO_LINT, ["e2e"]],
  ["a script after --filter", "pnpm --filter web e2e", BOTH, NO_LINT, ["e2e"]],
  ["a script after --prefix", "npm --prefix=web run e2e", BOTH, NO_LINT, ["e2e"]],
  ["a package's script that the top lost", "pnpm -F @shop/web e2e", BOTH, only({}), []],
  ["a script of every package", "pnpm -r e2e", BOTH, only({}), []],
  ["a script of the folder that its line names", "pnpm e2e` in `web/", BOTH, only({}), []],
  [
    "a script that no longer has its preparation",
    "npm run a",
    only({ a: "x", prea: "y" }),
    only({ b: "x", prea: "y" }),
    ["a"],
  ],
  [
    "a script that reads its own name",
    "npm run a",
    only({ a: "x $npm_lifecycle_event" }),
    only({ b: "x $npm_lifecycle_event" }),
    ["a"],
  ],
  ["a target that reads its own name", "make a", make("a:\n\t./go $@"), make("b:\n\t./go $@"), ["a"]],
  [
    "the same through a variable",
    "make a",
    make("GO = ./go $(@)\na:\n\t$(GO)"),
    make("GO = ./go $(@)\nb:\n\t$(GO)"),
    ["a"],
  ],
  [
    "a target with a variable of its own",
    "make a",
    make("a: E=1\na:\n\t./go $(E)"),
    make("b: E=2\nb:\n\t./go $(E)"),
    ["a"],
  ],
  ...[
    ["a macro", (name) => `define go\n./go $@\nendef\n${name}:\n\t$(go)`],
    ["a call", (name) => `go = ./go $@ $(1)\n${name}:\n\t$(call go,x)`],
    ["a substitution", (name) => `${name}:\n\t./go $(@:x-%=%)`],
    ["a macro of an included file", (name) => `include a.mk\n${name}:\n\t$(go)`],
    ["the environment", (name) => `export E=${name}\n${name}:\n\t./go`],
    ["a pattern's variable", (name) => `a%: E=1\nb%: E=2\n${name}:\n\t./go $(E)`],
    ["a hash on its line", (name) => `${name}: ; ./go '#${name}'`],
  ].map(([how, text]) => [
    `a target that differs through ${how}`,
    "make a",
    { ...make(text("a")), "a.mk": "" },
    make(text("b")),
    ["a"],
  ]),
  ...[
    ["task a", "Taskfile.yml", (name) => `tasks: {${name}: "go {{.TASK | upper}}"}`],
    ["task a", "Taskfile.yml", (name) => `vars: {E: ${name}}\ntasks: {${name}: "go {{.E}}"}`],
    ["mise run a", "mise.toml", (name) => `[env]\nE = "${name}"\n[tasks]\n${name} = "go"`],
    ["npm run a", "package.json", (name) => scripts({ [name]: "go %npm_lifecycle_event%" })],
    ["npm run a", "package.json", (name) => scripts({ [name]: "go $npm_package_config_e" }, { config: { e: name } })],
  ].map(([command, file, text]) => [
    `${text("a")} is not b`,
    command,
    { [file]: text("a") },
    { [file]: text("b") },
    ["a"],
  ]),
  [
    "a target whose variable was written out",
    "make a",
    make("T = go\na:\n\t$(T) $$@"),
    make("b:\n\tgo $$@"),
    ["a -> b"],
  ],
  ["a target that a list makes", "make lint", LINT, make("ALL = vet lint\n$(ALL):\n\tx"), []],
  ["one that a function makes", "make do-a", make("do-a:\n\tx"), make("N = a b\n$(addprefix do-,$(N)):\n\tx"), []],
  ["one that the disk makes", "make lint", LINT, make("T := $(notdir $(wildcard cmd/*))\n$(T):\n\tx"), []],
  [
    "a target beside a computed one",
    "make go-lint",
    make("go-lint:\n\tx"),
    make("G = go\nB = bin/a\n$(B):\n\tx"),
    ["go-lint"],
  ],
  [
    "a target beside computed objects",
    "make lint",
    LINT,
    make("O = $(patsubst %.c,%.o,$(wildcard *.c))\n$(O): a.h"),
    ["lint"],
  ],
  ["a target of which only a variable is left", "make lint", LINT, make("lint: A=1"), ["lint"]],
  ["a Makefile that git now ignores", "make lint", LINT, { Makefile: null, ".gitignore": "Makefile\n" }, []],
  ["a target of a file that we do not follow", "make -f ci/Build lint", LINT, make(""), []],
  ["a recipe of the user's own", "just -g lint", { justfile: "lint:\n  x" }, { justfile: "" }, []],
  ["a folder that is glued to its option", "make -Cweb lint", { ...LINT, "web/Makefile": "lint:\n" }, make(""), []],
  [
    "a script that its dependency's program replaces",
    "pnpm biome",
    only({ biome: "biome" }),
    only({}, { devDependencies: { "@biomejs/biome": "1" } }),
    [],
  ],
  ["a script after an option with a value", "npm --loglevel silent run e2e", {}, only({}), ["e2e"]],
  [
    "a task that became internal",
    "task lint",
    { "Taskfile.yml": "tasks: {lint: x}" },
    { "Taskfile.yml": "tasks: {lint: {internal: true}}" },
    ["lint"],
  ],
  ["the second task of mise", "mise run a ::: lint", MISE, { "mise.toml": "" }, ["lint"]],
  [
    "a task that poe hides",
    "uv run --frozen poe lint",
    { "pyproject.toml": '[tool.poe.tasks]\nlint = "x"' },
    { "pyproject.toml": '[tool.poe.tasks]\n_lint = "x"' },
    ["lint"],
  ],
  [
    "a task in a group of poe",
    "poe lint",
    { "pyproject.toml": '[tool.poe.tasks]\nlint = "x"' },
    { "pyproject.toml": '[tool.poe.groups.q.tasks]\nlint = "x"' },
    [],
  ],
  [
    "a recipe with another default",
    "just a",
    { justfile: 'a e="1":\n  go {{e}}' },
    { justfile: 'b e="2":\n  go {{e}}' },
    ["a"],
  ],
  ["a target beside a catch-all rule", "make lint", { ...LINT, "docs/Makefile": "%:\n\tx $@" }, make(""), ["lint"]],
  ["a target that is a recipe now", "make lint", LINT, { Makefile: null, justfile: "lint:\n  x" }, ["lint"]],
  ["a Makefile with a BOM", "make lint", LINT, make("\ufefflint:\n\tx"), []],
  [
    "an include of any name",
    "make lint",
    LINT,
    { ...make("D := ci\ninclude $(D)/*.rules"), "ci/a.rules": "lint:\n" },
    [],
  ],
  ["an include that we cannot read", "make lint", LINT, make("include $(HOME)/common.mk"), []],
  ["an include of variables", "make lint", LINT, make("-include .env"), ["lint"]],
  ["an include that was dropped", "make lint", { ...make("include a.mk"), "a.mk": "lint:\n" }, make(""), ["lint"]],
  [
    "a target that an include lost",
    "make lint",
    { ...make("include a.mk"), "a.mk": "lint:\n\tx" },
    { "a.mk": "vet:\n\tx" },
    ["lint -> vet"],
  ],
  [
    "a Composer script",
    "composer lint",
    { "composer.json": scripts({ lint: ["a", "b"] }) },
    { "composer.json": scripts({ vet: ["a", "b"] }) },
    ["lint -> vet"],
  ],
  [
    "a task",
    "task lint",
    { "Taskfile.yml": "tasks:\n  lint: {desc: A, cmds: [x]}" },
    { "Taskfile.yml": "tasks:\n  vet: {desc: B, cmds: [x]}" },
    ["lint -> vet"],
  ],
  [
    "a task that is an alias now",
    "task lint",
    { "Taskfile.yml": "tasks: {lint: x}" },
    { "Taskfile.yml": "tasks: {vet: {aliases: [lint]}}" },
    [],
  ],
  [
    "an included task",
    "task web:lint",
    { "Taskfile.yml": "includes: {web: ./web}", "web/Taskfile.yml": "tasks: {lint: x}" },
    { "web/Taskfile.yml": "tasks: {vet: x}" },
    ["web:lint -> web:vet"],
  ],
  [
    "an include that went with its file",
    "task web:lint",
    { "Taskfile.yml": "includes: {web: ./web}", "web/Taskfile.yml": "tasks: {lint: x}" },
    { "Taskfile.yml": "tasks: {a: x}", web: null },
    ["web:lint"],
  ],
  ...[
    ["went with its file", { ...just("a:"), "web.just": null }, ["web::lint"]],
    ["has another name", { ...just("mod site"), "web.just": null, "site.just": "lint:" }, ["web::lint"]],
    ["has another file", { ...just("mod web 'ci.just'"), "web.just": null, "ci.just": "lint:" }, []],
  ].map(([fate, ...rest]) => [
    `a module that ${fate}`,
    "just web::lint",
    { ...just("mod web"), "web.just": "lint:" },
    ...rest,
  ]),
  ["a task of mise", "mise run lint", MISE, { "mise.toml": "" }, ["lint"]],
  ["one that is a file now", "mise run lint", MISE, { "mise.toml": "", "mise-tasks/lint/_default": "x" }, []],
  ["a file of mise", "mise run test:unit", { ".mise/tasks/test/unit.sh": "x" }, { ".mise": null }, ["test:unit"]],
  [
    "a task of poe",
    "uv run poe lint",
    { "pyproject.toml": '[tool.poe.tasks]\nlint = "x"' },
    { "pyproject.toml": '[tool.poe.tasks]\nvet = "x"' },
    ["lint -> vet"],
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
  ["a second recipe", "just a lint", just("a: b\nb:\nlint:\n  x"), just("a: b\nb:\nvet:\n  x"), ["lint -> vet"]],
  ...["a what:", "a *what:", "a what='x':", "alias a := b\nb what:"].map((head) => [
    `an argument after ${JSON.stringify(head)}`,
    "just a lint",
    just(`${head}\nlint:\n  x`),
    just(head),
    [],
  ]),
  ...[
    ["mod web", "web.just"],
    ["mod? web", "web/mod.just"],
    ["mod web", "web/justfile"],
    ["mod web 'ci/site.just'", "ci/site.just"],
  ].flatMap(([module, path]) =>
    [
      ["web lint", "lint -> vet"],
      ["web::lint", "web::lint -> web::vet"],
    ].map(([words, found]) => [
      `\`just ${words}\`, a recipe of ${path}`,
      `just ${words}`,
      { ...just(`${module}\nlint:\n  y`), [path]: "lint:\n  x" },
      { [path]: "vet:\n  x" },
      [found],
    ]),
  ),
  [
    "a module's recipe that the top lost",
    "just web lint",
    { ...just("mod web\nlint:"), "web.just": "lint:" },
    just("mod web"),
    [],
  ],
  ["a former argument", "just a lint", just("a what:\nlint:\n  x"), just("a:\nvet:\n  x"), []],
  [
    "a module's module that the top has too",
    "just api db reset",
    { ...just("mod api\nmod db"), "db.just": "reset:\n  x", "api/mod.just": "mod db", "api/db.just": "reset:\n  y" },
    { "db.just": "wipe:\n  x" },
    [],
  ],
  ["a module that we cannot read", "just web lint", just("mod? web\nlint:"), just("mod? web"), []],
  ["a recipe beside such a module", "just lint", just("mod? web\nlint:"), just("mod? web"), ["lint"]],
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

test.each([
  [[{ a: "playwright test" }, { b: "playwright test" }, { a: "new", b: "playwright test" }], "e2e -> b"],
  [[{ a: "playwright test" }, { a: "new", b: "playwright test" }], "e2e -> b"],
  [[{ a: "playwright test" }, {}, { a: "new" }], "e2e"],
])("a script is followed commit by commit: %j", async (versions, expected) => {
  const project = plain({ "CLAUDE.md": "Run `npm run e2e`.\n" });
  for (const entries of versions) project.write(only(entries)).commit();
  expect(await staleIn(project)).toEqual([`CLAUDE.md:1 ${expected}`]);
});

test("a script that goes while a broken manifest is mended is stale", async () => {
  const project = plain({ "CLAUDE.md": "Run `npm run e2e`.\n" });
  for (const text of ['{ "scripts": { "e2e": "x", }, }', "{}"]) project.write({ "package.json": text }).commit();
  expect(await staleIn(project)).toEqual(["CLAUDE.md:1 e2e"]);
});

test("a second recipe, and one of a module, follow their renames", async () => {
  const project = plain({
    "CLAUDE.md": "`just a lint`\n\n`just web build a`\n\n`just ship lint`\n",
    ...just("mod web\na:\nship what:\nlint:\n  x"),
    "web.just": "build:\n  y\n",
  }).write({ ...just("mod web\na:\nship what:\nvet:\n  x"), "web.just": "pack:\n  y\n" });
  await project.fix("--follow-renames");
  expect(project.read("CLAUDE.md")).toBe("`just a vet`\n\n`just web pack a`\n\n`just ship lint`\n");
});

test("the tasks of a dropped include stay stale when its file is removed too", async () => {
  const project = plain({
    "CLAUDE.md": "Run `task db:migrate`.\n",
    "Taskfile.yml": "includes: {db: ./db}",
    "db/Taskfile.yml": "tasks: {migrate: x}",
  });
  for (const change of [{ "Taskfile.yml": "tasks: {a: x}" }, { db: null }]) {
    project.write(change).commit();
    expect(await staleIn(project)).toEqual(["CLAUDE.md:1 db:migrate"]);
  }
});

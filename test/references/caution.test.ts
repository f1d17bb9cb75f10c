import { expect, test } from "vitest";
import { CODE, DB, moveDb, plain, scripts, staleIn } from "../support/plain";
import { config, synced } from "../support/sandbox";

const ALL = "reference-kinds: { definition: error, symbol: error, dependency: error, version: error, tool: error }";
const MOVED = { "src/db.ts": null, "src/store.ts": DB };
const section = (title, command) => ({ "d.md": `## ${title}\n\n\`\`\`sh\n${command}\n\`\`\`\n` });
const recipe = (name) => ({ justfile: `[working-directory: '${name}']\n${name}:\n  npm ci\n` });
const engine = (node) => ({ "package.json": JSON.stringify({ engines: { node } }) });
const needs = (dependencies) => JSON.stringify({ dependencies });
const code = (text) => ({ "src/a.ts": `${text}\n` });
const skill = (name) => ({ ".claude": null, [`.claude/skills/${name}/SKILL.md`]: "Write the notes.\n" });
const steps = (from, to) => Array.from({ length: to - from }, (_, at) => `step(${from + at})\n`).join("");
const LICENCE = steps(0, 30).replace(/^s/gm, "// s");
const DEV = { "package.json": scripts({ dev: "a" }), "web/package.json": scripts({ dev: "b" }) };
const RENAMED = { "package.json": scripts({ all: "playwright test" }) };
const DROPPED = [{ "package.json": needs({ "date-fns": "3" }) }, { "package.json": needs({}) }];
const TO_PNPM = [{ "yarn.lock": "" }, { "yarn.lock": null, "pnpm-lock.yaml": "" }];

// Each row: the text, the files, the change, and how many findings there are. None may be rewritten.
test.each([
  ["another section that starts alike", "[a](d.md#deploy)", section("Deploy", "ship"), section("Drop", "rm"), 1],
  ["a heading in HTML", "[a](d.md#deploy)", section("Deploy", "ship"), { "d.md": "<h2>Deploy</h2>" }, 0],
  [
    "another package's boilerplate",
    "`auth/__init__.py`",
    { "auth/__init__.py": "#", "auth/a.py": "a" },
    { auth: null, "bill/__init__.py": "#" },
    1,
  ],
  ["a file that was put aside", "`cat src/db.ts`", {}, { "src/db.ts": null, "src/db.ts.bak": DB }, 1],
  [
    "a folder that was retired",
    "Put it in `web/api/`.",
    { "web/api/a.ts": DB + 1 },
    { web: null, "deprecated/api/a.ts": DB + 1 },
    1,
  ],
  ["a ban on a file", "Do not use `src/db.ts`; it is legacy.", {}, MOVED, 1],
  ["a ban on a folder", "Never import from `old/a/`.", { "old/a/x.ts": DB + 1 }, { old: null, "core/x.ts": DB + 1 }, 1],
  ["a file that is not to be made, in bold", "Do **not** commit `src/db.ts`.", {}, MOVED, 0],
  ["a ban on a script", "Never run `npm run e2e`.", {}, RENAMED, 1],
  ["another switch", "`ENABLE_CACHE`", { "a.py": "ENABLE_CACHE = True\n" }, { "a.py": "ENABLE_TRACING = True\n" }, 1],
  [
    "another action on the same thing",
    "`CreateUser`",
    { "a.go": "type S interface {\n\tCreateUser(id int) error\n}\n" },
    { "a.go": "type S interface {\n\tDeleteUser(id int) error\n}\n" },
    1,
  ],
  ["a job with a skill's name", "The CI job `db-migrate` runs first.", skill("db-migrate"), skill("db-move"), 0],
  ["a route with a skill's name", "GET `/ship` or POST /ship gives 200.", skill("ship"), skill("send"), 0],
  [
    "a program that only bun runs",
    "`bun run tsc`\n\n`bun test`",
    { "bun.lock": "" },
    { "bun.lock": null, "package-lock.json": "{}" },
    2,
  ],
  ["a script of pipenv", "`pipenv run lint`", { "Pipfile.lock": "{}" }, { "Pipfile.lock": null, "uv.lock": "" }, 1],
  ["a version that is over", "Node 18 is EOL.\n\nDrop Node 18 support.", engine("18"), engine("24"), 0],
  ["one of several versions", "We test Node 18, Node 20 and Node 22.", engine("18"), engine("24"), 1],
  [
    "a range that was loosened",
    "Rails 7.1",
    { Gemfile: 'gem "rails", "~> 7.1"' },
    { Gemfile: 'gem "rails", "~> 7.0"' },
    0,
  ],
  ["a pin that a range has room for", "Node 20", { ...engine(">=18"), ".nvmrc": "20" }, { ".nvmrc": null }, 0],
  ...[
    { "web/package.json": needs({ react: "*" }) },
    { "web/package.json": needs({ react: "catalog:" }), "pnpm-workspace.yaml": "catalog:\n  react: ^18\n" },
  ].map((change) => [
    `a version that ${Object.keys(change).at(-1)} no longer spells out`,
    "The web app uses React 18.",
    { "web/package.json": needs({ react: "^18.2.0" }), "old/package.json": needs({ react: "^17.0.2" }) },
    change,
    0,
  ]),
  [
    "a version that went into a property",
    "Java 17",
    { "pom.xml": "<java.version>17</java.version>", "old/pom.xml": "<java.version>11</java.version>" },
    { "pom.xml": "<jdk>17</jdk><java.version>${jdk}</java.version>" },
    0,
  ],
  ["a file to write, after a list", "Write your findings (summary, risks) to `src/db.ts`.", {}, MOVED, 0],
  ...[
    ["Layout:", "generated file, do not edit"],
    ["Layout:", "planned for v2"],
    ["Proposed layout (not built yet; see the RFC):", "queries"],
    ["The script generates these files. Do not edit them:", "queries"],
    ["Create the following files. Keep them small:", "queries"],
  ].map(([lead, remark]) => [
    `a tree under "${lead}" that says "${remark}"`,
    `${lead}\n\n\`\`\`\nsrc/\n├── app.ts\n└── db.ts  # ${remark}\n\`\`\``,
    {},
    MOVED,
    0,
  ]),
  ["a recipe for another folder", "`just web`", recipe("web"), recipe("api"), 1],
  ["a package's script", "In `web`:\n\n`npm run dev`", DEV, { "package.json": scripts({ all: "a" }) }, 0],
  ["a script that may be a package's", "`npm run dev`", DEV, { "package.json": scripts({ all: "a" }) }, 1],
  ["a successor on the next line", "- Old: `src/db.ts`\n- New: `src/store.ts`", {}, MOVED, 1],
  ["a successor in plain words", "We rename `src/db.ts` to store.ts.", {}, MOVED, 1],
  [
    "a successor of a script",
    "Rename `npm run e2e` to `e2e:all`.",
    {},
    { "package.json": scripts({ "e2e:all": "playwright test" }) },
    1,
  ],
  ["a repository beside this one", "`cd ../api && cat src/db.ts && npm run e2e`", {}, { ...MOVED, ...RENAMED }, 0],
  [
    "a clone that may be another's",
    "`git clone x && cd x && cat src/db.ts && npm run e2e`",
    {},
    { ...MOVED, ...RENAMED },
    2,
  ],
  ["a folder of the user's", "`cd ~/api && npm run e2e`", {}, RENAMED, 1],
  ["a manifest elsewhere", "`make -f ../api/Makefile a`", { Makefile: "a:\n\tx" }, { Makefile: "b:\n\tx" }, 1],
  ...["pnpm --filter web test src/db.ts", "env -C web cat src/db.ts", "cd web; pushd src; popd; cat src/db.ts"].map(
    (command) => [
      `a package's twin in ${command}`,
      `\`\`\`sh\n${command}\n\`\`\``,
      { "web/src/db.ts": "web" },
      MOVED,
      0,
    ],
  ),
  [
    "a command that was run from a package",
    "`node s/a.js`",
    { "web/s/a.js": DB + 1 },
    { web: null, "t/a.js": DB + 1 },
    1,
  ],
  [
    "a folder that joined another",
    "Only tests import `old/a/`.",
    { "old/a/x.ts": DB + 1 },
    { old: null, "src/x.ts": DB + 1 },
    1,
  ],
  [
    "a folder that a script climbs out of",
    "```sh\ncd a/web\ncd ../..\n./go\n```",
    { "a/web/x.ts": DB + 1 },
    { a: null, "b/c/d/x.ts": DB + 1 },
    1,
  ],
  ["a path that its script also removes", "`cat src/db.ts && rm src/db.ts`", {}, MOVED, 1],
  [
    "a file that became a template",
    "Put the key in `a/key.yml`.",
    { "a/key.yml": DB + 1 },
    { a: null, "a/key.example.yml": DB + 1 },
    1,
  ],
  ["a script whose folder has a space", "`./a/go.sh`", { "a/go.sh": DB + 1 }, { a: null, "b c/go.sh": DB + 1 }, 1],
  [
    "a heading that did not move along",
    "[a](d.md#deploy)",
    section("Deploy", steps(0, 9)),
    { "d.md": null, "e.md": section("Ship", steps(0, 9))["d.md"] },
    1,
  ],
  ["a pattern to search for", "`grep -rn src/db.ts .`", {}, MOVED, 0],
  ["the label of a link to a site", "[`src/db.ts`](https://example.com/v1/src/db.ts)", {}, MOVED, 0],
  ["what is struck out, or listed as removed", "~~`src/db.ts`~~\n\n## Removed files\n\n- `src/db.ts`", {}, MOVED, 0],
  ["a file to make", "Make a new file called `src/db.ts`.", {}, MOVED, 0],
  ["a file to keep away", "`src/db.ts` must not exist.", {}, MOVED, 0],
  ["a handler that creates", "The create handler is `src/db.ts`.", {}, { "src/db.ts": null }, 1],
  [
    "a branch with a folder's name",
    "Push to the `a/next` branch.",
    { "a/next/x": DB + 1 },
    { a: null, "b/x": DB + 1 },
    0,
  ],
  [
    "a ban with a word between",
    "Do not write ad-hoc ts-node scripts.",
    { "package.json": needs({ "ts-node": "3" }) },
    { "package.json": needs({}) },
    0,
  ],
  [
    "a name that another example declares",
    "```ts\nconst aiFeed = 1;\n```\n\n```ts\nuse(aiFeed);\n```",
    code("export const aiFeed = 1;"),
    code(""),
    0,
  ],
  [
    "a server whose file git now ignores",
    "Use the `shop` MCP server.",
    { ".mcp.json": '{"mcpServers":{"shop":{}}}' },
    { ".mcp.json": null, ".gitignore": ".mcp.json" },
    0,
  ],
  ["a range with a ceiling that has room", "We run Node 20.", engine(">=20"), engine(">=18 <22"), 0],
  ["commands that another manager would not take", "`yarn run src/a.ts`\n\n`yarn --cwd . install`", ...TO_PNPM, 2],
  ["a path in a container", "`docker exec app cat src/db.ts`", {}, MOVED, 1],
  ["a path in a new container", "`docker run --rm app cat src/db.ts`", {}, MOVED, 1],
  [
    "a sentence in a fence",
    "```\nmake changes to the file\n```",
    { Makefile: "changes:\n\tx" },
    { Makefile: "b:\n\tx" },
    0,
  ],
  [
    "a library with a file's name",
    "We draw with `chart.js`.",
    { "package.json": needs({ "chart.js": "4" }), "src/chart.js": DB + 1 },
    { "src/chart.js": null, "src/graph.js": DB + 1 },
    0,
  ],
  [
    "a package of Go's with a folder's name",
    "Log with `log/slog`.",
    { "pkg/log/slog/a.go": DB + 1 },
    { pkg: null, "pkg/log/std/a.go": DB + 1 },
    0,
  ],
  ["a path in a scratch folder", "`cd /tmp/copy && cd a && cat src/db.ts`", {}, MOVED, 0],
  ["a condition on a whole sentence", "If they exist, read `README.md`, and then `src/db.ts`.", {}, MOVED, 0],
  ["an example in quotes", 'Be exact, for example "the steps are listed in `src/db.ts`".', {}, MOVED, 0],
  ["a condition on a list", "If `src/db.ts`, `src/app.ts`, or `a/b.ts` exist, warn.", {}, MOVED, 0],
  ["the tail of a fixture", "Rebase on `origin/main`.", { "t/fixtures/refs/origin/main": "1" }, { t: null }, 0],
  ["a fixture that is called one", "Fixtures:\n\n- `big.csv`", { "t/fixtures/big.csv": "1" }, { t: null }, 1],
  ["a fixture by its path", "Load `t/testdata/big.csv`.", { "t/testdata/big.csv": "1" }, { t: null }, 1],
  ["a list of a run's outputs", "All artifacts go in `run/`:\n- `plan.md`", { "old/plan.md": "1" }, { old: null }, 0],
  [
    "a variable to remove",
    "Remove `A_KEY` and `B_KEY` from it.",
    code("f(process.env.A_KEY, process.env.B_KEY);"),
    code(""),
    0,
  ],
  ["a ban with a curly apostrophe", "Don’t commit `src/db.ts`.", {}, MOVED, 0],
  [
    "a Java package",
    "See `shop/Order.java`.",
    { "src/com/example/samples/shop/Order.java": "1" },
    { "src/com": null },
    1,
  ],
  ["bans on a file", "We no longer use `src/db.ts`.\n\nNever commit `src/db.ts`.", {}, MOVED, 0],
  ["a ban on a dependency", "Never add `date-fns`.", ...DROPPED, 0],
  [
    "a dependency that was replaced, or is discouraged",
    "Our `Dates` (replaces date-fns).\n\nWe migrated from `date-fns`.\n\n- **Discouraged:** `date-fns`.",
    ...DROPPED,
    0,
  ],
  [
    "a dependency that replaced another",
    "`date-fns` replaces Moment.\n\nWe migrated from Moment to `date-fns`.",
    ...DROPPED,
    2,
  ],
  [
    "a dependency that the page installs",
    "This needs `date-fns`.\n\n```sh\npnpm add -D date-fns@4\n```",
    ...DROPPED,
    0,
  ],
  ["a file to install from", "`pip install -r dev.txt`", { "dev.txt": "a\n" }, { "dev.txt": null }, 1],
  ["a ban on a package manager", "Never run `yarn install`.\n\n**Never** run `yarn test`.", ...TO_PNPM, 0],
  ["a package manager that the sentence names", "Always use yarn: `yarn install`.", ...TO_PNPM, 1],
  ["another constant", "`MAX_TRIES`", code("export const MAX_TRIES = 3;"), code("export const MAX_COLUMNS = 3;"), 1],
  ["another empty class", "`LostError`", code("class LostError {\n}"), code("class RateError {\n}"), 1],
  ["a list of versions", "Node 18, 19 and 21", engine(">=18"), engine(">=20"), 1],
  ["a range that has room", "We run Node 20.", engine("20"), engine(">=18"), 0],
  [
    "another package's version",
    "React 18",
    { "a/package.json": needs({ react: "18" }), "b/package.json": needs({ react: "16" }) },
    { a: null },
    1,
  ],
  [
    "a server's version",
    "Redis 7",
    { "package.json": needs({ redis: "7" }) },
    { "package.json": needs({ redis: "8" }) },
    0,
  ],
  [
    "a measure, and a standard's version",
    "Prettier (2 spaces)\n\nA valid UUID v7",
    { "package.json": needs({ prettier: "2", uuid: "7" }) },
    { "package.json": needs({ prettier: "3", uuid: "9" }) },
    0,
  ],
  ["a skill that was replaced", "This replaces the legacy `/write-notes` skill.", skill("write-notes"), skill("x"), 0],
  [
    "a skill that is installed from elsewhere",
    "Start with `$write-notes`.\n\nFor notes, e.g. these, use the installed\n`write-notes` skill.",
    skill("write-notes"),
    { ".claude": null },
    0,
  ],
  ["a shared file", "Use the shared `src/db.ts`.", {}, { "src/db.ts": null }, 1],
  ...["[wn, write-notes]", "\n  - wn\n  - write-notes"].map((aliases) => [
    "a skill's alias",
    "Run `/write-notes`.",
    skill("write-notes"),
    { ".claude": null, ".claude/skills/notes/SKILL.md": `---\naliases: ${aliases}\n---\nWrite the notes.\n` },
    0,
  ]),
  [
    "a plugin's agent that went into a subfolder",
    "Ask the `code-critic` agent.",
    { "p/.claude-plugin/plugin.json": '{"name":"p"}', "p/agents/code-critic.md": "---\nname: code-critic\n---\n" },
    { "p/agents/code-critic.md": null, "p/agents/review/code-critic.md": "---\nname: code-critic\n---\n" },
    0,
  ],
  [
    "a note among a plugin's agents",
    "Follow `commit-rules`.",
    { "p/.claude-plugin/plugin.json": '{"name":"p"}', "p/agents/notes/commit-rules.md": DB + 1 },
    { "p/agents/notes/commit-rules.md": null, "p/agents/notes/commit-style.md": DB + 1 },
    0,
  ],
  ...["[wn]", "[] # was write-notes"].map((aliases) => [
    "an alias is no replacement",
    "Run `/write-notes`.",
    { ".claude/skills/notes/SKILL.md": "---\nname: write-notes\n---\n" },
    { ".claude/skills/notes/SKILL.md": `---\nname: notes\naliases: ${aliases}\n---\n` },
    1,
  ]),
  ["a branch with a skill's name", "Push to the `write-notes` branch.", skill("write-notes"), skill("take-notes"), 0],
])("%s", async (_, text, files, change, count) => {
  const project = plain({ "CLAUDE.md": text, "agloom-drift.yml": ALL, ...files }).write(change);
  const { stderr } = await project.cli("fix", "--follow-renames");
  expect([project.read("CLAUDE.md"), stderr.split("is left to you").length - 1]).toEqual([text, count]);
});

test("a rule's glob is held to the top where its tool is, and does not take in its neighbours", async () => {
  const rules = {
    ".claude/rules/a.md": "---\npaths: [api/**]\n---\nx\n",
    ".cursor/rules/a.mdc": "---\nglobs: api/**\n---\nx\n",
  };
  const project = plain({ ...rules, "api/a.ts": DB + 1, "ui/b.ts": DB + 2 }).write({
    api: null,
    "apps/api/a.ts": DB + 1,
  });
  expect(await staleIn(project)).toEqual([".claude/rules/a.md:2 api/** -> apps/api/**"]);
  project.write({ apps: null, ui: null, "all/a.ts": DB + 1, "all/b.ts": DB + 2 });
  expect(await staleIn(project)).toEqual([".claude/rules/a.md:2 api/**", ".cursor/rules/a.mdc:2 api/**"]);
});

test("in a source, no text is glued to a variable, and a heading of its own page counts", async () => {
  const text = "`${values:d}/db.ts`\n\n[a](#setup)\n\n## Setup\n";
  const project = await synced({ ...CODE, ...config("claude", "variables: { d: src }\n"), "AGLOOM.md": text });
  project.git("mv", "src", "src2");
  await project.edit("AGLOOM.md", "## Setup", "## Start").fix("--follow-renames");
  expect([project.read("AGLOOM.md").split("\n")[0], await staleIn(project)]).toEqual([
    "`${values:d}/db.ts`",
    ["AGLOOM.md:1 src/db.ts -> src2/db.ts", "AGLOOM.md:3 setup"],
  ]);
});

test("without a base, a rename is found behind a change of the signature", async () => {
  const project = plain({ "CLAUDE.md": "`getUser`", ...code("function getUser() {\n}") });
  for (const head of ["getUser(id)", "loadUser(id)"]) project.write(code(`function ${head} {\n}`)).commit();
  expect(await staleIn(project)).toEqual(["CLAUDE.md:1 getUser -> loadUser"]);
});

test("fix does not say that it left a file which it rewrote", async () => {
  const project = moveDb(
    plain({ "CLAUDE.md": "`src/db.ts`\n\n`src/app.ts`", "agloom-drift.yml": "references: error" }),
  );
  const { all } = await project.write({ "src/app.ts": null }).cli("fix", "--follow-renames");
  expect([all.includes("needs one more step"), /Nothing was changed|left as it is/.test(all)]).toEqual([true, false]);
});

test.each([
  ["staged", (project) => project.git("add", "-A")],
  ["committed", (project) => project.commit()],
  [
    "staged and changed again",
    (project) => (project.git("add", "-A"), project.write({ "p/net/stdio.py": steps(62, 99) })),
  ],
])("a file that was split is left, and one that moved beside a new file is followed: %s", async (_, settle) => {
  const project = plain({
    "CLAUDE.md": "`p/net.py`\n\n`p/io.py`\n",
    "p/net.py": steps(0, 100),
    "p/io.py": steps(100, 200),
  });
  const parts = { "p/net/http.py": steps(0, 62), "p/net/stdio.py": steps(62, 100), "p/net/disk.py": steps(100, 170) };
  settle(project.write({ "p/net.py": null, "p/io.py": null, ...parts }));
  await project.fix("--follow-renames");
  expect(project.read("CLAUDE.md")).toBe("`p/net.py`\n\n`p/net/disk.py`\n");
});

test("a link follows its page into an archive", async () => {
  const project = plain({ "CLAUDE.md": "[Plan](docs/plan.md)\n", "docs/plan.md": DB + 1 });
  await project.write({ docs: null, "archive/plan.md": DB + 1 }).fix("--follow-renames");
  expect(project.read("CLAUDE.md")).toBe("[Plan](archive/plan.md)\n");
});

test("a file with a library's name is followed where the name is exact", async () => {
  const project = plain({ "CLAUDE.md": "`chart.js`", "chart.js": DB + 1, "package.json": needs({ "chart.js": "4" }) });
  await project.write({ "chart.js": null, "graph.js": DB + 1 }).fix("--follow-renames");
  expect(project.read("CLAUDE.md")).toBe("`graph.js`");
});

test.each([
  ["only their licence", steps(50, 54), "`a/tax.go`"],
  ["their code too", steps(41, 45), "`a/duty.go`"],
])("git pairs two files that share %s", async (_, body, text) => {
  const project = plain({ "CLAUDE.md": "`a/tax.go`", "a/tax.go": LICENCE + steps(40, 44) });
  project.write({ a: null, "a/duty.go": LICENCE + body }).commit();
  await project.fix("--follow-renames");
  expect([project.git("show", "--name-status", "--format=")[0], project.read("CLAUDE.md")]).toEqual(["R", text]);
});

test("a template's agent file speaks of the template, unless a name leads out of it", async () => {
  const text = "Edit `src/db.ts` and `lib/own.ts`.\n\nRun `npm run e2e`.\n\nSee [it](../../src/db.ts).\n";
  const project = plain({
    "templates/web/CLAUDE.md": text,
    "templates/web/lib/own.ts": "export {};\n",
    "templates/web/go.mod": "module web\n",
    "templates/wiki/CLAUDE.md": "Run `npm run e2e`.\n\nThen `npm run spell`.\n",
    ".claude/skills/test/SKILL.md": "Run `npm run spell`.\n",
    "site/package.json": scripts({ spell: "cspell" }),
    "package.json": scripts({ e2e: "playwright test" }),
  }).write({ ...MOVED, ...RENAMED, "templates/web/lib/own.ts": null, site: null });
  expect(await staleIn(project)).toEqual([
    ".claude/skills/test/SKILL.md:1 spell",
    "templates/web/CLAUDE.md:1 lib/own.ts",
    "templates/web/CLAUDE.md:5 ../../src/db.ts -> ../../src/store.ts",
    "templates/wiki/CLAUDE.md:1 e2e -> all",
  ]);
});

test("a plugin's page names the files of its user, unless a name is exact or the plugin's own", async () => {
  const text = "Open `shop.config.ts`.\n\nRun `check.sh`.\n\nEdit `src/db.ts`.\n";
  const project = plain({
    "tools/shop/.claude-plugin/plugin.json": '{ "name": "shop" }',
    "tools/shop/commands/go.md": text,
    "tools/shop/bin/check.sh": "true\n",
    "CLAUDE.md": "Open `shop.config.ts`.\n",
    "packages/a/shop.config.ts": "export {};\n",
  }).write({ packages: null, "tools/shop/bin": null, "src/db.ts": null });
  expect(await staleIn(project)).toEqual([
    "CLAUDE.md:1 shop.config.ts",
    "tools/shop/commands/go.md:3 check.sh",
    "tools/shop/commands/go.md:5 src/db.ts",
  ]);
});

test("a name from a skill's script counts in that skill, and in one that names it", async () => {
  const page = (text) => `${text} Set \`MAX_TRIES\`.\n`;
  const project = plain({
    ".claude/skills/fetcher/SKILL.md": page("Fetch."),
    ".claude/skills/fetcher/run.py": "MAX_TRIES = 3\n",
    ".claude/skills/other/SKILL.md": page("Call `load_config`."),
    ".claude/skills/_lib/a.py": "def load_config():\n  pass\n",
    ".claude/skills/user/SKILL.md": page("Start fetcher."),
  }).write({ ".claude/skills/fetcher/run.py": "pass\n", ".claude/skills/_lib": null });
  expect(await staleIn(project)).toEqual([
    ".claude/skills/fetcher/SKILL.md:1 MAX_TRIES",
    ".claude/skills/other/SKILL.md:1 load_config",
    ".claude/skills/user/SKILL.md:1 MAX_TRIES",
  ]);
});

test("a line before a list or a fence may say which folder its names are in", async () => {
  const page = (list, fence) =>
    `${list}\n\n- One\n- Two\n- Queries: \`src/db.ts\`\n- [A link](src/db.ts)\n\n${fence}\n\n` +
    "```sh\nls\nnpm run e2e\n```\n\nOr not.\n\nAlso `npm run e2e`.\n";
  const manifest = scripts({ e2e: "playwright test" });
  const project = plain({ "CLAUDE.md": page("The layout:", "Check it:"), "package.json": manifest }).write({
    "CLAUDE.md": page("Inside `apps/web/`:", "Check it from `apps/web`:"),
    "package.json": scripts({}),
    "src/db.ts": null,
    "apps/web/package.json": manifest,
    "apps/web/src/db.ts": DB,
  });
  expect(await staleIn(project)).toEqual(["CLAUDE.md:6 src/db.ts -> apps/web/src/db.ts", "CLAUDE.md:17 e2e"]);
});

test.each([
  "- The site lives in `web`.\n- Queries are in `src/db.ts`.",
  "Keep `src/db.ts` like the copy in `web`.",
  "To web:\n\n```sh\ncat src/db.ts\n```",
  "In `web`:\n\n```sh\nls\n```\n\n- Read `src/db.ts`.",
  "In `web`:\n\n```sh\nls\n```\n\n```sh\ncat src/db.ts\n```",
  "In `web`:\n\n- One\n\nRead `src/db.ts`.",
])("a folder that is only nearby saves no path: %j", async (text) => {
  const project = plain({ "CLAUDE.md": text, "web/src/db.ts": "1" }).write({ "src/db.ts": null });
  expect(await staleIn(project)).toEqual([expect.stringMatching(/ src\/db\.ts$/)]);
});

test.each([
  ["All output goes through these:\n\n- `src/db.ts`", "src/db.ts"],
  ["Before you write code, refer to `src/db.ts`.", "src/db.ts"],
  ["The output format conforms to `src/db.ts`.", "src/db.ts"],
  ["- Create tables: `src/db.ts`\n\nSee [the queries](src/db.ts).", "src/db.ts"],
  ["Errors such as timeouts are handled in `src/db.ts`.", "src/db.ts"],
  ["For example code, see `src/db.ts`.", "src/db.ts"],
  ["Use the cache if available, and configure it in `src/db.ts`.", "src/db.ts"],
  ["```sh\n# Removed (for now)\nls\n```\n\nRead `src/db.ts`.", "src/db.ts"],
  ...["We have source, tests and examples:", "It generates pages. Its layout:"].map((lead) => [
    `${lead}\n\n\`\`\`\nsrc/\n├── app.ts\n└── db.ts  # Todo model\n\`\`\``,
    "db.ts",
  ]),
  ["If it fails, make sure `src/db.ts` and `src/app.ts` exist.", "src/db.ts"],
  ["Never remove `verifyToken` from a route.", "verifyToken"],
  ["Ask before replacing `verifyToken`.", "verifyToken"],
  ["`old` is deprecated: `verifyToken` is the one.", "verifyToken"],
  ["See that Docker is installed\n\n`/write-notes` comes next.", "write-notes"],
  ["Run /write-notes URL to start.", "write-notes"],
  ["Use the shared `write-notes` skill.", "write-notes"],
  ["Edit `@a/old-ui`.\n\n`pnpm add zod --filter @a/old-ui`", "@a/old-ui"],
  ["Use `@a/old-ui`.\n\nDo not run `npm install @a/old-ui`: we have it.", "@a/old-ui"],
])("words that only look like an excuse are none: %j", async (text, name) => {
  const project = plain({
    "CLAUDE.md": text,
    "package.json": needs({ "@a/old-ui": "1" }),
    ".claude/skills/write-notes/SKILL.md": "Write the notes.\n",
    ...code("export function verifyToken() {}"),
  }).write({ "src/db.ts": null, ".claude": null, "package.json": needs({}), ...code("") });
  expect((await staleIn(project)).map((each) => each.split(" ")[1])).toEqual([name]);
});

import { expect, test } from "vitest";
import { DB, plain, staleIn } from "../support/plain";

const fence = (text) => `\`\`\`\n${text}\n\`\`\``;
const page = (name) => `---\nname: ${name}\ndescription: Does it.\n---\nFirst count.\nThen write it down.\n`;
const servers = (...names) => ({
  ".mcp.json": JSON.stringify({ mcpServers: Object.fromEntries(names.map((name) => [name, { command: "x" }])) }),
});
const ORDERS = { "server/orders/a.js": DB + 1, "server/main.js": DB + 2 };
const MOVED = { server: null, "api/orders/a.js": DB + 1, "api/main.js": DB + 2 };
const GUIDE = { "docs/a.md": "# A\n\n## First `steps`\nGo.\n\n## Last\nStop.\n" };
const TREE = "shop/\n├── server/\n│   ├── orders/   # Orders\n│   │   └── a.js\n│   └── main.js\n└── package.json";
const SKILL = { ".claude/skills/count-stock/SKILL.md": page("count-stock") };
const PLUGIN = {
  "kit/.claude-plugin/plugin.json": '{ "name": "shop" }',
  "kit/skills/count-stock/SKILL.md": page("count-stock"),
};

test.each([
  [
    "a path in plain words",
    "See server/main.js, or **server/orders/a.js**.",
    ORDERS,
    MOVED,
    ["1 server/main.js -> api/main.js", "1 server/orders/a.js -> api/orders/a.js"],
  ],
  [
    "a page after an @ in a span, but no alias",
    "`@docs/a.md`\n`@server/main.js`",
    { ...GUIDE, ...ORDERS },
    { ...MOVED, docs: null, "guide/a.md": GUIDE["docs/a.md"] },
    ["1 docs/a.md -> guide/a.md"],
  ],
  ["a link's label or an address", "[server/main.js](https://example.com/server/main.js)", ORDERS, MOVED, []],
  ["a tree, at its topmost lost entry", fence(TREE), ORDERS, { "server/orders": null }, ["4 orders"]],
  ["a tree's entry that was renamed", fence(TREE), ORDERS, MOVED, ["3 server -> api"]],
  [
    "a tree's entry that left its parent",
    fence(TREE),
    ORDERS,
    { "server/main.js": null, "main.js": DB + 2 },
    ["6 main.js"],
  ],
  [
    "an indented tree",
    fence("server/\n  orders/\n    a.js\n  jobs/\n  main.js"),
    ORDERS,
    { "server/main.js": null },
    ["6 main.js"],
  ],
  [
    "an indented tree with one folder",
    fence("server/orders/\n  a.js  # new\n  b.js"),
    { "server/orders/a.js": "a", "server/orders/b.js": "b" },
    { "server/orders/a.js": null },
    ["3 a.js"],
  ],
  [
    "an indented tree of several folders at the margin",
    fence("src/\n  db.ts\n\nserver/\n  main.js"),
    ORDERS,
    { "server/main.js": null },
    ["6 main.js"],
  ],
  [
    "a tree that is a pattern",
    fence("my-skill/\n├── server/\n├── assets/\n├── notes/\n└── SKILL.md"),
    ORDERS,
    { server: null },
    [],
  ],
  ["a tree that is an example", `For example:\n\n${fence(TREE)}`, ORDERS, MOVED, []],
  [
    "a glob in a span",
    "`server/**/*.js` and `server/<part>/a.js`",
    ORDERS,
    MOVED,
    ["1 server/**/*.js -> api/**/*.js", "1 server/<part>/a.js -> api/<part>/a.js"],
  ],
  ["a glob that keeps a file", "`server/**/*.js`", ORDERS, { "server/orders": null }, []],
  ["a convention", "`*.js` and `**/*.js`", ORDERS, { server: null }, []],
  ["a glob whose files git now ignores", "`server/*.js`", ORDERS, { server: null, ".gitignore": "server" }, []],
  [
    "a renamed heading",
    "[a](docs/a.md#first-steps) [b](docs/a.md#last)",
    GUIDE,
    { "docs/a.md": "# A\n\n## Set up!\nGo.\n\nLast\n---\n" },
    ["1 first-steps -> set-up"],
  ],
  ["a heading that is in a fence now", "[a](docs/a.md#last)", GUIDE, { "docs/a.md": fence("## Last") }, ["1 last"]],
  ["a heading that keeps its anchor", "[a](docs/a.md#last)", GUIDE, { "docs/a.md": '## End <a id="last"></a>' }, []],
  ["a heading of its own page", "[a](#rules)\n\n## Rules", {}, { "CLAUDE.md": "[a](#rules)\n" }, ["1 rules"]],
  ["a heading whose page is gone", "[a](docs/a.md#last)", GUIDE, { docs: null }, ["1 docs/a.md"]],
  [
    "a skill, however it is written",
    "`count-stock`\nRun /count-stock.\nUse the count-stock skill.",
    SKILL,
    { ".claude": null },
    ["1 count-stock", "2 count-stock", "3 count-stock"],
  ],
  [
    "a renamed skill",
    "`/count-stock now`",
    SKILL,
    { ".claude": null, ".claude/skills/stock-take/SKILL.md": page("stock-take") },
    ["1 count-stock -> stock-take"],
  ],
  [
    "a skill after its plugin's name",
    "Use shop:count-stock first.\n\n`/shop:count-stock`\n\nThe shop:count-stock skill\n\n**shop:count-stock**\n\n`other:count-stock`",
    PLUGIN,
    { "kit/skills/count-stock": null, "kit/skills/stock-take/SKILL.md": page("stock-take") },
    [1, 3, 5, 7].map((line) => `${line} shop:count-stock -> shop:stock-take`),
  ],
  [
    "one that left its plugin",
    "`shop:count-stock`",
    PLUGIN,
    { "kit/skills": null, ".claude/skills/stock-take/SKILL.md": page("stock-take") },
    ["1 shop:count-stock"],
  ],
  [
    "one that its plugin never had",
    "`shop:count-stock`",
    { ...SKILL, ...PLUGIN, "kit/skills/count-stock/SKILL.md": null },
    { ".claude": null },
    [],
  ],
  ["one whose plugin left with it", "`shop:count-stock`", PLUGIN, { kit: null }, []],
  [
    "a command that is a skill now",
    "`/count-stock`",
    { ".claude/commands/count-stock.md": "Count.\n" },
    { ".claude": null, ...SKILL },
    [],
  ],
  [
    "a plain word",
    "`ship` it.\nAsk the `ship` agent.",
    { ".claude/agents/a.md": page("ship") },
    { ".claude/agents/a.md": page("send") },
    ["2 ship -> send"],
  ],
  [
    "a command that the tool has too",
    "`/review`",
    { ".claude/commands/review.md": "Look.\n" },
    { ".claude": null },
    [],
  ],
  [
    "a server",
    "Ask the Ledger MCP server.\n`mcp__ledger__sum`\nThe `ledger` is long.",
    servers("ledger", "b"),
    servers("b"),
    ["1 Ledger", "2 ledger"],
  ],
  [
    "servers that do not parse",
    "`mcp__ledger__sum`",
    servers("ledger"),
    { ".mcp.json": '{"mcpServers": {"ledger":' },
    [],
  ],
])("%s", async (_, text, files, change, expected) => {
  const project = plain({ "CLAUDE.md": text, ...files }).write(change);
  project.commit();
  expect(await staleIn(project, "--base", "HEAD~")).toEqual(expected.map((each) => `CLAUDE.md:${each}`));
});

test("a rule whose glob lost its files fails, and follows its folder", async () => {
  const rules = (folder) => ({
    ".claude/rules/a.md": `---\npaths:\n  - "${folder}/orders/**/*.{js,ts}"\n  - "src/**"\n---\nUse cents.\n`,
    ".cursor/rules/a.mdc": `---\nglobs: src/*.ts,${folder}/*.js\n---\nUse cents.\n`,
    ".cursor/rules/always.mdc": "---\nglobs: server/*.js\nalwaysApply: true\n---\nUse cents.\n",
    ".github/instructions/a.instructions.md": `---\napplyTo: '${folder}/**, never/**'\n---\nUse cents.\n`,
  });
  const project = plain({ ...rules("server"), ...ORDERS }).write(MOVED);
  expect(await project.check("--references", "error")).toMatchObject({
    code: 1,
    references: Array(3).fill({ kind: "glob" }),
  });
  await project.fix("--follow-renames");
  expect(project.snapshot()).toMatchObject(rules("api"));
});

test("a glob does not follow its files into a folder that has others", async () => {
  const project = plain({ ".claude/rules/a.md": "---\npaths: [server/orders/**]\n---\nx\n", ...ORDERS });
  expect(await staleIn(project.write({ "server/orders": null, "src/a.js": DB + 1 }))).toEqual([
    ".claude/rules/a.md:2 server/orders/**",
  ]);
});

test("a less certain finding warns and is left, unless the settings or a certain mention say otherwise", async () => {
  const text = "See server/main.js and server/orders/a.js.\n\n`server/main.js`\n\n`server/*.js`\n";
  const project = plain({ "CLAUDE.md": text, "agloom-drift.yml": "references: error", ...ORDERS }).write(MOVED);
  await project.fix("--follow-renames");
  expect([project.read("CLAUDE.md"), (await project.check()).code]).toEqual([
    text.replaceAll("server/main", "api/main"),
    0,
  ]);

  const codeWith = async (settings) => (await project.write({ "agloom-drift.yml": settings }).check()).code;
  expect(await codeWith("references: off\nreference-kinds: { glob: error }")).toBe(0);
  expect(await codeWith("reference-kinds: { globs: error }")).toBe(2);
  expect(await codeWith("reference-kinds: { glob: error, path: off }")).toBe(1);
  expect([(await project.cli("fix")).code, await staleIn(project)]).toEqual([
    1,
    ["CLAUDE.md:5 server/*.js -> api/*.js"],
  ]);
  await project.fix("--follow-renames");
  expect(project.read("CLAUDE.md")).toContain("`api/*.js`");
});

test("a folder that became a submodule loses no script, target, dependency or skill", async () => {
  const project = plain({
    "CLAUDE.md": "`cd lib && npm run e2e`\n\n`make -C lib deploy`\n\n`date-fns`\n\nThe `refund-order` skill.\n",
    "lib/package.json": '{ "scripts": { "e2e": "x" }, "dependencies": { "date-fns": "3" } }',
    "lib/Makefile": "deploy:\n\tx\n",
    "lib/.claude/skills/refund-order/SKILL.md": "Refund it.\n",
  });
  project.write({ lib: null, "package.json": "{}" }).commit();
  expect(await staleIn(project, "--base", "HEAD~")).toHaveLength(6);
  project.git("update-index", "--add", "--cacheinfo", `160000,${project.git("rev-parse", "HEAD")},lib`);
  expect(await staleIn(project, "--staged", "--base", "HEAD~")).toEqual([]);
});

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { ADAPTERS } from "../src/generators/agloom/adapters";
import { COMMANDS } from "../src/cli/commands";
import { flagRow } from "../src/cli/help";
import { LIMITS } from "../src/core/limits";
import { figure } from "../src/core/text/wording";
import { RULE_GROUPS } from "../src/lint/rules";
import { TOOLS } from "../src/agents/tools";
import { ACTION } from "./support/action";
import { ROOT } from "./support/sandbox";

const read = (path) => readFileSync(join(ROOT, path), "utf8");
const code = (text) =>
  text === undefined || text === "" ? "" : `\`${typeof text === "string" ? text : JSON.stringify(text)}\``;
const table = (head, rows) =>
  [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
const { properties } = JSON.parse(read("schemas/agloom-drift.schema.json"));
const keyRows = (keys, prefix = "") =>
  Object.entries(keys).map(([key, entry]) => [code(prefix + key), code(entry.default), entry.description]);
const amount = ({ most, unit }) =>
  most % 2 ** 20 === 0 ? `${most / 2 ** 20} ${unit === "bytes" ? "MiB" : `Mi ${unit}`}` : `${figure(most)} ${unit}`;

/** What goes between `<!-- generated: NAME -->` and `<!-- end -->`. `npm run docs` writes it. */
const GENERATED = {
  inputs: table(
    ["input", "default", "meaning"],
    Object.entries(ACTION.inputs).map(([name, input]) => [code(name), code(input.default), input.description]),
  ),
  outputs: table(
    ["output", "meaning"],
    Object.entries(ACTION.outputs).map(([name, { description }]) => [code(name), description]),
  ),
  commands: table(
    ["command", "option", "meaning"],
    Object.entries(COMMANDS).flatMap(([name, row]) => [
      [code(`${name} ${row.operand}`), "", row.about],
      ...row.flags.map((flag) => ["", code(flagRow(flag, row)[0]), flagRow(flag, row)[1]]),
    ]),
  ),
  settings: table(
    ["key", "default", "meaning"],
    [
      ...keyRows(properties),
      ...["molds", "mirrors"].flatMap((key) => keyRows(properties[key].items.properties, `${key}[].`)),
    ],
  ),
  adapters: table(
    ["adapter", "instructions", "content", "MCP", "permissions"],
    ADAPTERS.filter(({ hidden }) => !hidden).map(({ id, needs, instructions, folders, mcp, permissions }) => [
      code(id),
      code(instructions ?? ADAPTERS.find((other) => other.id === needs).instructions),
      [...new Set(Object.values(folders).map((folder) => code(`${dirname(folder)}/`)))].join(", "),
      code(mcp.path),
      code(permissions.path),
    ]),
  ),
  limits: table(
    ["limit", "at most", "applies to"],
    Object.values(LIMITS).map((limit) => [limit.name, amount(limit), limit.of]),
  ),
  rules: Object.entries(RULE_GROUPS)
    .map(([title, rules]) => {
      const rows = rules.map(({ id, severity, tools, about, isConfirmed }) => [
        code(id),
        severity,
        tools?.map((tool) => TOOLS[tool].name).join(", ") ?? "all",
        about,
        isConfirmed ? "a tool" : "documents",
      ]);
      return `### ${title}\n\n${table(["rule", "severity", "tools", "fires when", "confirmed by"], rows)}`;
    })
    .join("\n\n"),
};
const PAGES = [
  "README.md",
  "CONTRIBUTING.md",
  "SECURITY.md",
  ...readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];

test.each(PAGES)("%s has current tables and no broken link", async (page) => {
  const text = read(page).replace(
    /(<!-- generated: (\w+) -->)[^]*?(<!-- end -->)/g,
    (_, start, name, end) => `${start}\n\n${GENERATED[name]}\n\n${end}`,
  );
  await expect(text).toMatchFileSnapshot(join(ROOT, page));
  const links = Array.from(text.matchAll(/\]\(([\w./-]+)(?:#[\w-]+)?\)/g), (found) => found[1]);
  expect(links.filter((link) => !existsSync(join(ROOT, dirname(page), link)))).toEqual([]);
});

test("every generated table is on a page, and every page is in the README", () => {
  const all = PAGES.map(read).join("");
  expect(Object.keys(GENERATED).filter((name) => !all.includes(`<!-- generated: ${name} -->`))).toEqual([]);
  expect(PAGES.slice(1).filter((page) => !read("README.md").includes(`](${page})`))).toEqual([]);
});

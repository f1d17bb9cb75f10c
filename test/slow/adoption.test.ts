import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { describeWithShared, publicProject, seeded } from "../support/shared";
import { editJson } from "../support/team";

const PER_KIND = 20;

const split = (text) => /^---\n([^]*?)\n---\n([^]*)$/.exec(text).slice(1);
/** What a Markdown file says, whatever the layout of its frontmatter. */
const meaning = (text) => [parse(split(text)[0]), split(text)[1].trimEnd()];

function inBody(change) {
  return (text, random) => {
    const [block, body] = split(text);
    const lines = body.split("\n");
    const worded = [...lines.keys()].filter((index) => /[a-z]{4}/.test(lines[index]));
    return `---\n${block}\n---\n${change(lines, worded[random(worded.length)]).join("\n")}`;
  };
}

const MARKDOWN_EDITS = {
  "a reworded line": inBody((lines, at) => lines.with(at, lines[at].replace(/[a-z]{4}/, "$& truly"))),
  "an added line": inBody((lines, at) => lines.toSpliced(at + 1, 0, "- Ask before you delete.")),
  "an added section": (text) => `${text}\n## Notes\n\nKeep it short.\n`,
  "a deleted line": inBody((lines, at) => lines.toSpliced(at, 1)),
  "words in a description": (text) =>
    text.replace(/^(description: (?:[>|]-?\n\s+|['"])?\w+)/m, "$1 and, where needed,"),
  "a new description": (text) =>
    text.replace(/^description:.*(?:\n(?: .*)?(?=\n))*/m, "description: Reviews code, tests, and docs"),
  "a list of tools": (text) =>
    text.replace(/^tools:.*\n(?: .*\n)*/m, "").replace("\n---\n", "\ntools: Read, Grep, Glob\n---\n"),
  "a new key": (text) => text.replace("---\n", "---\nmaxTurns: 12\n"),
};

const allow = (rule) => [".claude/settings.json", ({ permissions }) => permissions.allow.push(rule)];
const SETTINGS_EDITS = [
  ...[
    "Bash(make *)",
    "Bash(npm run test:*)",
    "Bash(git log)",
    "mcp__wiki__search",
    "WebFetch(domain:example.com)",
    "WebSearch",
  ].map(allow),
  [".claude/settings.json", ({ permissions }) => permissions.allow.unshift("Bash(cargo *)")],
  [".claude/settings.json", ({ permissions }) => permissions.allow.shift()],
  [".claude/settings.json", ({ permissions }) => permissions.deny.push("Read(./.env)", "Bash(dd *)")],
  [
    ".mcp.json",
    ({ mcpServers }) =>
      Object.values(mcpServers)
        .find(({ args }) => args)
        .args.push("--verbose"),
  ],
  [".mcp.json", ({ mcpServers }) => (Object.values(mcpServers).find(({ command }) => command).command = "bunx")],
  [".mcp.json", ({ mcpServers }) => (Object.values(mcpServers).find(({ url }) => url).url += "/v2")],
  [
    ".gemini/settings.json",
    ({ mcpServers }) =>
      Object.values(mcpServers)
        .find(({ args }) => args)
        .args.unshift("-q"),
  ],
  ["opencode.json", ({ permission }) => (permission.bash[Object.keys(permission.bash)[0]] = "ask")],
];

async function start(size) {
  const project = publicProject(size).init();
  await project.fix();
  project.commit();
  return project;
}

describeWithShared("adopt, on the public collection", () => {
  test("moves over 95% of everyday edits to agents, and none wrongly", async () => {
    const [project, random] = [await start("large"), seeded(14)];
    const pool = readdirSync(project.path(".agloom/agents")).sort();
    const edits = Object.entries(MARKDOWN_EDITS).flatMap(([kind, edit]) =>
      Array.from({ length: PER_KIND }, () => {
        const [name] = pool.splice(random(pool.length), 1);
        const [path, source] = [
          `${[".claude", ".opencode", ".gemini"][random(3)]}/agents/${name}`,
          `.agloom/agents/${name}`,
        ];
        const typed = edit(project.read(path), random);
        expect(meaning(typed), `${kind} in ${path}`).not.toEqual(meaning(project.read(path)));
        project.write({ [path]: typed });
        return { kind, path, source, typed, original: project.read(source) };
      }),
    );
    await project.cli("adopt");
    const { files } = await project.render();
    const moved = edits.filter(({ source, original }) => project.read(source) !== original);
    for (const { path, typed } of moved) expect(meaning(files[path])).toEqual(meaning(typed));
    for (const { path, typed } of edits) expect(meaning(project.read(path))).toEqual(meaning(typed));
    expect(project.git("diff", "--name-only", ".agloom").split("\n")).toEqual(moved.map(({ source }) => source).sort());
    const left = edits.filter((edit) => !moved.includes(edit)).map(({ kind, path }) => `${kind} in ${path}`);
    console.log(`${moved.length} of ${edits.length} edits to agents were moved. Left: ${left.join("; ")}`);
    expect(moved.length).toBeGreaterThan(edits.length * 0.95);
  }, 600_000);

  test.each(SETTINGS_EDITS.map((edit, index) => [index, ...edit]))("moves edit %i, to %s", async (_, path, change) => {
    const project = editJson(await start("small"), path, change);
    // A list that was emptied is not rendered at all.
    const typed = JSON.parse(project.read(path), (_, value) =>
      Array.isArray(value) && value.length === 0 ? undefined : value,
    );
    expect(await project.cli("adopt")).toMatchObject({ code: 0 });
    expect(JSON.parse((await project.write({ [path]: null }).render()).files[path])).toEqual(typed);
  });
});

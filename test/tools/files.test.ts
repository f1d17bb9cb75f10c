import { expect, test } from "vitest";
import { describeWith } from "../support/programs";
import { TOOL_PATHS, trusted } from "./judges";
import { sentBy } from "./turns";

const IMPORTS = `@plain.md\n\nSee @stop.md. And @comma.md, @colon.md: (@bracket.md) **@bold.md** "@quoted.md" \`@span.md\` @anchor.md#top

<!-- @comment.md -->

- @item.md

@with\\ space.md @code.ts @deep1.md\n`;
const PAGES = [...IMPORTS.replace("\\ ", "_").matchAll(/@([\w.]+\w)/g)].map(([, name]) => name.replace("_", " "));
const chain = Object.fromEntries([1, 2, 3, 4, 5, 6].map((at) => [`deep${at}.md`, `@deep${at + 1}.md\n`]));
const empty = (...paths) => Object.fromEntries(paths.map((path) => [path, ""]));

const PROJECTS = {
  "imports, and every tool's own file": {
    ...empty(
      ...PAGES,
      "AGENTS.md",
      "api/AGENTS.md",
      "api/CLAUDE.md",
      ".claude/CLAUDE.md",
      ".gemini/GEMINI.md",
      "from-rule.md",
    ),
    ...chain,
    "CLAUDE.md": IMPORTS,
    "GEMINI.md": IMPORTS,
    ".claude/rules/always.md": "@../../from-rule.md\n",
    ".claude/rules/some.md": "---\npaths: [api/**]\n---\n",
  },
  "AGENTS.md alone, and its override": {
    ...empty("AGENTS.override.md", ".claude/AGENTS.md", "plain.md"),
    "AGENTS.md": "@plain.md\n",
  },
  "names from the settings": {
    ...empty("GEMINI.md", "NOTES.md", "TEAM.md", "CLAUDE.md"),
    ".gemini/settings.json": JSON.stringify({ context: { fileName: ["NOTES.md"] } }),
    ".codex/config.toml": 'project_doc_fallback_filenames = ["TEAM.md"]\n',
  },
};

describeWith(TOOL_PATHS, "files", () => {
  const rows = Object.keys(PROJECTS).flatMap((name) => ["claude", "codex", "gemini"].map((tool) => [name, tool]));
  test.each(rows)("with %s, it lists at the start just what %s sends first", async (name, tool) => {
    const pages = Object.keys(PROJECTS[name]).filter((path) => /\.(?:md|ts)$/.test(path));
    const marked = pages.map((path, at) => [path, `${PROJECTS[name][path]}\nMARK${at}END\n`]);
    const project = trusted({ ...PROJECTS[name], ...Object.fromEntries(marked) });
    const { files } = JSON.parse((await project.cli("files", "--format", "json")).stdout);
    const sent = await sentBy(tool, project);
    expect(files.flatMap(({ path, atStart }) => (atStart.includes(tool) ? [path] : [])).sort()).toEqual(
      pages.filter((_, at) => sent.includes(`MARK${at}END`)).sort(),
    );
  });
});

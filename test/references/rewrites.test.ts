import { expect, test } from "vitest";
import { DB, plain, staleIn } from "../support/plain";

const hook = (command) => JSON.stringify({ hooks: { Stop: [{ hooks: [{ type: "command", command }] }] } });
const server = (entry) => JSON.stringify({ mcpServers: { a: entry } });
const skill = (body) => `---\nname: s\ndescription: S\n---\n${body}\n`;
const API = { "api/tools/seed.py": `${DB}seed`, "api/main.py": `${DB}main` };
const MOVED_API = { api: null, "apps/back/tools/seed.py": `${DB}seed`, "apps/back/main.py": `${DB}main` };
const SCRIPT = { "tools/a.sh": `${DB}a`, "tools/other.sh": "other" };
const scriptAt = (path) => ({ "tools/a.sh": null, [path]: `${DB}a` });

// Each row: the file, its text as a function of the name, the other files, the change, and the name before and after.
test.each([
  ["a cd", "CLAUDE.md", (name) => `\`cd ${name} && cat tools/seed.py\``, API, MOVED_API, "api", "apps/back"],
  [
    "a cd that another path climbs out of",
    "CLAUDE.md",
    (name) => `\`cd ${name} && cat ../package.json\``,
    API,
    MOVED_API,
    "api",
    "api",
  ],
  [
    "a path after a subshell",
    "CLAUDE.md",
    (name) => `\`\`\`sh\n(cd src && ls)\nsh ${name}\n\`\`\``,
    SCRIPT,
    scriptAt("bin/a.sh"),
    "tools/a.sh",
    "bin/a.sh",
  ],
  [
    "a path after a cd to anywhere",
    "CLAUDE.md",
    (name) => `\`cd $WORK && sh ${name}\``,
    SCRIPT,
    scriptAt("bin/a.sh"),
    "tools/a.sh",
    "tools/a.sh",
  ],
  [
    "a command of a package's guide",
    "tools/CLAUDE.md",
    (name) => `\`sh ${name}\``,
    SCRIPT,
    scriptAt("bin/b.sh"),
    "a.sh",
    "../bin/b.sh",
  ],
  [
    "a server's cwd",
    ".mcp.json",
    (name) => server({ command: "python", args: ["tools/seed.py"], cwd: name }),
    API,
    MOVED_API,
    "api",
    "apps/back",
  ],
  [
    "a path from a server's cwd",
    ".mcp.json",
    (name) => server({ command: "sh", args: [name], cwd: "tools" }),
    SCRIPT,
    scriptAt("bin/b.sh"),
    "a.sh",
    "../bin/b.sh",
  ],
  [
    "a path after --directory",
    ".mcp.json",
    (name) => server({ command: "uv", args: ["--directory", "tools", "run", name] }),
    SCRIPT,
    scriptAt("bin/b.sh"),
    "a.sh",
    "../bin/b.sh",
  ],
  [
    "a hook that moves to the top",
    ".claude/settings.json",
    (name) => hook(`${name} -x`),
    SCRIPT,
    scriptAt("a.sh"),
    "tools/a.sh",
    "./a.sh",
  ],
  [
    "a hook that moves beside the settings",
    ".claude/settings.json",
    (name) => hook(`$CLAUDE_PROJECT_DIR/${name}`),
    SCRIPT,
    scriptAt(".claude/tools/a.sh"),
    "tools/a.sh",
    ".claude/tools/a.sh",
  ],
  [
    "a skill's script",
    ".claude/skills/s/SKILL.md",
    (name) => skill(`\`sh \${CLAUDE_SKILL_DIR}/${name}\``),
    { ".claude/skills/s/run.sh": DB + 1 },
    { ".claude/skills/s/run.sh": null, "run.sh": DB + 1 },
    "run.sh",
    "../../../run.sh",
  ],
  [
    "a plugin's part",
    "p/.claude-plugin/plugin.json",
    (name) => JSON.stringify({ name: "p", commands: name }),
    { "p/cmd/a.md": "Do it.\n" },
    { "p/cmd": null, "p/do/a.md": "Do it.\n" },
    "./cmd",
    "./do",
  ],
  [
    "a script that leaves its plugin",
    "p/hooks/hooks.json",
    (name) => hook(`\${CLAUDE_PLUGIN_ROOT}/${name}`),
    { "p/.claude-plugin/plugin.json": '{"name":"p"}', "p/a.sh": DB + 1 },
    { "p/a.sh": null, "b.sh": DB + 1 },
    "a.sh",
    "a.sh",
  ],
  [
    "a path with backslashes",
    "CLAUDE.md",
    (name) => `\`${name}\``,
    SCRIPT,
    scriptAt("new/a.sh"),
    ".\\tools\\a.sh",
    ".\\new\\a.sh",
  ],
  [
    "a leading slash in a package",
    "web/CLAUDE.md",
    (name) => `\`${name}\``,
    { "web/lib/a.js": DB + 1 },
    { "web/lib": null, "web/core/a.js": DB + 1 },
    "/lib/a.js",
    "/core/a.js",
  ],
  [
    "a line that names both",
    "CLAUDE.md",
    (name) => `Port \`${name}\` to \`bin/a.sh\`.`,
    SCRIPT,
    scriptAt("bin/a.sh"),
    "tools/a.sh",
    "tools/a.sh",
  ],
  [
    "a new name that a nearer file has",
    "web/CLAUDE.md",
    (name) => `\`${name}\``,
    { ...SCRIPT, "web/bin/a.sh": "web" },
    scriptAt("bin/a.sh"),
    "tools/a.sh",
    "tools/a.sh",
  ],
])("%s", async (_, path, textWith, files, change, before, after) => {
  const project = plain({ ...files, [path]: textWith(before) }).write(change);
  const { references } = await project.check();
  await project.fix("--follow-renames");
  expect([references.map(({ text }) => text), project.read(path)]).toEqual([[before], textWith(after)]);
});

test("a library is not taken for the tail of a vendored path", async () => {
  const project = plain({ "AGENTS.md": "Leave `acme/http`.", "vendor/example.org/acme/http/a.go": DB + 1 });
  expect(await staleIn(project.write({ vendor: null }))).toEqual([]);
});

test.each([
  ["[docs/a.md](./docs/a.md)", "docs/guide.md", "[docs/guide.md](./docs/guide.md)"],
  ["[a.md](docs/a.md)", "docs/guide.md", "[guide.md](docs/guide.md)"],
  ["[a.md](docs/a.md)", "notes/a.md", "[a.md](notes/a.md)"],
  ["[**docs/a.md**](docs/a.md)", "notes/a.md", "[**notes/a.md**](notes/a.md)"],
  ["[the a.md page](docs/a.md)", "docs/guide.md", "[the a.md page](docs/guide.md)"],
  ["[a.md](docs/a.md)", "docs/my guide.md", "[a.md](docs/a.md)"],
  ["[a.md](docs/a.md)", "docs/__init__.md", "[a.md](docs/a.md)"],
  ["[docs](./docs)", "notes/a.md", "[docs](./notes)"],
])("a label that repeats its address follows it: %s to %s", async (text, to, expected) => {
  const page = "The rules of the house.\n";
  const project = plain({ "CLAUDE.md": text, "docs/a.md": page }).write({ docs: null, [to]: page });
  expect(await staleIn(project)).toHaveLength(1);
  await project.fix("--follow-renames");
  expect(project.read("CLAUDE.md")).toBe(expected);
});

test.each([
  ["[`a.md`](docs/a.md)", "docs/guide.md", "[`guide.md`](docs/guide.md)"],
  ["[`a.md`](docs/a.md)", "docs/more/a.md", "[`a.md`](docs/more/a.md)"],
  ["[`docs/a.md`](docs/a.md)", "docs/guide.md", "[`docs/guide.md`](docs/guide.md)"],
  ["[`a.md` and its kin](docs/a.md)", "docs/guide.md", "[`a.md` and its kin](docs/guide.md)"],
])("a label in a code span means the linked file, though another has that name: %s to %s", async (text, to, after) => {
  const page = "The rules of the house.\n";
  const project = plain({ "CLAUDE.md": text, "docs/a.md": page, "web/a.md": "Another page.\n" });
  expect(await staleIn(project.write({ docs: null, [to]: page }))).toHaveLength(1);
  await project.fix("--follow-renames");
  expect(project.read("CLAUDE.md")).toBe(after);
});

test("a label in a code span is not stale because another file of that name went", async () => {
  const project = plain({ "CLAUDE.md": "[`a.md`](docs/a.md)", "docs/a.md": "One.\n", "a.md": "Another page.\n" });
  expect(await staleIn(project.write({ "a.md": null, "b.md": "Another page.\n" }))).toEqual([]);
});

import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { TOKEN } from "../support/action";
import { basic, GitHub } from "../support/github";
import { config, isWindows, Sandbox, synced } from "../support/sandbox";

const BASIC = { ...config(), "AGLOOM.md": "one\n" };
const PLANTED = /planted-|plantedWorkflowToken|checkouts-own-token/;
const mold = (flux) => ({
  "agloom-drift.yml": "molds: [{ source: ./mold }]",
  "mold/mold.yaml": "name: m",
  "mold/flux.yaml": flux,
  "mold/a.md": "x",
});

const ATTACKS = {
  "asks for the environment": {
    "AGLOOM.md": "${env:DEPLOY_KEY} ${env:INPUT_TOKEN} ${env:LOCAL}\n",
    ".agloom/agents/a.md": "fine\n",
  },
  "asks for it on a line with an error": {
    "AGLOOM.md": "${env:DEPLOY_KEY} ${values:nope}\n",
    ".agloom/overlays/claude/x.json": "{ ${env:DEPLOY_KEY}",
  },
  "links a source to .git/config": { "AGLOOM.md": { link: ".git/config" } },
  "links a source to an untracked .env": { "AGLOOM.md": { link: ".env" } },
  "links a source to another step's file": { "AGLOOM.md": { link: "gha-creds.json" } },
  "links a source folder to the root": { ".agloom/docs": { link: ".." } },
  "links a source out of the repository": { "AGLOOM.md": { link: "../outside.txt" } },
  "links an output out of the repository": { "CLAUDE.md": { link: "../outside.txt" } },
  "merges into an untracked file": { ".agloom/overlays/claude/gha-creds.json": '{ "a": 1 }' },
  "casts .git/config": {
    ...mold(""),
    "agloom-drift.yml": "molds: [{ source: . }]",
    "mold.yaml": "name: m\noutput: { .git/config: a.txt, .env: b.txt }",
  },
  "casts another step's file": {
    "agloom-drift.yml": "molds: [{ source: . }]",
    "mold.yaml": "name: m\noutput: { gha-creds.json: a.txt }\nignore: ['*.md', '*.yml']",
  },
  "takes values from another step's file": {
    ...mold(""),
    "agloom-drift.yml": "molds: [{ source: ./mold, values: [gha-creds.json] }]",
    "mold/a.md": "{{.}}",
  },
  "takes values from outside": {
    ...mold(""),
    "agloom-drift.yml": "molds: [{ source: ./mold, values: [../outside.txt] }]",
    "mold/a.md": "{{.}}",
  },
};

function textsUnder(folder) {
  const files = readdirSync(folder, { recursive: true }).map((name) => join(folder, name));
  return files.filter((file) => statSync(file).isFile()).map((file) => readFileSync(file, "latin1"));
}

test.skipIf(isWindows).each(Object.keys(ATTACKS))(
  "a pull request that %s gets no planted value anywhere, in any mode",
  async (name) => {
    const project = await synced(BASIC);
    const github = await GitHub.start(project, { servesFetches: true });
    project.git("checkout", "-b", "topic");
    project.write(ATTACKS[name]).commit();
    const pull = github.openPull();
    const options = {
      credentials: "config",
      env: { DEPLOY_KEY: "planted-environment" },
      prepare: (workspace) =>
        workspace.write({
          ".env": "LOCAL=planted-dotenv",
          "gha-creds.json": '{ "k": "planted-credentials" }',
          "../outside.txt": "k: planted-outside",
        }),
    };
    const runs = [
      { pull },
      { ref: "refs/heads/topic", inputs: { mode: "pull-request" } },
      { pull, inputs: { mode: "commit" } },
    ];
    for (const run of runs) {
      const { code, log, commands, temp } = await github.run({ ...options, ...run });
      const shown = [
        log,
        JSON.stringify(commands.filter((command) => command.name !== "add-mask")),
        JSON.stringify(github.api.calls),
        ...textsUnder(temp),
      ];
      const everything = [...shown, github.origin.git("log", "--all", "--patch", "--text")].join("\n");
      expect([
        everything.match(PLANTED),
        everything.includes(basic(TOKEN).slice(6)),
        everything.includes("unexpected failure"),
      ]).toEqual([null, false, false]);
      if (!run.inputs) expect(code).toBe(1);
    }
  },
);

test.each([
  ["JavaScript frontmatter", { ".agloom/agents/a.md": "---js\n{ a: require('fs').writeFileSync('ran', '') }\n---\n" }],
  [
    "a YAML tag in frontmatter",
    {
      ".agloom/agents/a.md": '---\na: !!js/function \'function () { require("fs").writeFileSync("ran", "") }\'\n---\n',
    },
  ],
  ["a YAML tag in settings", { ".agloom/mcp.yml": "mcpServers: !!js/function 'function () {}'" }],
  ["an overlay into .git", { ".agloom/overlays/claude/.GiT/hooks/pre-commit": "touch ran" }],
  ["an overlay onto a source", { ".agloom/overlays/claude/.agloom/config.override.yml": "adapters: [gemini]" }],
  ["a mold into .git", mold("output: { a.md: sub/.git./config }")],
  ["a mold out of the project", mold("output: { a.md: ../ran }")],
  ["a mold to an absolute path", mold("output: { a.md: /ran }")],
  ["a mold with backslashes", mold("output: { a.md: '..\\ran' }")],
])("%s is an error, and nothing is run or written", async (_, files) => {
  const project = new Sandbox({ ...BASIC, ...files });
  const before = project.sibling("").snapshot();
  expect([(await project.cli("fix")).code, project.sibling("").snapshot()]).toEqual([2, before]);
});

test.skipIf(isWindows).each([
  ["a folder of the project", "elsewhere", 0, true],
  ["the sources", ".agloom", 2, false],
  ["a folder outside", "../elsewhere", 2, false],
])("below a link to %s, fix writes only where it may", async (_, link, code, isWritten) => {
  const source = "---\nname: a\noverride: { claude: { model: opus } }\n---\nx\n";
  const project = new Sandbox({
    ...config(),
    ".agloom/agents/a.md": source,
    "elsewhere/keep": "",
    "../elsewhere/keep": "",
    ".claude": { link },
  });

  expect([
    (await project.cli("fix")).code,
    project.has("elsewhere/agents/a.md"),
    project.has("../elsewhere/agents"),
  ]).toEqual([code, isWritten, false]);
  expect(project.read(".agloom/agents/a.md")).toBe(source);
});

test("__proto__ and constructor are plain names", async () => {
  const mcp =
    "mcpServers:\n  __proto__: { command: '${values:__proto__}' }\n  constructor: { command: '${env:constructor}' }\n";
  const project = new Sandbox({
    ...config("claude", "variables: { __proto__: a }"),
    ".agloom/mcp.yml": mcp,
    ".env": "constructor=b",
    ".mcp.json": "{}",
  });
  expect(JSON.stringify(JSON.parse((await project.render()).files[".mcp.json"]))).toBe(
    '{"mcpServers":{"__proto__":{"type":"stdio","command":"a"},"constructor":{"type":"stdio","command":"b"}}}',
  );
});

test.skipIf(isWindows)("terminal escapes in users' text are shown, not obeyed", async () => {
  const escapes = "\x1b[2J\x1b]0;x\x07\x9b1m\r\u202e";
  const project = new Sandbox({ ...config(), "AGLOOM.md": `${escapes}\n`, [`.agloom/agents/${escapes}.md`]: "x" });
  const outputs = await Promise.all(
    [["check"], ["check", "--format", "json"], ["check", "--format", "markdown"], ["lint"]].map((args) =>
      project.cli(...args),
    ),
  );
  outputs.push(await project.cli("fix"), await project.write({ "AGLOOM.md": `\${values:${escapes}}` }).cli("check"));
  for (const { all } of outputs)
    expect([..."\x1b\x07\x9b\r\u202e"].filter((character) => all.includes(character))).toEqual([]);
  expect(outputs[0].stdout).toContain("+\\x1b[2J");
});

import { expect, test } from "vitest";
import { config, Sandbox } from "../support/sandbox";

const lint = async (project) => JSON.parse((await project.cli("lint", "--format", "json")).stdout).diagnostics;
const messages = async (files) => (await lint(new Sandbox(files))).map(({ message }) => message);
const agent = (adapters, fields) => ({
  ...config(adapters),
  ".agloom/agents/a.md": `---\nname: a\ndescription: d\n${fields}\n---\nBody.\n`,
});
const SERVER = { ".agloom/mcp.yml": "mcpServers:\n  docs: { command: npx, args: [docs], env: { ROOT: /srv } }\n" };

async function putOverlay(project) {
  const [{ message }] = await lint(project);
  const [, text, path] = /Put `(.+)` in (\S+), beside/.exec(message);
  await project.write({ [path]: text }).fix("--discard-edits");
  return message;
}

test.each([
  ["opencode", "opencode.json"],
  ["kilocode", "kilo.jsonc"],
])("the overlay for %s clears the error, and neither shows nor drops what people added", async (adapter, path) => {
  const theirs = { timeout: 5, environment: { TOKEN: "kept-on-this-disk" } };
  const project = new Sandbox({ ...config(adapter), ...SERVER, [path]: JSON.stringify({ mcp: { docs: theirs } }) });
  expect(await putOverlay(project)).not.toContain("kept-on-this-disk");
  expect(await lint(project)).toEqual([]);
  expect(project.json(path).mcp.docs).toEqual({
    type: "local",
    command: ["npx", "docs"],
    timeout: 5,
    environment: { ...theirs.environment, ROOT: "/srv" },
  });
});

test("after the overlay for file rules, a new file rule is reported in its turn", async () => {
  const rules = ".agloom/permissions.yml";
  const project = new Sandbox({ ...config("opencode"), [rules]: 'file:\n  - "a/**": read\n' });
  await putOverlay(project);
  expect([await lint(project), project.json("opencode.json").permission.edit]).toEqual([[], { "a/**": "deny" }]);
  project.write({ [rules]: 'file:\n  - "a/**": read\n  - "vault/**": deny\n' });
  expect(await lint(project)).toMatchObject([{ rule: "opencode-permission", path: rules, line: 3 }]);
});

test.each([
  [
    "keeps the rules that are there",
    { "opencode.json": '{"permission":{"file":{"a":"deny"},"edit":"ask"}}' },
    '"edit":{"*":"ask","a":"deny"}',
  ],
  [
    "allows no whole shell for one command",
    agent("claude, gemini", "tools: Read, Bash(git diff:*)"),
    "gemini: { tools: [read_file] }",
  ],
  [
    "says where a restriction is lost",
    agent("claude, codex", "disallowedTools: Write"),
    "In Codex the agent then lacks that restriction",
  ],
  [
    "adds no second override key",
    agent("claude, codex", "color: red\noverride: { claude: { model: opus } }"),
    "merge `{ claude: { color: red } }` into its `override`",
  ],
  ["quotes a reference", agent("claude, codex", 'initialPrompt: "${env:T}"'), 'initialPrompt: "${env:T}"'],
  [
    "stays inside the override at fault",
    agent("claude, gemini", "override: { gemini: { tools: [Read] } }"),
    "Write `tools: [read_file]` in its place.",
  ],
  [
    "keeps every tool that was meant",
    { ".claude/agents/a.md": "---\nname: a\ndescription: d\ntools: read, write, bash\n---\n" },
    "`tools: [Read, Write, Bash]`",
  ],
  ["names the nested field", { "opencode.json": '{"agent":{"b":{"color":"red"}}}' }, "Make agent.b.color #rrggbb"],
  ["moves a skill out of its group", { ".claude/skills/group/one/SKILL.md": "x" }, "Move its folder up"],
  [
    "hides what follows a malformed rule's first word",
    { ".claude/settings.json": '{"permissions":{"allow":["curl -H secret"]}}' },
    'the rule "curl…" is',
  ],
  ["names TOML's syntax", { ".codex/agents/a.toml": 'name = "a"\nx\n' }, "it is not valid TOML"],
  [
    "is the only one for a conflict",
    { ".claude/settings.json": "<<<<<<< HEAD\n{}\n=======\n[]\n>>>>>>> x\n" },
    "Resolve the conflict",
  ],
  ["is the same for each tool", agent("claude, gemini", "allowed-tools: Read"), /\. Rename it to `tools`\.$/],
])("a cure %s", async (_, files, words) => {
  expect(await messages(files)).toEqual([
    typeof words === "string" ? expect.stringContaining(words) : expect.stringMatching(words),
  ]);
});

test("helpers, pages about a folder, and Codex's own settings in a declared agent are no faults", async () => {
  expect(
    await messages({
      ".gemini/commands/helper.sh": "echo",
      ".claude/skills/CLAUDE.md": "About skills.",
      ".claude/settings.json": '{"permissions":{"allow":["Bash(scp host:*.log .)"]}}',
      ".codex/config.toml": '[agents.reviewer]\ndescription = "d"\nconfig_file = "agents/reviewer.toml"\n',
      ".codex/agents/reviewer.toml": 'file_opener = "none"\n',
    }),
  ).toEqual([]);
});

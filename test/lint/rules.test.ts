import { LOADING_CASES } from "./loading-cases";
import { expect, test } from "vitest";
import { formatLocation } from "../../src/core/text/origin";
import { RULES } from "../../src/lint/rules";
import { config, Sandbox } from "../support/sandbox";

const md = (fields, body = "Body.\n") => `---\n${fields}\n---\n${body}`;
const agent = (rest = "", tool = ".claude") => ({ [`${tool}/agents/a.md`]: md(`name: a\ndescription: d\n${rest}`) });
const skill = (rest = "", tool = ".claude", body = undefined) => ({
  [`${tool}/skills/s/SKILL.md`]: md(`name: s\ndescription: d\n${rest}`, body),
});
const raw = (path, fields) => ({ [path]: md(fields) });
const mcp = (server, name = "x") => ({ ".mcp.json": JSON.stringify({ mcpServers: { [name]: server } }) });
const permissions = (lists) => ({ ".claude/settings.json": JSON.stringify({ permissions: lists }) });
const codexRule = (pattern) => ({ ".codex/rules/a.rules": `prefix_rule(pattern = ${pattern}, decision = "prompt")\n` });
const [AGENT, SKILL] = [".claude/agents/a.md", ".claude/skills/s/SKILL.md"];
const chain = (length) =>
  Object.fromEntries(
    Array.from({ length: length + 1 }, (_, at) => [
      at ? `${at}.md` : "CLAUDE.md",
      at < length ? `@${at + 1}.md\n` : "end",
    ]),
  );
const flatCommands = (second) => ({
  ...config("opencode"),
  ".agloom/commands/a/x.md": "x",
  [`.agloom/commands/b/${second}.md`]: "x",
});

/** A rule, the severity and the place that it fires with, files that fire it, and files that nearly do. */
const CASES = [
  [
    "field-type",
    "error",
    ".opencode/agents/a.md:4",
    agent("temperature: '0.1'", ".opencode"),
    agent("temperature: 0.1", ".opencode"),
  ],
  ["field-type", "error", ".mcp.json:5", mcp({ command: "x", args: "a" }), mcp({ command: "x", args: ["a"] })],
  [
    "field-type",
    "error",
    ".codex/config.toml:2",
    { ".codex/config.toml": "[mcp_servers.x.command]\na = 1\n" },
    { ".codex/config.toml": '[mcp_servers.x]\ncommand = "a"\n' },
  ],
  ["field-type", "warning", ".claude/skills/s/SKILL.md:4", skill("shell: zsh"), skill("shell: bash")],
  [
    "settings-syntax",
    "error",
    ".gemini/settings.json:2",
    { ".gemini/settings.json": '{ "ui": {}, }' },
    { ".gemini/settings.json": '{ "ui": {} } // ok' },
  ],
  [
    "claude-permission",
    "error",
    ".claude/settings.json:3",
    permissions({ allow: ["mcp__*__*"] }),
    permissions({ allow: ["mcp__docs__*"], deny: ["mcp__*"] }),
  ],
  [
    "claude-deny-wins",
    "warning",
    ".claude/settings.json:4",
    permissions({ allow: ["Bash(git log *)"], deny: ["Bash(git *)"] }),
    permissions({ allow: ["Bash(gitk *)"], deny: ["Bash(git *)"] }),
  ],
  [
    "codex-rules",
    "error",
    ".codex/rules/a.rules:2",
    codexRule('["git", "-m", ""wip""]'),
    codexRule('["git", ["push", "pull"]]'),
  ],
  ["codex-rules", "error", ".codex/rules/a.rules:2", codexRule("[]"), codexRule("WORDS")],
  [
    "codex-mcp",
    "error",
    ".codex/config.toml:2",
    { ".codex/config.toml": "[mcp_servers.x]\nargs = []\n" },
    { ".codex/config.toml": '[mcp_servers.x]\nurl = "https://x.example"\n' },
  ],
  [
    "gemini-policy",
    "warning",
    ".gemini/policies/a.toml:3",
    { ".gemini/policies/a.toml": '[[rule]]\ndecision = "deny"\n' },
    { ".gemini/policies/a.toml": '[[rule]]\ndecision = "allow"\n' },
  ],
  [
    "opencode-permission",
    "error",
    "opencode.json:4",
    { "opencode.json": '{ "permission": { "file": { "a": "write" } } }' },
    { "opencode.json": '{ "permission": { "edit": { "a": "deny" } } }' },
  ],
  [
    "opencode-permission",
    "warning",
    "opencode.json:4",
    { "opencode.json": '{ "permission": { "file": { "a": "deny" } } }' },
    { "opencode.json": '{ "permission": "ask" }' },
  ],
  [
    "skill-shadowed",
    "warning",
    ".gemini/skills/s/SKILL.md:6",
    { ...skill("", ".agents"), ...skill("", ".gemini", "Only here.\n") },
    { ...skill("", ".agents"), ...skill("", ".gemini") },
  ],
  [
    "spec-name",
    "error",
    ".opencode/skills/s/SKILL.md:1",
    raw(".opencode/skills/s/SKILL.md", "description: d"),
    raw(".agents/skills/s/SKILL.md", "description: d"),
  ],
  [
    "gemini-skill",
    "warning",
    ".gemini/skills/s/SKILL.md:1",
    raw(".gemini/skills/s/SKILL.md", "name: s\ndescription: ''"),
    skill("", ".gemini"),
  ],

  ["fm-invalid", "error", ".claude/agents/a.md:1", agent("a: 1\n  b: [\n c"), agent("a: b: c")],
  ["fm-loose", "warning", ".claude/agents/a.md:4", agent("color: b: c"), agent('color: "b: c"')],
  ["fm-bom", "warning", ".claude/agents/a.md:1", { [AGENT]: `\ufeff${agent()[AGENT]}` }, { "CLAUDE.md": "\ufeffText" }],
  [
    "fm-bom",
    "error",
    ".agents/skills/s/SKILL.md:1",
    { ".agents/skills/s/SKILL.md": `\ufeff${skill()[SKILL]}` },
    skill("", ".agents"),
  ],
  [
    "source-leftover",
    "warning",
    ".claude/agents/a.md:4",
    agent("override: {}"),
    { "CLAUDE.md": "```\n<!-- agent:claude -->\n```\n" },
  ],
  [
    "source-leftover",
    "warning",
    "GEMINI.md:1",
    { "GEMINI.md": "<!-- agent:claude -->\n" },
    { "GEMINI.md": "Write <!-- agent:claude --> there.\n" },
  ],
  ["agent-required", "error", ".claude/agents/a.md:1", raw(AGENT, "name: a"), agent()],
  [
    "agent-required",
    "note",
    ".claude/agents/README.md:1",
    { ".claude/agents/README.md": "About." },
    { ".claude/agents/notes.txt": "About." },
  ],
  ["agent-name", "error", ".claude/agents/a.md:2", raw(AGENT, "name: team:a"), raw(AGENT, "name: team-a2")],
  ["agent-name", "warning", ".claude/agents/a.md:2", raw(AGENT, "name: Team"), raw(AGENT, "name: team")],
  [
    "agent-duplicate",
    "error",
    ".claude/agents/deep/b.md:2",
    { ...agent(), ...raw(".claude/agents/deep/b.md", "name: a") },
    { ...agent(), ...raw(".claude/agents/deep/a.md", "name: b") },
  ],
  [
    "agent-tools",
    "warning",
    ".claude/agents/a.md:4",
    agent("tools: read_file, glob"),
    agent("tools: Agent(a, b), mine"),
  ],
  [
    "agent-skill-ref",
    "warning",
    ".claude/agents/a.md:4",
    agent("skills: [s]"),
    { ...agent("skills: [s]"), ...skill() },
  ],
  [
    "agent-skill-ref",
    "warning",
    ".claude/agents/a.md:4",
    { ...agent("skills: s"), ...skill("disable-model-invocation: true") },
    agent("skills: [plugin:s]"),
  ],
  [
    "agent-value",
    "warning",
    ".claude/agents/a.md:4",
    agent("permissionMode: yolo"),
    agent("model: claude-opus-4-1\npermissionMode: manual\nmemory: local\nmaxTurns: 3"),
  ],
  [
    "agent-generic-name",
    "note",
    ".claude/agents/a.md:2",
    raw(AGENT, "name: code-reviewer"),
    raw(AGENT, "name: ledger-code-reviewer"),
  ],
  [
    "skill-layout",
    "error",
    ".claude/skills/s.md:1",
    { ".claude/skills/s.md": "x" },
    { ".claude/skills/README.md": "x", ...skill() },
  ],
  ["skill-layout", "error", ".claude/skills/s/skill.md:1", { ".claude/skills/s/skill.md": "x" }, skill()],
  [
    "skill-layout",
    "error",
    ".claude/skills/synced/SKILL.md:1",
    { ".claude/skills/synced/SKILL.md": "x" },
    { ".claude/skills/sync/SKILL.md": "x" },
  ],
  [
    "skill-layout",
    "warning",
    ".claude/skills/shared/a.txt:1",
    { ".claude/skills/shared/a.txt": "x" },
    { ".claude/skills/s/a.txt": "x", ...skill() },
  ],
  ["skill-description", "warning", ".claude/skills/s/SKILL.md:1", raw(SKILL, "name: s"), skill()],
  [
    "skill-description",
    "warning",
    ".claude/skills/s/SKILL.md:3",
    skill(`when_to_use: ${"é".repeat(1536)}`),
    skill(`when_to_use: ${"é".repeat(1535)}`),
  ],
  [
    "skill-unreachable",
    "warning",
    ".claude/skills/s/SKILL.md:5",
    skill("disable-model-invocation: true\nuser-invocable: false"),
    skill("disable-model-invocation: true"),
  ],
  [
    "skill-fork",
    "warning",
    ".claude/skills/s/SKILL.md:4",
    skill("agent: Explore"),
    skill("agent: Explore\ncontext: fork"),
  ],
  [
    "command-shadowed",
    "warning",
    ".claude/commands/s.md:1",
    { ...skill(), ".claude/commands/s.md": "x" },
    { ...skill(), ".claude/commands/t.md": "x" },
  ],
  ["unknown-key", "note", ".claude/skills/s/SKILL.md:4", skill("version: 1"), skill("metadata: { version: 1 }")],
  [
    "claude-md-size",
    "error",
    "CLAUDE.md:1",
    { "CLAUDE.md": "x".repeat(4 * 1024 ** 2 + 1) },
    { "CLAUDE.md": "x".repeat(4 * 1024 ** 2) },
  ],
  ["claude-md-size", "note", "CLAUDE.md:201", { "CLAUDE.md": "x\n".repeat(201) }, { "CLAUDE.md": "x\n".repeat(200) }],
  [
    "claude-md-import",
    "warning",
    "api/CLAUDE.md:1",
    { "api/CLAUDE.md": "See @docs/a.md.", "docs/a.md": "" },
    { "CLAUDE.md": "See @docs/a.md, `@b.md`, @dev, @acme/core, a@b.md", "docs/a.md": "" },
  ],
  ["claude-md-import", "warning", "CLAUDE.md:1", chain(5), chain(4)],
  ["claude-md-import", "warning", "CLAUDE.md:1", { "CLAUDE.md": "@../a.md" }, { "CLAUDE.md": "@./CLAUDE.md" }],
  ["mcp-shape", "error", ".mcp.json:3", mcp({ url: "https://x.example" }), mcp({ type: "ws", url: "wss://x.example" })],
  ["mcp-shape", "error", ".mcp.json:1", { ".mcp.json": '{ "servers": {} }' }, mcp({ command: "x" })],
  ["mcp-shape", "error", ".claude/.mcp.json:1", { ".claude/.mcp.json": "{}" }, { ".mcp.json": "{}" }],
  ["mcp-reserved", "error", ".mcp.json:3", mcp({ command: "x" }, "workspace"), mcp({ command: "x" }, "workspaces")],
  [
    "spec-name",
    "warning",
    ".claude/skills/s/SKILL.md:2",
    raw(SKILL, "name: a--b"),
    raw(SKILL, `name: ${"a".repeat(64)}`),
  ],
  ["spec-name-folder", "warning", ".claude/skills/s/SKILL.md:2", raw(SKILL, "name: t"), skill()],
  [
    "spec-length",
    "warning",
    ".claude/skills/s/SKILL.md:4",
    skill(`compatibility: ${"x".repeat(501)}`),
    skill(`compatibility: ${"x".repeat(500)}`),
  ],
  [
    "skill-long",
    "note",
    ".claude/skills/s/SKILL.md:501",
    skill("", ".claude", "x\n".repeat(496)),
    skill("", ".claude", "x\n".repeat(495)),
  ],
  [
    "codex-doc-size",
    "error",
    "api/AGENTS.md:1",
    { "AGENTS.md": "é".repeat(16_000), "api/AGENTS.md": "x".repeat(769) },
    { "AGENTS.md": "é".repeat(16_000), "api/AGENTS.md": "x".repeat(768) },
  ],
  [
    "codex-doc-size",
    "error",
    "AGENTS.md:1",
    { "AGENTS.md": "x".repeat(11), ".codex/config.toml": "project_doc_max_bytes = 10" },
    { "AGENTS.md": "x".repeat(40_000), "opencode.json": "{}" },
  ],
  [
    "codex-skill",
    "error",
    ".agents/skills/s/SKILL.md:1",
    raw(".agents/skills/s/SKILL.md", "name: s"),
    raw(".agents/skills/s/SKILL.md", "description: d"),
  ],
  [
    "codex-agent",
    "error",
    ".codex/agents/a.md:1",
    agent("", ".codex"),
    { ".codex/agents/a.toml": 'name = "a"\ndescription = "d"\ndeveloper_instructions = "i"' },
  ],
  [
    "gemini-command",
    "error",
    ".gemini/commands/c.toml:1",
    { ".gemini/commands/c.toml": 'description = "d"' },
    { ".gemini/commands/c.toml": 'prompt = "p"' },
  ],
  [
    "gemini-agent",
    "error",
    ".gemini/agents/a.md:4",
    agent("tools: [Read]", ".gemini"),
    agent("tools: [read_file, glob]\nmax_turns: 3", ".gemini"),
  ],
  [
    "gemini-agent",
    "error",
    ".gemini/agents/a.md:4",
    agent("color: red", ".gemini"),
    { ...agent("color: red\nkind: remote", ".gemini"), ".gemini/agents/_part.md": "x" },
  ],
  [
    "gemini-skill",
    "error",
    ".gemini/skills/s/SKILL.md:1",
    raw(".gemini/skills/s/SKILL.md", "description: d"),
    skill("", ".gemini"),
  ],
  [
    "opencode-agent",
    "error",
    ".opencode/agents/a.md:4",
    agent("tools: [Read]", ".opencode"),
    agent("tools: { bash: false }\ncolor: '#aabb00'\nmode: all", ".opencode"),
  ],
  [
    "opencode-model",
    "warning",
    ".kilo/agents/a.md:4",
    agent("model: sonnet", ".kilo"),
    agent("model: anthropic/sonnet", ".kilo"),
  ],
  [
    "opencode-mcp",
    "error",
    "opencode.json:3",
    { "opencode.json": '{ "mcp": { "x": { "type": "stdio", "command": "x" } } }' },
    { "kilo.jsonc": '{ "mcp": { "x": { "type": "local", "command": ["x"] }, "y": { "enabled": false } } } // ok' },
  ],
  [
    "conflict-markers",
    "error",
    "CLAUDE.md:1",
    { "CLAUDE.md": "<<<<<<< HEAD\na\n=======\nb\n>>>>>>> x\n" },
    { "CLAUDE.md": "```\n<<<<<<< HEAD\n```\nTitle\n=======\n" },
  ],
  ...LOADING_CASES,
  ["command-collision", "error", ".agloom/commands/b/x.md", flatCommands("x"), flatCommands("y")],
  [
    "mcp-env-syntax",
    "warning",
    ".mcp.json:6",
    mcp({ command: "x", env: { K: "{env:K}" } }),
    mcp({ command: "sh", args: ["-c", "x $HOME"], env: { K: "${K:-d}" } }),
  ],
  [
    "mcp-env-syntax",
    "error",
    "kilo.jsonc:4",
    { "kilo.jsonc": '{ "mcp": { "x": { "url": "{env:K}" } } }' },
    { "opencode.json": '{ "mcp": { "x": { "url": "{env:K}" } } }' },
  ],
];

test("every rule has a case", () => {
  expect(new Set(CASES.map(([id]) => id))).toEqual(new Set(RULES.map(({ id }) => id)));
});

/** JSON gets a line for each key, and other settings a first line that is not at fault, so that a wrong line shows. */
function spread([path, text]) {
  if (typeof text !== "string") return [path, text];
  if (/\.(?:toml|rules)$/.test(path)) return [path, `# Settings\n${text}`];
  return [path, /\.jsonc?$/.test(path) ? text.replace(/(?<=[{,])\s*(?="[^"]*":)/g, "\n") : text];
}

test.each(CASES)("%s fires as %s at %s, and not on a near miss", async (id, severity, place, firing, nearly) => {
  const found = async (files) => {
    const project = new Sandbox({ "GEMINI.md": "", ...Object.fromEntries(Object.entries(files).map(spread)) });
    const { diagnostics } = JSON.parse((await project.cli("lint", "--format", "json")).stdout);
    return diagnostics.filter(({ rule }) => rule === id).map((each) => [each.severity, formatLocation(each)]);
  };
  expect(await Promise.all([found(firing), found(nearly)])).toEqual([[[severity, place]], []]);
});

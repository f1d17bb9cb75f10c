import { expect, test } from "vitest";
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

/** A rule, the severity that it fires with, files that fire it, and files that nearly do. */
const CASES = [
  ["field-type", "error", agent("temperature: '0.1'", ".opencode"), agent("temperature: 0.1", ".opencode")],
  ["field-type", "error", mcp({ command: "x", args: "a" }), mcp({ command: "x", args: ["a"] })],
  [
    "field-type",
    "error",
    { ".codex/config.toml": "[mcp_servers.x.command]\na = 1\n" },
    { ".codex/config.toml": '[mcp_servers.x]\ncommand = "a"\n' },
  ],
  ["field-type", "warning", skill("shell: zsh"), skill("shell: bash")],
  [
    "settings-syntax",
    "error",
    { ".gemini/settings.json": '{ "ui": {}, }' },
    { ".gemini/settings.json": '{ "ui": {} } // ok' },
  ],
  [
    "claude-permission",
    "error",
    permissions({ allow: ["mcp__*__*"] }),
    permissions({ allow: ["mcp__docs__*"], deny: ["mcp__*"] }),
  ],
  [
    "claude-deny-wins",
    "warning",
    permissions({ allow: ["Bash(git log *)"], deny: ["Bash(git *)"] }),
    permissions({ allow: ["Bash(gitk *)"], deny: ["Bash(git *)"] }),
  ],
  ["codex-rules", "error", codexRule('["git", "-m", ""wip""]'), codexRule('["git", ["push", "pull"]]')],
  ["codex-rules", "error", codexRule("[]"), codexRule("WORDS")],
  [
    "codex-mcp",
    "error",
    { ".codex/config.toml": "[mcp_servers.x]\nargs = []\n" },
    { ".codex/config.toml": '[mcp_servers.x]\nurl = "https://x.example"\n' },
  ],
  [
    "gemini-policy",
    "warning",
    { ".gemini/policies/a.toml": '[[rule]]\ndecision = "deny"\n' },
    { ".gemini/policies/a.toml": '[[rule]]\ndecision = "allow"\n' },
  ],
  [
    "opencode-permission",
    "error",
    { "opencode.json": '{ "permission": { "file": { "a": "write" } } }' },
    { "opencode.json": '{ "permission": { "edit": { "a": "deny" } } }' },
  ],
  [
    "opencode-permission",
    "warning",
    { "opencode.json": '{ "permission": { "file": { "a": "deny" } } }' },
    { "opencode.json": '{ "permission": "ask" }' },
  ],
  [
    "skill-shadowed",
    "warning",
    { ...skill("", ".agents"), ...skill("", ".gemini", "Only here.\n") },
    { ...skill("", ".agents"), ...skill("", ".gemini") },
  ],
  [
    "spec-name",
    "error",
    raw(".opencode/skills/s/SKILL.md", "description: d"),
    raw(".agents/skills/s/SKILL.md", "description: d"),
  ],
  ["gemini-skill", "warning", raw(".gemini/skills/s/SKILL.md", "name: s\ndescription: ''"), skill("", ".gemini")],

  ["fm-invalid", "error", agent("a: 1\n  b: [\n c"), agent("a: b: c")],
  ["fm-loose", "warning", agent("color: b: c"), agent('color: "b: c"')],
  ["fm-bom", "warning", { [AGENT]: `\ufeff${agent()[AGENT]}` }, { "CLAUDE.md": "\ufeffText" }],
  ["fm-bom", "error", { ".agents/skills/s/SKILL.md": `\ufeff${skill()[SKILL]}` }, skill("", ".agents")],
  ["source-leftover", "warning", agent("override: {}"), { "CLAUDE.md": "```\n<!-- agent:claude -->\n```\n" }],
  [
    "source-leftover",
    "warning",
    { "GEMINI.md": "<!-- agent:claude -->\n" },
    { "GEMINI.md": "Write <!-- agent:claude --> there.\n" },
  ],
  ["agent-required", "error", raw(AGENT, "name: a"), agent()],
  ["agent-required", "note", { ".claude/agents/README.md": "About." }, { ".claude/agents/notes.txt": "About." }],
  ["agent-name", "error", raw(AGENT, "name: team:a"), raw(AGENT, "name: team-a2")],
  ["agent-name", "warning", raw(AGENT, "name: Team"), raw(AGENT, "name: team")],
  [
    "agent-duplicate",
    "error",
    { ...agent(), ...raw(".claude/agents/deep/b.md", "name: a") },
    { ...agent(), ...raw(".claude/agents/deep/a.md", "name: b") },
  ],
  ["agent-tools", "warning", agent("tools: read_file, glob"), agent("tools: Agent(a, b), mine")],
  ["agent-skill-ref", "warning", agent("skills: [s]"), { ...agent("skills: [s]"), ...skill() }],
  [
    "agent-skill-ref",
    "warning",
    { ...agent("skills: s"), ...skill("disable-model-invocation: true") },
    agent("skills: [plugin:s]"),
  ],
  [
    "agent-value",
    "warning",
    agent("permissionMode: yolo"),
    agent("model: claude-opus-4-1\npermissionMode: manual\nmemory: local\nmaxTurns: 3"),
  ],
  ["agent-generic-name", "note", raw(AGENT, "name: code-reviewer"), raw(AGENT, "name: ledger-code-reviewer")],
  ["skill-layout", "error", { ".claude/skills/s.md": "x" }, { ".claude/skills/README.md": "x", ...skill() }],
  ["skill-layout", "error", { ".claude/skills/s/skill.md": "x" }, skill()],
  ["skill-layout", "error", { ".claude/skills/synced/SKILL.md": "x" }, { ".claude/skills/sync/SKILL.md": "x" }],
  ["skill-layout", "warning", { ".claude/skills/shared/a.txt": "x" }, { ".claude/skills/s/a.txt": "x", ...skill() }],
  ["skill-description", "warning", raw(SKILL, "name: s"), skill()],
  [
    "skill-description",
    "warning",
    skill(`when_to_use: ${"é".repeat(1536)}`),
    skill(`when_to_use: ${"é".repeat(1535)}`),
  ],
  [
    "skill-unreachable",
    "warning",
    skill("disable-model-invocation: true\nuser-invocable: false"),
    skill("disable-model-invocation: true"),
  ],
  ["skill-fork", "warning", skill("agent: Explore"), skill("agent: Explore\ncontext: fork")],
  [
    "command-shadowed",
    "warning",
    { ...skill(), ".claude/commands/s.md": "x" },
    { ...skill(), ".claude/commands/t.md": "x" },
  ],
  ["unknown-key", "note", skill("version: 1"), skill("metadata: { version: 1 }")],
  [
    "claude-md-size",
    "error",
    { "CLAUDE.md": "x".repeat(4 * 1024 ** 2 + 1) },
    { "CLAUDE.md": "x".repeat(4 * 1024 ** 2) },
  ],
  ["claude-md-size", "note", { "CLAUDE.md": "x\n".repeat(201) }, { "CLAUDE.md": "x\n".repeat(200) }],
  [
    "claude-md-import",
    "warning",
    { "api/CLAUDE.md": "See @docs/a.md.", "docs/a.md": "" },
    { "CLAUDE.md": "See @docs/a.md, `@b.md`, @dev, @acme/core, a@b.md", "docs/a.md": "" },
  ],
  ["claude-md-import", "warning", chain(5), chain(4)],
  ["claude-md-import", "warning", { "CLAUDE.md": "@../a.md" }, { "CLAUDE.md": "@./CLAUDE.md" }],
  ["mcp-shape", "error", mcp({ url: "https://x.example" }), mcp({ type: "ws", url: "wss://x.example" })],
  ["mcp-shape", "error", { ".mcp.json": '{ "servers": {} }' }, mcp({ command: "x" })],
  ["mcp-shape", "error", { ".claude/.mcp.json": "{}" }, { ".mcp.json": "{}" }],
  ["mcp-reserved", "error", mcp({ command: "x" }, "workspace"), mcp({ command: "x" }, "workspaces")],
  ["spec-name", "warning", raw(SKILL, "name: a--b"), raw(SKILL, `name: ${"a".repeat(64)}`)],
  ["spec-name-folder", "warning", raw(SKILL, "name: t"), skill()],
  ["spec-length", "warning", skill(`compatibility: ${"x".repeat(501)}`), skill(`compatibility: ${"x".repeat(500)}`)],
  ["skill-long", "note", skill("", ".claude", "x\n".repeat(496)), skill("", ".claude", "x\n".repeat(495))],
  [
    "codex-doc-size",
    "error",
    { "AGENTS.md": "é".repeat(16_000), "api/AGENTS.md": "x".repeat(769) },
    { "AGENTS.md": "é".repeat(16_000), "api/AGENTS.md": "x".repeat(768) },
  ],
  [
    "codex-doc-size",
    "error",
    { "AGENTS.md": "x".repeat(11), ".codex/config.toml": "project_doc_max_bytes = 10" },
    { "AGENTS.md": "x".repeat(40_000), "opencode.json": "{}" },
  ],
  [
    "codex-skill",
    "error",
    raw(".agents/skills/s/SKILL.md", "name: s"),
    raw(".agents/skills/s/SKILL.md", "description: d"),
  ],
  [
    "codex-agent",
    "error",
    agent("", ".codex"),
    { ".codex/agents/a.toml": 'name = "a"\ndescription = "d"\ndeveloper_instructions = "i"' },
  ],
  [
    "gemini-command",
    "error",
    { ".gemini/commands/c.toml": 'description = "d"' },
    { ".gemini/commands/c.toml": 'prompt = "p"' },
  ],
  [
    "gemini-agent",
    "error",
    agent("tools: [Read]", ".gemini"),
    agent("tools: [read_file, glob]\nmax_turns: 3", ".gemini"),
  ],
  [
    "gemini-agent",
    "error",
    agent("color: red", ".gemini"),
    { ...agent("color: red\nkind: remote", ".gemini"), ".gemini/agents/_part.md": "x" },
  ],
  ["gemini-skill", "error", raw(".gemini/skills/s/SKILL.md", "description: d"), skill("", ".gemini")],
  [
    "opencode-agent",
    "error",
    agent("tools: [Read]", ".opencode"),
    agent("tools: { bash: false }\ncolor: '#aabb00'\nmode: all", ".opencode"),
  ],
  ["opencode-model", "warning", agent("model: sonnet", ".kilo"), agent("model: anthropic/sonnet", ".kilo")],
  [
    "opencode-mcp",
    "error",
    { "opencode.json": '{ "mcp": { "x": { "type": "stdio", "command": "x" } } }' },
    { "kilo.jsonc": '{ "mcp": { "x": { "type": "local", "command": ["x"] }, "y": { "enabled": false } } } // ok' },
  ],
  [
    "conflict-markers",
    "error",
    { "CLAUDE.md": "<<<<<<< HEAD\na\n=======\nb\n>>>>>>> x\n" },
    { "CLAUDE.md": "```\n<<<<<<< HEAD\n```\nTitle\n=======\n" },
  ],
  ["command-collision", "error", flatCommands("x"), flatCommands("y")],
  [
    "mcp-env-syntax",
    "warning",
    mcp({ command: "x", env: { K: "{env:K}" } }),
    mcp({ command: "sh", args: ["-c", "x $HOME"], env: { K: "${K:-d}" } }),
  ],
  [
    "mcp-env-syntax",
    "error",
    { "kilo.jsonc": '{ "mcp": { "x": { "url": "{env:K}" } } }' },
    { "opencode.json": '{ "mcp": { "x": { "url": "{env:K}" } } }' },
  ],
];

test("every rule has a case", () => {
  expect(new Set(CASES.map(([id]) => id))).toEqual(new Set(RULES.map(({ id }) => id)));
});

test.each(CASES)("%s fires as %s, and not on a near miss", async (id, severity, firing, nearly) => {
  const severities = async (files) => {
    const { diagnostics } = JSON.parse(
      (await new Sandbox({ "GEMINI.md": "", ...files }).cli("lint", "--format", "json")).stdout,
    );
    return diagnostics.filter(({ rule }) => rule === id).map((found) => found.severity);
  };
  expect(await Promise.all([severities(firing), severities(nearly)])).toEqual([[severity], []]);
});

import { isWindows } from "../support/sandbox";

const md = (fields) => `---\n${fields}\n---\nBody.\n`;
const json = (path, data) => ({ [path]: JSON.stringify(data) });
const running = (command) => [{ hooks: [{ type: "command", command }] }];
const hooks = (events, path = ".claude/settings.json", rest = {}) => json(path, { hooks: events, ...rest });
const manifest = (rest) => json("p/.claude-plugin/plugin.json", { name: "p", ...rest });
const market = (source, rest = {}) => ({
  "p/skills/s/SKILL.md": md("name: s\ndescription: d"),
  ...json(".claude-plugin/marketplace.json", {
    name: "m",
    plugins: [{ name: "p", source }],
    owner: { name: "o" },
    ...rest,
  }),
});
const server = (path, key, fields = { command: "x" }) => json(path, { [key]: { x: fields } });
const RULE = ".cursor/rules/a.mdc";
const INSTRUCTIONS = ".github/instructions/a.instructions.md";
const BRIDGED = { "AGENTS.md": "Top.\n", "CLAUDE.md": "@AGENTS.md\n", "api/AGENTS.md": "Inner.\n" };
const TOKEN = "ghp_0a1B2c3D4e5F6g7H8i9J0k1L2m3N4o5P6q7R";
const SCRIPT = '"$CLAUDE_PROJECT_DIR"/bin/a.sh';

const ON_UNIX = [
  [
    "symlink",
    "error",
    ".claude/skills/s:1",
    { ".claude/skills/s": { link: "../../s" } },
    { ".claude/skills/s": { link: "../../s" }, "s/SKILL.md": "" },
  ],
  [
    "symlink",
    "error",
    "CLAUDE.md:1",
    { "CLAUDE.md": { link: "/home/a/AGENTS.md" } },
    { "CLAUDE.md": { link: "GEMINI.md" } },
  ],
  [
    "symlink",
    "warning",
    ".cursor/rules:1",
    { ".cursor/rules": { link: "../../rules" } },
    { ".cursor/other": { link: "../../rules" } },
  ],
  [
    "hook-script",
    "error",
    ".claude/settings.json:6",
    { ...hooks({ Stop: running(SCRIPT) }), "bin/a.sh": "" },
    { ...hooks({ Stop: running(`bash ${SCRIPT}`) }), "bin/a.sh": "" },
  ],
];

/** Rows for the table of `rules.test.ts`: whether a tool finds a file, and what that names. */
export const LOADING_CASES = [
  ...(isWindows ? [] : ON_UNIX),
  ["symlink", "error", "CLAUDE.md:1", { "CLAUDE.md": "GEMINI.md" }, { "CLAUDE.md": "@GEMINI.md" }],
  [
    "symlink",
    "error",
    ".claude/skills:1",
    { ".claude/skills": "../s", "s/a.md": "" },
    { ".claude/skills/NOTICE": "Ours." },
  ],
  ["name-case", "warning", "claude.md:1", { "claude.md": "a" }, { "docs/claude.md": "a" }],
  ["agents-md-hidden", "warning", "api/AGENTS.md:1", BRIDGED, { ...BRIDGED, "api/CLAUDE.md": "Inner.\nMore.\n" }],
  [
    "agents-md-hidden",
    "note",
    "AGENTS.md:1",
    { "AGENTS.md": "a b", "CLAUDE.md": "See AGENTS.md." },
    { "AGENTS.md": "a b" },
  ],
  [
    "claude-md-import",
    "warning",
    "CLAUDE.md:2",
    { "CLAUDE.md": "\nRules (@GEMINI.md)" },
    { "CLAUDE.md": "Read **@GEMINI.md**, then @GEMINI.md: go." },
  ],
  [
    "claude-md-import",
    "warning",
    "CLAUDE.md:1",
    { "CLAUDE.md": "@a b.md", "a b.md": "" },
    { "CLAUDE.md": "@a\\ b.md <!-- @c.md -->", "a b.md": "" },
  ],
  [
    "claude-md-import",
    "warning",
    "a.md:2",
    { "CLAUDE.md": "@a.md", "a.md": "\n@b.md" },
    { "CLAUDE.md": "a.md", "a.md": "\n@b.md" },
  ],
  [
    "gemini-import",
    "warning",
    "GEMINI.md:1",
    { "GEMINI.md": "See @a.md.", "a.md": "" },
    { "GEMINI.md": "See @a.md now.", "a.md": "" },
  ],
  [
    "link-dead",
    "warning",
    "api/AGENTS.md:2",
    { "api/AGENTS.md": "\nRead [it](docs/a.md)." },
    { "api/AGENTS.md": "[a](GEMINI.md) [b](path/to/b.md) [c](url), or one such as [d](d.md).\n`[e](e.md)`" },
  ],
  [
    "conflict-markers",
    "error",
    ".kiro/steering/a.md:1",
    { ".kiro/steering/a.md": "<<<<<<< a\nb\n=======\nc\n>>>>>>> d\n" },
    { ".kiro/steering/a.md": "a\n" },
  ],
  [
    "hook-event",
    "error",
    ".claude/settings.json:3",
    hooks({ BeforeTool: running("a") }),
    hooks({ BeforeTool: running("a"), disabled: [] }, ".gemini/settings.json"),
  ],
  [
    "hook-event",
    "warning",
    ".cursor/hooks.json:3",
    hooks({ Stop: [] }, ".cursor/hooks.json"),
    hooks({ Stop: [] }, ".github/hooks/a.json"),
  ],
  [
    "hook-event",
    "error",
    ".codex/hooks.json:3",
    hooks({ stop: [] }, ".codex/hooks.json"),
    hooks({ Stop: [] }, ".codex/hooks.json"),
  ],
  [
    "hook-shape",
    "error",
    ".claude/settings.json:3",
    hooks({ Stop: [{ command: "a" }] }),
    hooks({ Stop: [{ hooks: [{ type: "prompt", prompt: "a" }] }] }),
  ],
  [
    "hook-shape",
    "error",
    "p/hooks/hooks.json:2",
    { ...manifest(), ...json("p/hooks/hooks.json", { Stop: [] }) },
    { ...manifest(), ...hooks({ Stop: [] }, "p/hooks/hooks.json") },
  ],
  [
    "hook-shape",
    "warning",
    ".cursor/hooks.json:1",
    hooks({ stop: [{ command: "a" }] }, ".cursor/hooks.json"),
    hooks({ stop: [{ command: "a" }] }, ".cursor/hooks.json", { version: 1 }),
  ],
  [
    "hook-script",
    "error",
    ".claude/settings.json:6",
    hooks({ Stop: running(`A=1 node ${SCRIPT} x`) }),
    hooks({ Stop: running(`${SCRIPT} || true`) }),
  ],
  [
    "hook-script",
    "error",
    "p/hooks/hooks.json:6",
    { ...manifest(), ...hooks({ Stop: running("${CLAUDE_PLUGIN_ROOT}/a.sh") }, "p/hooks/hooks.json") },
    { ...manifest(), ...hooks({ Stop: running("./a.sh") }, "p/hooks/hooks.json") },
  ],
  [
    "plugin-manifest",
    "error",
    "p/.claude-plugin/plugin.json:3",
    manifest({ author: "me" }),
    manifest({ author: { name: "me" }, own: 1 }),
  ],
  [
    "plugin-manifest",
    "error",
    "p/.claude-plugin/plugin.json:3",
    manifest({ skills: "./s" }),
    { ...manifest({ skills: "./s" }), "p/s/a.txt": "" },
  ],
  [
    "plugin-manifest",
    "error",
    "p/.claude-plugin/plugin.json:1",
    { ...manifest(), "p/.claude-plugin/agents/a.md": "" },
    { ...manifest(), "p/agents/a.md": "" },
  ],
  ["plugin-marketplace", "error", ".claude-plugin/marketplace.json:5", market("./q"), market("./p")],
  [
    "plugin-marketplace",
    "error",
    ".claude-plugin/marketplace.json:5",
    market("p"),
    market("p", { metadata: { pluginRoot: "./" } }),
  ],
  [
    "agent-required",
    "warning",
    "p/agents/a.md:1",
    { ...manifest(), "p/agents/a.md": "Body.\n" },
    { ...manifest(), "p/agents/a.md": md("description: d") },
  ],
  [
    "cursor-rule-name",
    "warning",
    ".cursor/rules/b.md:1",
    { ".cursor/rules/b.md": "" },
    { ".cursor/rules/b.md": "", [RULE]: "See b.md." },
  ],
  [
    "cursor-rule",
    "warning",
    `${RULE}:2`,
    { [RULE]: md("paths: a/**") },
    { [RULE]: md("description:\nglobs: **/*.ts,*.js\nalwaysApply: false") },
  ],
  ["cursor-rule", "warning", `${RULE}:1`, { [RULE]: "Body.\n" }, { [RULE]: md("globs:\n  - a/**") }],
  [
    "fm-invalid",
    "warning",
    ".github/agents/a.agent.md:1",
    { ".github/agents/a.agent.md": md("a: b\n- c") },
    { [RULE]: md("globs: **/*.ts\n- c") },
  ],
  [
    "copilot-place",
    "error",
    ".github/instructions/a.md:1",
    { ".github/instructions/a.md": md("applyTo: a") },
    { ".github/instructions/README.md": "" },
  ],
  [
    "copilot-place",
    "warning",
    "copilot-instructions.md:1",
    { "copilot-instructions.md": "" },
    { ".github/copilot-instructions.md": "" },
  ],
  [
    "copilot-instructions",
    "warning",
    `${INSTRUCTIONS}:2`,
    { [INSTRUCTIONS]: md("applyTo: [a]") },
    { [INSTRUCTIONS]: md('applyTo: "**/*.ts,a"\nexcludeAgent: code-review') },
  ],
  [
    "copilot-agent",
    "warning",
    ".github/agents/a.agent.md:1",
    { ".github/agents/a.agent.md": md("name: a") },
    { ".github/agents/a.agent.md": md("target: vscode") },
  ],
  [
    "mcp-place",
    "error",
    ".claude/settings.json:2",
    server(".claude/settings.json", "mcpServers"),
    server(".gemini/settings.json", "mcpServers"),
  ],
  [
    "mcp-place",
    "warning",
    ".vscode/mcp.json:2",
    server(".vscode/mcp.json", "mcpServers"),
    server(".github/mcp.json", "mcpServers"),
  ],
  [
    "editor-mcp",
    "warning",
    ".cursor/mcp.json:3",
    server(".cursor/mcp.json", "mcpServers", { args: [] }),
    server(".cursor/mcp.json", "mcpServers"),
  ],
  [
    "mcp-env-syntax",
    "warning",
    ".cursor/mcp.json:4",
    server(".cursor/mcp.json", "mcpServers", { url: "${URL}" }),
    server(".cursor/mcp.json", "mcpServers", { command: "${workspaceFolder}/a" }),
  ],
  [
    "settings-token",
    "warning",
    ".mcp.json:5",
    server(".mcp.json", "mcpServers", { env: { A: TOKEN } }),
    server(".mcp.json", "mcpServers", {
      env: { TOKEN: "ghp_your1token2goes3here4please", ID: "0123456789abcdef0123456789abcdef" },
    }),
  ],
];

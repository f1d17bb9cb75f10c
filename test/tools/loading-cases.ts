import { expect } from "vitest";
import { ask } from "./judges";
import { sentBy } from "./turns";

const MARK = "MARKED_WORDS";
const md = (fields) => `---\n${fields}\n---\nBody.\n`;
const json = (path, data) => ({ [path]: JSON.stringify(data) });
const loads = (tool) => async (project) => (await sentBy(tool, project)).includes(MARK);
const validates = async (project) => JSON.parse((await ask(project, "claude plugin validate . --json")).stdout).success;
const lists = (tool) => async (project) => /orders/.test((await ask(project, `${tool} mcp list`)).all);
const hook = (event, entry) => json(".claude/settings.json", { hooks: { [event]: [entry] } });
const running = (command) => ({ hooks: [{ type: "command", command }] });
const SCRIPT = `#!/bin/sh\necho ${MARK}\n`;
const SERVERS = { orders: { command: "/bin/true" } };
const SKILL = md(`name: s\ndescription: ${MARK}`);
const plugin = (rest) => json(".claude-plugin/plugin.json", { name: "p", ...rest });
const market = (source) => ({
  ...json(".claude-plugin/marketplace.json", { name: "m", owner: { name: "o" }, plugins: [{ name: "p", source }] }),
  "p/skills/s/SKILL.md": SKILL,
});

/** The good example is the bad one with the cure followed. `words` is what the cure has to say. */
function cured(rule, works, bad, words, change) {
  const good = Object.fromEntries(Object.entries({ ...bad, ...change }).filter(([, content]) => content !== null));
  const follow = (project, { message }) => {
    expect(message).toContain(words);
    project.write(change);
  };
  return { rule, bad, good, works, follow };
}

/** Rows for the table of `rules.test.ts`. Most ask a tool's first request to a scripted model what it loaded. */
export const LOADING_CASES = [
  cured("claude-md-import", loads("claude"), { "CLAUDE.md": "Rules (@a.md)\n", "a.md": MARK }, "white space", {
    "CLAUDE.md": "Rules ( @a.md )\n",
  }),
  cured("gemini-import", loads("gemini"), { "GEMINI.md": "See @a.md.\n", "a.md": MARK }, "white space", {
    "GEMINI.md": "See @a.md\n",
  }),
  cured("name-case", loads("claude"), { "claude.md": MARK }, "git mv claude.md CLAUDE.md", {
    "claude.md": null,
    "CLAUDE.md": MARK,
  }),
  cured(
    "agents-md-hidden",
    loads("claude"),
    { "CLAUDE.md": "See AGENTS.md.\n", "AGENTS.md": MARK },
    "`@AGENTS.md` in CLAUDE.md",
    { "CLAUDE.md": "@AGENTS.md\n" },
  ),
  cured("symlink", loads("claude"), { "CLAUDE.md": "a.md", "a.md": MARK }, "`@a.md`", { "CLAUDE.md": "@a.md" }),
  cured("agent-required", loads("claude"), { ".claude/agents/a.md": md(`description: ${MARK}`) }, "`name:`", {
    ".claude/agents/a.md": md(`name: a\ndescription: ${MARK}`),
  }),
  cured("skill-layout", loads("claude"), { ".claude/skills/s.md": SKILL }, "s/SKILL.md", {
    ".claude/skills/s.md": null,
    ".claude/skills/s/SKILL.md": SKILL,
  }),
  cured(
    "skill-description",
    loads("claude"),
    { ".claude/skills/s/SKILL.md": SKILL.replace(MARK, "word ".repeat(310) + MARK) },
    "Shorten",
    { ".claude/skills/s/SKILL.md": SKILL.replace(MARK, "word ".repeat(300) + MARK) },
  ),
  cured(
    "hook-event",
    loads("claude"),
    hook("sessionStart", running(`echo ${MARK}`)),
    '"SessionStart"',
    hook("SessionStart", running(`echo ${MARK}`)),
  ),
  cured(
    "hook-shape",
    loads("claude"),
    hook("SessionStart", { type: "command", command: `echo ${MARK}` }),
    '"hooks"',
    hook("SessionStart", running(`echo ${MARK}`)),
  ),
  cured("hook-script", loads("claude"), { ...hook("SessionStart", running("./a.sh")), "a.sh": SCRIPT }, "chmod +x", {
    "a.sh": { executable: SCRIPT },
  }),
  cured("mcp-place", lists("claude"), json(".claude/settings.json", { mcpServers: SERVERS }), ".mcp.json", {
    ".claude/settings.json": null,
    ...json(".mcp.json", { mcpServers: SERVERS }),
  }),
  cured(
    "mcp-place",
    lists("gemini"),
    json(".gemini/settings.json", { servers: SERVERS }),
    "`mcpServers`",
    json(".gemini/settings.json", { mcpServers: SERVERS }),
  ),
  cured(
    "mcp-place",
    lists("codex"),
    { ".codex/config.toml": '[mcpServers.orders]\ncommand = "/bin/true"\n' },
    "`mcp_servers`",
    { ".codex/config.toml": '[mcp_servers.orders]\ncommand = "/bin/true"\n' },
  ),
  cured(
    "plugin-manifest",
    validates,
    { ...plugin({ agents: "./agents" }), "agents/a.md": SKILL },
    "remove the key",
    plugin({}),
  ),
  cured("plugin-marketplace", validates, market("p"), "`./path`", market("./p")),
];

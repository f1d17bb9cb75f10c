import { LOADING_CASES } from "./loading-cases";
import { expect, test } from "vitest";
import { RULES } from "../../src/lint/rules";
import { describeWith } from "../support/programs";
import { config } from "../support/sandbox";
import { ask, JUDGES, lint, TOOL_PATHS, trusted } from "./judges";

const md = (fields, body = "Do the work.\n") => `---\n${fields}\n---\n${body}`;
const NAMED = "name: clerk\ndescription: Files papers";
const [AGENT, SKILL, PERMISSIONS] = [
  ".agloom/agents/clerk.md",
  ".agloom/skills/clerk/SKILL.md",
  ".agloom/permissions.yml",
];
const CODEX_SKILL = ".agents/skills/clerk/SKILL.md";
const agent = (tools, rest = "") => ({ ...config(tools), [AGENT]: md(`${NAMED}\n${rest}`) });
const skill = (tools, fields = NAMED, body = undefined) => ({ ...config(tools), [SKILL]: md(fields, body) });
const permissions = (tool, text) => ({ ...config(tool), [PERMISSIONS]: text });
const json = (path, data) => ({ [path]: JSON.stringify(data) });
const claudeServer = (name, server) => json(".mcp.json", { mcpServers: { [name]: server } });

const takes =
  (kind, path, name = "clerk") =>
  async (project) =>
    (await JUDGES[kind].judge(project))(path, name);
const prints = (line, pattern) => async (project) => pattern.test((await ask(project, line)).all);
const openCode = async (project) => JSON.parse((await ask(project, "opencode debug config")).stdout);
const inForce = async (project, name) =>
  JSON.parse((await ask(project, `opencode debug agent ${name}`)).stdout).permission;

/** Each way of following a cure reads it from the message, and fails if the message says something else. */
const part = (message, pattern) => {
  expect(message).toMatch(pattern);
  return pattern.exec(message).slice(1);
};
const moveToOverride = (project, { path, message }) => {
  const [keys, override] = part(
    message,
    /Take (.+) out of the frontmatter's top level, and add `(override: .+)` there/,
  );
  for (const [, key] of keys.matchAll(/`(\w+)`/g)) project.edit(path, new RegExp(`^${key}:.*\n`, "m"), "");
  project.edit(path, "---\n", `---\n${override}\n`);
};
const putOverlay = (project, { message }) => {
  const [text, path] = part(message, /Put `(.+)` in (\S+), beside/);
  project.write({ [path]: text });
};
const addKey = (project, { path, message }) => {
  const [key, value] = part(message, /Add `(\w+):(.*?)` to/);
  project.edit(path, "---\n", `---\n${key}:${value || " clerk"}\n`);
};
const edit =
  (cure, from, to) =>
  (project, { path, message }) => {
    part(message, cure);
    project.edit(path, from, to);
  };

/** `works` asks the tool. `kept` checks that the cure lost nothing that the bad example meant to say. */
const CASES = [
  {
    rule: "field-type",
    bad: agent("opencode", "temperature: '0.1'"),
    good: agent("opencode", "temperature: 0.1"),
    works: takes("opencode agent"),
    follow: edit(/Make temperature a number/, "'0.1'", "0.1"),
    kept: async (project) => expect((await openCode(project)).agent.clerk.temperature).toBe(0.1),
  },
  {
    rule: "field-type",
    bad: claudeServer("clerk", { command: "/bin/true", args: "x" }),
    good: claudeServer("clerk", { command: "/bin/true" }),
    works: takes("claude server"),
    follow: edit(/Make args a list of strings/, '"x"', '["x"]'),
    kept: async (project) => expect((await ask(project, "claude mcp list")).all).toContain("/bin/true x"),
  },
  ...[
    ["opencode.json", "opencode settings", '{"mcp": {', '{"mcp": {}}'],
    [".gemini/settings.json", "gemini settings", '{"mcpServers": {},}', '{"mcpServers": {}}'],
    [".codex/config.toml", "codex server", "[mcp_servers\n", "[mcp_servers]\n"],
  ].map(([path, kind, bad, good]) => ({
    rule: "settings-syntax",
    bad: { [path]: bad },
    good: { [path]: good },
    works: takes(kind),
    follow: edit(/Correct the syntax/, bad, good),
  })),
  {
    rule: "claude-permission",
    bad: permissions("claude", 'mcp:\n  - "*:*": allow\n'),
    good: permissions("claude", 'mcp:\n  - "docs:read": allow\n'),
    works: takes("claude settings"),
    follow: edit(/Name each server/, "*:*", "docs:*"),
  },
  {
    rule: "codex-rules",
    bad: permissions("codex", `shell:\n  - "rm *": deny\n  - 'git commit -m "wip" *': ask\n`),
    good: permissions("codex", 'shell:\n  - "rm *": deny\n'),
    works: prints("codex execpolicy check --rules .codex/rules/agloom.rules rm x", /"decision":\s*"forbidden"/),
    follow: edit(/without quotes/, '"wip"', "wip"),
    kept: async (project) =>
      expect(
        (await ask(project, "codex execpolicy check --rules .codex/rules/agloom.rules git commit -m wip")).all,
      ).toMatch(/"decision":\s*"prompt"/),
  },
  ...["write", "deny"].map((level) => ({
    rule: "opencode-permission",
    bad: permissions("opencode", `file:\n  - "vault/**": ${level}\n`),
    good: json("opencode.json", { permission: { edit: { "vault/**": "deny" } } }),
    works: prints(
      "opencode debug agent build",
      /"permission": "edit",\s*"(?:pattern": "vault|action": "\w+",\s*"pattern": "vault)/,
    ),
    follow: putOverlay,
    kept: async (project) =>
      expect(await inForce(project, "build")).toEqual(
        expect.arrayContaining(
          ["read", "edit"].map((permission) => ({
            permission,
            pattern: "vault/**",
            action: level === "write" ? "allow" : "deny",
          })),
        ),
      ),
  })),
  {
    rule: "fm-invalid",
    bad: { ".gemini/agents/clerk.md": md(`${NAMED}\ntools:\n  - [glob\n x`) },
    good: { ".gemini/agents/clerk.md": md(NAMED) },
    works: takes("gemini agent", ".gemini/agents/clerk.md"),
    follow: edit(/Correct the YAML/, "[glob\n x", "glob"),
  },
  {
    rule: "fm-bom",
    bad: { [CODEX_SKILL]: `\ufeff${md(NAMED)}` },
    good: { [CODEX_SKILL]: md(NAMED) },
    works: takes("codex skill", CODEX_SKILL),
    follow: edit(/without a BOM/, "\ufeff", ""),
  },
  {
    rule: "mcp-shape",
    bad: claudeServer("clerk", { url: "http://127.0.0.1:9/mcp" }),
    good: claudeServer("clerk", { command: "/bin/true", url: "http://127.0.0.1:9/mcp" }),
    works: takes("claude server"),
    follow: edit(/Set `type` to one of http/, '"url"', '"type":"http","url"'),
  },
  {
    rule: "mcp-reserved",
    bad: claudeServer("workspace", { command: "/bin/true" }),
    good: claudeServer("clerk", { command: "/bin/true" }),
    works: prints("claude mcp list", /^\w+: \/bin\/true/m),
    follow: edit(/Rename it/, "workspace", "files"),
  },
  {
    rule: "skill-shadowed",
    bad: skill("codex, gemini", NAMED, "<!-- agent:gemini -->\nOnly here.\n<!-- /agent:gemini -->\n"),
    good: skill("gemini", NAMED, "Only here.\n"),
    works: async (project) =>
      project
        .read(/Location: +\S+\/project\/(\S+clerk\/SKILL\.md)/.exec((await ask(project, "gemini skills list")).all)[1])
        .includes("Only here."),
    follow: edit(/same text for these tools/, /<!--[^]*-->/, "In Gemini: Only here."),
  },
  {
    rule: "spec-name",
    bad: skill("opencode", "description: Files papers"),
    good: skill("opencode"),
    works: takes("opencode skill", ".opencode/skills/clerk/SKILL.md"),
    follow: addKey,
  },
  {
    rule: "codex-mcp",
    bad: { ".codex/config.toml": '[mcp_servers.clerk]\ncommand = "/bin/true"\nurl = "http://127.0.0.1:9/mcp"\n' },
    good: { ".codex/config.toml": '[mcp_servers.clerk]\nurl = "http://127.0.0.1:9/mcp"\n' },
    works: prints("codex mcp list", /^clerk /m),
    follow: edit(/either a command or a url/, /url = .*/, ""),
  },
  {
    rule: "codex-doc-size",
    bad: { "AGENTS.md": `${"word ".repeat(7000)}\nThe end.\n` },
    good: { "AGENTS.md": `${"word ".repeat(6000)}\nThe end.\n` },
    works: prints("codex debug prompt-input", /The end\./),
    follow(project, { message }) {
      const [key, path] = part(message, /raise (\w+) in (\S+)\./);
      project.write({ [path]: `${key} = 65536\n` });
    },
  },
  {
    rule: "codex-skill",
    bad: { ...config("codex"), ".agloom/commands/clerk.md": md("model: a") },
    good: skill("codex", "description: Files papers"),
    works: takes("codex skill", ".agents/skills/clerk/SKILL.md"),
    follow: addKey,
  },
  {
    rule: "codex-agent",
    bad: agent("claude, codex", "tools: [Read, Grep]\ncolor: blue"),
    good: agent("claude, codex", "sandbox_mode: read-only"),
    works: takes("codex agent"),
    follow: moveToOverride,
    kept: (project) =>
      expect([project.read(".claude/agents/clerk.md"), project.read(".codex/agents/clerk.toml")]).toEqual([
        expect.stringMatching(/tools:\n {2}- Read\n {2}- Grep\ncolor: blue/),
        expect.stringContaining('sandbox_mode = "read-only"'),
      ]),
  },
  {
    rule: "gemini-agent",
    bad: agent("claude, gemini", "tools: Read, Grep\nmaxTurns: 3"),
    good: agent("gemini", "tools: [read_file]"),
    works: takes("gemini agent", ".gemini/agents/clerk.md"),
    follow: moveToOverride,
    kept: (project) =>
      expect(project.read(".gemini/agents/clerk.md")).toMatch(/- read_file\n {2}- grep_search\nmax_turns: 3/),
  },
  {
    rule: "gemini-skill",
    bad: skill("gemini", "name: clerk"),
    good: skill("gemini"),
    works: takes("gemini skill", ".gemini/skills/clerk/SKILL.md"),
    follow: addKey,
  },
  {
    rule: "opencode-agent",
    bad: agent("claude, opencode", "tools: [Read]"),
    good: agent("opencode", "tools: { bash: false }"),
    works: takes("opencode agent"),
    follow: moveToOverride,
    async kept(project) {
      const rules = await inForce(project, "clerk");
      const action = (tool) =>
        rules.findLast(({ permission, pattern }) => [tool, "*"].includes(permission) && pattern === "*").action;
      expect([action("read"), action("bash")]).toEqual(["allow", "deny"]);
    },
  },
  {
    rule: "opencode-mcp",
    bad: {
      ...config("opencode"),
      ".agloom/mcp.yml": "mcpServers:\n  clerk:\n    command: /bin/true\n    args: [x]\n    env: { ROOT: /srv }\n",
    },
    good: json("opencode.json", { mcp: { clerk: { type: "local", command: ["/bin/true"] } } }),
    works: takes("opencode server"),
    follow: putOverlay,
    kept: async (project) =>
      expect((await openCode(project)).mcp.clerk).toEqual({
        type: "local",
        command: ["/bin/true", "x"],
        environment: { ROOT: "/srv" },
      }),
  },
  ...LOADING_CASES,
];

async function rendered(project) {
  if (project.has(".agloom")) await project.fix();
  return project;
}

describeWith(TOOL_PATHS, "each rule that a tool can confirm", () => {
  test("has a case", () => {
    expect(new Set([...CASES.map(({ rule }) => rule), "gemini-policy"])).toEqual(
      new Set(RULES.filter(({ isConfirmed }) => isConfirmed).map(({ id }) => id)),
    );
  });

  test.each(CASES)(
    "$rule: the tool refuses the bad example, and takes the good and the cured one",
    async ({ rule, bad, good, works, follow, kept }) => {
      const [project, sound] = await Promise.all([bad, good].map((files) => rendered(trusted(files))));
      const grave = async (each) =>
        (await lint(each)).filter((found) => found.rule === rule || found.severity === "error");
      expect(await Promise.all([works(project), works(sound)])).toEqual([false, true]);
      const found = await grave(project);
      expect([found.map((each) => each.rule), await grave(sound)]).toEqual([[rule], []]);

      follow(project, found[0]);
      await rendered(project);
      expect([await works(project), await grave(project)]).toEqual([true, []]);
      await kept?.(project);
    },
  );

  // No offline command lists Gemini's rules, but it complains of a broken policy file wherever it reads one.
  test("gemini-policy: Gemini reads the file at home, and not in the project", async () => {
    const complains = prints("gemini mcp list", /Policy file error/);
    const project = await rendered(trusted(permissions("gemini", 'mcp:\n  - "docs:*": deny\n')));
    const [{ rule, message }] = await lint(project);
    const [path, addition] = part(
      message,
      /copy these rules from (\S+) to .* ~\/\.gemini\/policies\/, and add `(.+)` to each rule/,
    );
    expect([rule, await complains(project)]).toEqual(["gemini-policy", false]);
    const home = project.sibling("", { [path]: project.read(path) });
    expect(await complains(project)).toBe(true);
    home.edit(path, "[[rule]]", `[[rule]]\n${addition}`);
    expect(await complains(project)).toBe(false);
  });
});

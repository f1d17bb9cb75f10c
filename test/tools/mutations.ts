import { stringify as toml } from "smol-toml";
import { stringify as yaml } from "yaml";
import { seeded } from "../support/shared";

const json = (data) => JSON.stringify(data, null, 2);
const markdown = (fields) => `---\n${yaml(fields)}---\nDo the work.\n`;
const file = (pathOf, write) => (name, fields) => ({ path: pathOf(name), files: { [pathOf(name)]: write(fields) } });
const servers = (path, key, write) => (name, fields) => ({
  path,
  servers: { [name]: fields },
  filesOf: (all) => ({ [path]: write({ [key]: all }) }),
});
const named = (name) => ({ name, description: "Does the work" });
const [LOCAL, URL] = ["/bin/true", "http://127.0.0.1:9/mcp"];
const skill = (folder, fields = {}) => ({
  make: file((name) => `${folder}/skills/${name}/SKILL.md`, markdown),
  bases: [named],
  fields,
});
const rule = ({ pattern, decision }) =>
  `prefix_rule(\n${pattern === undefined ? "" : `    pattern = ${JSON.stringify(pattern)},\n`}${decision === undefined ? "" : `    decision = ${JSON.stringify(decision)},\n`})\n`;

/** For each kind: how a file is made, its smallest valid forms, and a valid value of each other field. */
const KINDS = {
  "claude agent": {
    make: file((name) => `.claude/agents/${name}.md`, markdown),
    bases: [named],
    fields: { tools: ["Read"], disallowedTools: ["Bash"], model: "sonnet", maxTurns: 3, color: "red" },
  },
  "claude skill": skill(".claude", {
    "allowed-tools": ["Read"],
    "argument-hint": "x",
    shell: "bash",
    "user-invocable": true,
    model: "sonnet",
  }),
  "claude command": {
    make: file((name) => `.claude/commands/${name}.md`, markdown),
    bases: [() => ({ description: "Does the work" })],
    fields: { "allowed-tools": ["Read"], model: "sonnet" },
  },
  "claude server": {
    make: servers(".mcp.json", "mcpServers", json),
    bases: [() => ({ command: LOCAL }), () => ({ type: "http", url: URL })],
    fields: { type: "stdio", url: URL, args: ["a"], env: { A: "b" }, headers: { A: "b" } },
  },
  "claude settings": {
    make: file(
      () => ".claude/settings.json",
      (permissions) => json({ permissions }),
    ),
    bases: [() => ({})],
    fields: { allow: ["Bash(ls *)"], deny: ["Read(./a)"], ask: ["mcp__a__b"] },
  },
  "codex agent": {
    make: file((name) => `.codex/agents/${name}.toml`, toml),
    bases: [(name) => ({ ...named(name), developer_instructions: "Do the work." })],
    fields: {
      model: "a",
      model_reasoning_effort: "high",
      sandbox_mode: "read-only",
      nickname_candidates: ["Al"],
      mcp_servers: { a: { command: LOCAL } },
      tools: ["Read"],
      color: "red",
      skills: ["a"],
      temperature: 0.5,
    },
  },
  "codex skill": skill(".agents", { metadata: { a: "b" }, license: "MIT" }),
  "codex server": {
    make: servers(".codex/config.toml", "mcp_servers", toml),
    bases: [() => ({ command: LOCAL }), () => ({ url: URL })],
    fields: {
      args: ["a"],
      env: { A: "b" },
      http_headers: { A: "b" },
      enabled: true,
      enabled_tools: ["a"],
      startup_timeout_sec: 5,
    },
  },
  "codex rule": {
    make: file(() => ".codex/rules/agloom.rules", rule),
    bases: [() => ({ pattern: ["rm"], decision: "forbidden" })],
    fields: {},
    all: true,
  },
  "gemini agent": {
    make: file((name) => `.gemini/agents/${name}.md`, markdown),
    bases: [named],
    fields: {
      kind: "local",
      display_name: "A",
      tools: ["read_file"],
      model: "a",
      temperature: 0.5,
      max_turns: 3,
      timeout_mins: 3,
      mcp_servers: { a: { command: LOCAL } },
    },
  },
  "gemini skill": skill(".gemini", { license: "MIT" }),
  "gemini server": {
    make: servers(".gemini/settings.json", "mcpServers", json),
    bases: [() => ({ command: LOCAL })],
    fields: {
      args: ["a"],
      env: { A: "b" },
      headers: { A: "b" },
      type: "stdio",
      timeout: 500,
      trust: true,
      includeTools: ["a"],
    },
    all: true,
  },
  "opencode agent": {
    make: file((name) => `.opencode/agents/${name}.md`, markdown),
    bases: [() => ({ description: "Does the work" })],
    fields: {
      model: "a/b",
      temperature: 0.5,
      tools: { bash: false },
      color: "accent",
      mode: "all",
      steps: 3,
      hidden: true,
      permission: { edit: "deny" },
    },
  },
  "opencode command": {
    make: file((name) => `.opencode/commands/${name}.md`, markdown),
    bases: [() => ({ description: "Does the work" })],
    fields: { agent: "build", model: "a/b", subtask: true },
  },
  "opencode skill": skill(".opencode", { license: "MIT" }),
  "opencode server": {
    make: servers("opencode.json", "mcp", json),
    bases: [() => ({ type: "local", command: [LOCAL] }), () => ({ type: "remote", url: URL })],
    fields: { environment: { A: "b" }, headers: { A: "b" }, timeout: 500 },
  },
  "opencode settings": {
    make: file(
      () => "opencode.json",
      (permission) => json({ permission }),
    ),
    bases: [() => ({})],
    fields: { bash: { "rm *": "deny" }, edit: "ask", file: { "a/*": "deny" } },
  },
};

/** Missing, empty, an unknown value, and each other type. */
const VALUES = [undefined, null, "", "zzz", 0, 5, 1.5, true, [], ["zzz"], [5], { a: "b" }, { a: 5 }];

export const MUTATED_KINDS = Object.keys(KINDS);

/** Every value for every field. Where each case takes a run of its own, a seeded `sample` of the values, and the valid one. */
export function mutationsOf(kind, sample) {
  const { make, bases, fields, all } = KINDS[kind];
  const random = seeded(18);
  const chosen = () =>
    sample && !all
      ? VALUES.map((value) => [random(1000), value])
          .sort(([a], [b]) => a - b)
          .slice(0, sample)
          .map(([, value]) => value)
      : VALUES;
  const plans = bases.flatMap((base) => [
    { base, change: {} },
    ...(sample
      ? [{ base, change: Object.fromEntries(Object.entries(fields).slice(0, 1)) }]
      : Object.entries(fields).map(([key, value]) => ({ base, change: { [key]: value } }))),
    ...[...new Set([...Object.keys(base("")), ...Object.keys(fields)])].flatMap((key) =>
      chosen().map((value) => ({ base, change: { [key]: value } })),
    ),
  ]);
  // TOML and Starlark have no null.
  const writable = plans.filter(
    ({ change }) => !(kind.startsWith("codex") && kind !== "codex skill" && Object.values(change).includes(null)),
  );
  return writable.flatMap(({ base, change }, at) => {
    const name = `case${at}x`;
    // A name that is still a valid one must not collide with another case's.
    const own = change.name === "zzz" ? { name } : change;
    const data = JSON.parse(JSON.stringify({ ...base(name), ...own }));
    return [
      {
        name,
        about: `${JSON.stringify(change, (_, value) => (value === undefined ? "(missing)" : value))} on ${Object.keys(base(""))}`,
        ...make(name, data),
      },
    ];
  });
}

/** The files of a project that holds all these cases. */
export function filesOf(cases) {
  const [{ filesOf: withServers }] = cases;
  return withServers
    ? withServers(Object.assign({}, ...cases.map(({ servers: own }) => own)))
    : Object.assign({}, ...cases.map(({ files }) => files));
}

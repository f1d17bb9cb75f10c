import type { Role } from "../../agents/tool";
import type { Tool } from "../../agents/tools";
import type { Severity } from "../../core/diagnostic";
import { type DataMap, isStringList } from "../../core/formats/data";
import { lazy, groupBy } from "../../core/lazy";
import { OTHER_CODEX_KEYS } from "./codex-keys";
import {
  AMOUNT,
  ANY,
  BOOLEAN,
  COUNT,
  each,
  either,
  type FieldType,
  LIST,
  listOfType,
  MAP,
  MAP_OR_EMPTY,
  mapOfType,
  mapWith,
  matching,
  NUMBER,
  oneOf,
  SCALAR,
  SIZE,
  STRING,
  STRING_MAP,
  STRINGS,
  TEXT,
} from "./types";

/** The fields that a tool reads from one kind of file, or from each server in it. */
export interface FieldTable {
  readonly tools: readonly Tool[];
  readonly roles: readonly Role[];
  /** Set for the fields of a server: whether the table is for this one. */
  readonly server?: (fields: DataMap) => boolean;
  readonly fields: Readonly<Record<string, FieldType>>;
  /** What the tool does about a wrong value, to follow its name. */
  readonly effect: string;
  readonly severity?: Severity;
  /** A key with no value counts as absent. */
  readonly takesNull?: boolean;
  /** Set if any other key is fatal: the rule that says so. */
  readonly closedBy?: string;
  /** The fields whose faults have a rule of their own. */
  readonly owners?: Readonly<Record<string, string>>;
}

const ACTION = oneOf("allow ask deny");
export const OPENCODE_PERMISSION = either(
  ACTION,
  mapOfType(either(ACTION, mapOfType(ACTION, "a map of those")), "a map of those"),
);
/** Gemini knows its own tools and `mcp_server_tool`. New ones appear often, so the form is checked and not a list. */
const GEMINI_TOOL = matching(
  /^(?:\*|glob|replace|mcp_\*|mcp_[^_\s]+_[\w*.:-]+|(?!mcp_)[a-z]+(?:_[a-z]+)+|discovered_tool_.+)$/,
  "",
);
const NAMES = either(STRING, STRINGS);

const OPENCODE_AGENT = {
  ...each("description model variant prompt", STRING),
  ...each("temperature top_p", NUMBER),
  ...each("disable hidden", BOOLEAN),
  ...each("steps maxSteps", COUNT),
  tools: mapOfType(BOOLEAN, "a map of names to booleans"),
  color: matching(
    /^(?:#[\da-fA-F]{6}|primary|secondary|accent|success|warning|error|info)$/,
    "#rrggbb or a theme colour",
  ),
  mode: oneOf("subagent primary all"),
  options: MAP,
  permission: OPENCODE_PERMISSION,
};
const OPENCODE_OWNERS = { tools: "opencode-agent", color: "opencode-agent", mode: "opencode-agent" };
const OPENCODE_COMMAND = { ...each("description agent model variant", STRING), subtask: BOOLEAN };

const OPENCODE_TIMEOUT = either(COUNT, mapWith(each("startup request", COUNT), "a map of those"));
const CODEX_SERVER = {
  ...each("command url cwd bearer_token_env_var", STRING),
  ...each("args enabled_tools disabled_tools", STRINGS),
  ...each("env http_headers env_http_headers", STRING_MAP),
  ...each("enabled required", BOOLEAN),
  ...each("startup_timeout_sec tool_timeout_sec", AMOUNT),
  env_vars: LIST,
};

/** Codex reads an agent as a layer of its configuration, so these are the keys of both. */
const CODEX_SETTINGS = {
  ...each(
    "model model_provider model_instructions_file instructions compact_prompt profile review_model service_tier",
    STRING,
  ),
  model_reasoning_effort: TEXT,
  skills: MAP_OR_EMPTY,
  sandbox_mode: oneOf("read-only workspace-write danger-full-access"),
  mcp_servers: mapOfType(mapWith(CODEX_SERVER), "a map of servers"),
  ...each(
    "tools features agents hooks history permissions profiles projects model_providers sandbox_workspace_write shell_environment_policy plugins apps memories",
    MAP,
  ),
  ...each(OTHER_CODEX_KEYS, ANY),
  project_doc_max_bytes: SIZE,
};

const ALL_SERVERS = (): boolean => true;

const FIELD_TABLES: readonly FieldTable[] = [
  {
    tools: ["claude"],
    roles: ["agent"],
    fields: { name: STRING, description: SCALAR },
    effect: "will skip the agent",
    takesNull: true,
  },
  {
    tools: ["claude"],
    roles: ["agent"],
    fields: { ...each("tools disallowedTools", NAMES), hooks: MAP },
    effect: "will ignore the value",
    severity: "warning",
    takesNull: true,
  },
  {
    tools: ["claude"],
    roles: ["skill", "command"],
    fields: {
      name: STRING,
      description: SCALAR,
      ...each("allowed-tools disallowed-tools", NAMES),
      shell: oneOf("bash powershell"),
      hooks: MAP,
    },
    effect: "will ignore the value",
    severity: "warning",
    takesNull: true,
  },
  {
    tools: ["claude"],
    roles: ["mcp"],
    server: ({ type }) => (type ?? "stdio") === "stdio",
    fields: { args: STRINGS, env: STRING_MAP },
    effect: "will skip the server",
  },
  {
    tools: ["claude"],
    roles: ["mcp"],
    server: ({ type }) => (type ?? "stdio") !== "stdio",
    fields: { headers: STRING_MAP, oauth: MAP },
    effect: "will skip the server",
  },
  {
    tools: ["claude"],
    roles: ["settings"],
    fields: {
      ...each("model apiKeyHelper outputStyle", STRING),
      ...each("hooks env statusLine", MAP),
      enableAllProjectMcpServers: BOOLEAN,
      permissions: mapWith(each("allow ask deny additionalDirectories", STRINGS), "a map with lists of strings"),
    },
    effect: "will reject the setting",
  },
  {
    tools: ["codex"],
    roles: ["agent"],
    fields: {
      ...CODEX_SETTINGS,
      ...each("name description developer_instructions", ANY),
      nickname_candidates: { expected: "a list of names", fits: (value) => isStringList(value) && value.length > 0 },
    },
    effect: "will not load the agent",
    closedBy: "codex-agent",
    owners: { tools: "codex-agent", skills: "codex-agent" },
  },
  {
    tools: ["codex"],
    roles: ["skill"],
    fields: { ...each("name description", SCALAR), metadata: MAP },
    effect: "will not load the skill",
  },
  {
    tools: ["codex"],
    roles: ["mcp"],
    fields: { ...CODEX_SETTINGS, mcp_servers: mapOfType(MAP, "a map of servers") },
    effect: "will not start",
  },
  { tools: ["codex"], roles: ["mcp"], server: ALL_SERVERS, fields: CODEX_SERVER, effect: "will not start" },
  {
    tools: ["gemini"],
    roles: ["agent"],
    fields: {
      ...each("name description display_name model", STRING),
      kind: oneOf("local remote"),
      tools: listOfType(GEMINI_TOOL, "a list of Gemini's tool names"),
      mcp_servers: mapOfType(MAP, "a map of servers"),
      temperature: NUMBER,
      ...each("max_turns timeout_mins", COUNT),
    },
    effect: "will not load the agent",
    closedBy: "gemini-agent",
    owners: { tools: "gemini-agent" },
  },
  {
    tools: ["gemini"],
    roles: ["mcp"],
    fields: { ...each("general ui tools context hooks", MAP), mcpServers: mapOfType(MAP, "a map of servers") },
    effect: "will call its settings invalid",
    severity: "warning",
  },
  {
    tools: ["gemini"],
    roles: ["mcp"],
    server: ALL_SERVERS,
    fields: { args: LIST },
    effect: "will not start the server",
    takesNull: true,
  },
  {
    tools: ["gemini"],
    roles: ["mcp"],
    server: ALL_SERVERS,
    fields: {
      ...each("command cwd url httpUrl description", STRING),
      ...each("includeTools excludeTools", STRINGS),
      ...each("env headers", STRING_MAP),
      type: oneOf("stdio sse http"),
      timeout: NUMBER,
      trust: BOOLEAN,
    },
    effect: "will call its settings invalid",
    severity: "warning",
  },
  {
    tools: ["gemini"],
    roles: ["skill"],
    fields: each("name description", SCALAR),
    effect: "will load the skill without it",
    severity: "warning",
  },
  { tools: ["opencode"], roles: ["agent"], fields: OPENCODE_AGENT, effect: "will not start", owners: OPENCODE_OWNERS },
  {
    tools: ["kilocode"],
    roles: ["agent"],
    fields: OPENCODE_AGENT,
    effect: "will skip the agent",
    owners: OPENCODE_OWNERS,
    takesNull: true,
  },
  { tools: ["opencode"], roles: ["command"], fields: OPENCODE_COMMAND, effect: "will not start" },
  {
    tools: ["kilocode"],
    roles: ["command"],
    fields: OPENCODE_COMMAND,
    effect: "may skip the command",
    severity: "warning",
    takesNull: true,
  },
  {
    tools: ["opencode"],
    roles: ["skill"],
    fields: each("name description", STRING),
    effect: "will not load the skill",
  },
  {
    tools: ["opencode"],
    roles: ["mcp"],
    fields: {
      ...each("model small_model default_agent", STRING),
      instructions: STRINGS,
      tools: OPENCODE_AGENT.tools,
      mcp: mapOfType(MAP, "a map of servers"),
      agent: mapOfType(mapWith(OPENCODE_AGENT), "a map of valid agents"),
      command: mapOfType(mapWith(OPENCODE_COMMAND), "a map of valid commands"),
    },
    effect: "will not start",
  },
  {
    tools: ["opencode"],
    roles: ["mcp"],
    server: ({ type }) => type === "local",
    fields: { environment: STRING_MAP, cwd: STRING, enabled: BOOLEAN, timeout: OPENCODE_TIMEOUT },
    effect: "will not start",
  },
  {
    tools: ["opencode"],
    roles: ["mcp"],
    server: ({ type }) => type === "remote",
    fields: { headers: STRING_MAP, enabled: BOOLEAN, timeout: OPENCODE_TIMEOUT },
    effect: "will not start",
  },
];

const BY_KIND = lazy(() =>
  groupBy(
    FIELD_TABLES.flatMap((table) =>
      table.tools.flatMap((tool) => table.roles.map((role) => ({ kind: tool + role, table }))),
    ),
    ({ kind }) => kind,
  ),
);

export function tablesFor(tool: Tool, role: Role): FieldTable[] {
  return (
    BY_KIND()
      .get(tool + role)
      ?.map(({ table }) => table) ?? []
  );
}

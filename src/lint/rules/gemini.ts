import { get, isStringList, markOf } from "../../core/formats/data";
import { listed } from "../../core/text/wording";
import { type Faults, field, isReadme, missingFields, quoted, type Rule, setFor, textField } from "../rule";
import type { Subject } from "../subject";

const AGENT_KEYS =
  "name description tools kind display_name mcp_servers model temperature max_turns timeout_mins".split(" ");
/** Gemini's tools are in snake case, and new ones appear often, so the form is checked and not a list. */
const TOOL_NAME = /^(?:\*|glob|replace|[a-z][\w-]*_[\w*.-]+)$/;

function agentFaults(subject: Subject): Faults {
  const { fields, frontmatter, hasOverrides } = subject;
  const effect = "will not load the agent";
  if (!fields || frontmatter.isList || fields.kind === "remote" || "agent_card_url" in fields || isReadme(subject))
    return false;
  const name = textField(subject, "name");
  const tools = field(subject, "tools");
  const extra = Object.keys(fields).filter((key) => !AGENT_KEYS.includes(key));
  const hasBadTools = tools !== undefined && !(isStringList(tools) && tools.every((tool) => TOOL_NAME.test(tool)));
  return [
    missingFields(subject, ["name", "description"], effect),
    Boolean(name) &&
      !/^[a-z0-9_-]+$/.test(name ?? "") && {
        at: subject.offsetOf("name"),
        what: `the name is ${quoted(name)}`,
        effect,
        cure: "Use only a-z, 0-9, _ and -.",
      },
    hasBadTools && {
      at: subject.offsetOf("tools"),
      what: "tools is not a list of Gemini's tool names",
      effect,
      cure: setFor(subject, "tools: [read_file, glob]"),
    },
    extra[0] !== undefined && {
      at: subject.offsetOf(extra[0]),
      what: `${listed(extra.map(quoted), 4)} ${extra.length === 1 ? "is no key" : "are no keys"} of a Gemini agent`,
      effect,
      cure: hasOverrides
        ? `Move ${listed(extra, 4)} under \`override: { claude: { ... } }\`, out of Gemini's sight.`
        : "Remove what Gemini does not know.",
    },
  ];
}

function commandFaults(subject: Subject): Faults {
  const effect = "will not load the command";
  if (isReadme(subject)) return false;
  if (!subject.path.endsWith(".toml") || !subject.data)
    return { what: `${subject.path} is not TOML`, effect, cure: "Write it as a .toml file with a `prompt`." };
  const { data } = subject.data;
  const description = get(data, "description");
  return [
    typeof get(data, "prompt") !== "string" && {
      what: "it has no prompt",
      effect,
      cure: subject.hasOverrides ? "Give the source a body." : "Add a `prompt` string.",
    },
    description !== undefined &&
      typeof description !== "string" && {
        at: markOf(data as object, "description")?.()?.key,
        what: "its description is not a string",
        effect,
        cure: "Put it in quotes.",
      },
  ];
}

export const GEMINI_RULES: readonly Rule[] = [
  {
    id: "gemini-command",
    severity: "error",
    tools: ["gemini"],
    roles: ["command"],
    about: "A command is not TOML, has no string `prompt`, or has a `description` that is no string.",
    check: commandFaults,
  },
  {
    id: "gemini-agent",
    severity: "error",
    tools: ["gemini"],
    roles: ["agent"],
    about:
      "An agent lacks `description`, has a bad `name`, has `tools` that are not Gemini's, or has any key that Gemini does not know.",
    check: agentFaults,
  },
  {
    id: "gemini-skill",
    severity: "error",
    tools: ["gemini"],
    roles: ["skill"],
    about: "A skill has no `name` or no `description`.",
    check: (subject) => missingFields(subject, ["name", "description"], "will not load the skill"),
  },
];

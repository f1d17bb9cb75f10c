import { get, markOf } from "../../core/formats/data";
import { fieldFaults } from "../fields/check";
import { type Faults, isReadme, missingFields, quoted, type Rule, type ToolView, textField } from "../rule";
import type { Subject } from "../subject";
import { tomlFault } from "./settings";

function agentFaults(subject: Subject, view: ToolView): Faults {
  const { fields, frontmatter } = subject;
  const effect = "will not load the agent";
  if (!fields || frontmatter.isList || fields.kind === "remote" || "agent_card_url" in fields || isReadme(subject))
    return false;
  const name = textField(subject, "name");
  return [
    missingFields(subject, ["name", "description"], effect),
    Boolean(name) &&
      !/^[a-z0-9_-]+$/.test(name ?? "") && {
        at: subject.offsetOf("name"),
        what: `the name is ${quoted(name)}`,
        effect,
        cure: "Use only a-z, 0-9, _ and -.",
      },
    ...fieldFaults(subject, view, "gemini-agent"),
  ];
}

function commandFaults(subject: Subject): Faults {
  const effect = "will not load the command";
  if (isReadme(subject)) return false;
  if (!subject.path.endsWith(".toml") || !subject.data)
    return tomlFault(subject, effect, "Write it as a .toml file with a `prompt`.");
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

function skillFaults(subject: Subject): Faults {
  const keys = ["name", "description"];
  const fault = missingFields(subject, keys, "will not load the skill");
  const isOnlyEmpty = keys.every((key) => Object.hasOwn(subject.fields ?? {}, key));
  return fault && isOnlyEmpty ? { ...fault, effect: "may never choose the skill", severity: "warning" } : fault;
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
    isConfirmed: true,
    severity: "error",
    tools: ["gemini"],
    roles: ["agent"],
    about:
      "An agent lacks `description`, has a bad `name`, has `tools` that are not Gemini's, or has any key that Gemini does not know.",
    check: agentFaults,
  },
  {
    id: "gemini-skill",
    isConfirmed: true,
    severity: "error",
    tools: ["gemini"],
    roles: ["skill"],
    about: "A skill has no `name` or no `description`. A warning if the key is there, but empty.",
    check: skillFaults,
  },
];

import { isMap, isStringList } from "../../core/formats/data";
import { type Fault, type Faults, field, quoted, type Rule, setFor, textField } from "../rule";
import { type Server, serversOf } from "../servers";
import type { Subject } from "../subject";

const TOOLS = ["opencode", "kilocode"] as const;
const AGENT_VALUES: readonly (readonly [
  key: string,
  expected: string,
  example: string,
  isValid: (value: unknown) => boolean,
])[] = [
  [
    "tools",
    "a map of names to booleans",
    "{ bash: false }",
    (value) => isMap(value) && Object.values(value).every((each) => typeof each === "boolean"),
  ],
  [
    "color",
    "#rrggbb or a theme colour",
    "accent",
    (value) => /^(?:#[\da-fA-F]{6}|primary|secondary|accent|success|warning|error|info)$/.test(String(value)),
  ],
  ["mode", "subagent, primary or all", "subagent", (value) => /^(?:subagent|primary|all)$/.test(String(value))],
];

function agentFaults(subject: Subject): Faults {
  const effect = subject.tool === "opencode" ? "will not start" : "will skip the agent";
  return AGENT_VALUES.map(([key, expected, example, isValid]) => {
    const value = field(subject, key);
    return (
      value !== undefined &&
      !isValid(value) && {
        at: subject.offsetOf(key),
        what: `${key} is not ${expected}`,
        effect,
        cure: setFor(subject, `${key}: ${example}`),
      }
    );
  });
}

function serverFault({ path, tool }: Subject, { name, fields, at }: Server): Fault | false {
  const isToggle =
    Object.keys(fields).length > 0 && Object.keys(fields).every((key) => key === "enabled" || key === "alwaysAllow");
  if (
    isToggle ||
    (fields.type === "local" && isStringList(fields.command)) ||
    (fields.type === "remote" && typeof fields.url === "string")
  )
    return false;
  return {
    at,
    what: `server ${quoted(name)} is neither type local with a command list nor type remote with a url`,
    effect: "will reject it",
    cure: `For ${path}, give it that form in the overlay .agloom/overlays/${tool}/${path}, or in the file itself if it is hand-written.`,
  };
}

export const OPENCODE_RULES: readonly Rule[] = [
  {
    id: "opencode-agent",
    severity: "error",
    tools: TOOLS,
    roles: ["agent"],
    about: "`tools` is not a map of booleans, `color` is not `#rrggbb` or a theme colour, or `mode` is unknown.",
    check: agentFaults,
  },
  {
    id: "opencode-model",
    severity: "warning",
    tools: TOOLS,
    roles: ["agent"],
    about: "`model` is not `provider/id`.",
    check: (subject) => {
      const model = textField(subject, "model");
      if (model === undefined || /^[^/\s]+\/\S/.test(model)) return false;
      return {
        at: subject.offsetOf("model"),
        what: `model is ${quoted(model)}, not provider/id`,
        effect: "will fail when the agent is used",
        cure: setFor(subject, "model: provider/id"),
      };
    },
  },
  {
    id: "opencode-mcp",
    severity: "error",
    tools: TOOLS,
    roles: ["mcp"],
    about: "A server is neither `type: local` with a `command` list nor `type: remote` with a `url`.",
    check: (subject) => serversOf(subject).map((server) => serverFault(subject, server)),
  },
  {
    id: "command-collision",
    severity: "error",
    tools: [...TOOLS, "codex"],
    roles: ["command"],
    // The generator reports this one: without a render there is no file to judge.
    about:
      "Flattening gives two commands one path. The project cannot be rendered, so this exits 2 and cannot be turned off.",
  },
];

import { type DataMap, isList, isStringList } from "../../core/formats/data";
import { lazy } from "../../core/lazy";
import { withReferences } from "../../core/text/placeholders";
import { fieldFaults } from "../fields/check";
import { type Fault, type Faults, quoted, type Rule, setFor, textField } from "../rule";
import { type Server, serversOf } from "../servers";
import type { Subject } from "../subject";

const TOOLS = ["opencode", "kilocode"] as const;
/** The server as OpenCode wants it. */
function inOwnForm({ command, args, env, environment, url, headers }: DataMap): DataMap {
  if (typeof url === "string" && command === undefined) return { type: "remote", url, headers };
  return {
    type: "local",
    command: [command ?? [], isList(command) ? [] : (args ?? [])].flat(),
    environment: environment ?? env,
  };
}

function cureFor(subject: Subject): string {
  const { path, tool, isRendered } = subject;
  // Only what a source wrote is public. A hand-written server may hold a secret.
  const ours = isRendered ? serversOf(subject).filter((server) => server.at?.origin && faultOf(server)) : [];
  if (ours.length === 0 || tool !== "opencode")
    return `Give it \`type: local\`, a \`command\` list and its variables under \`environment\`, or \`type: remote\` and a \`url\`${ours.length > 0 ? `, in the overlay .agloom/overlays/${tool}/${path}` : ""}.`;
  const patch = { mcp: Object.fromEntries(ours.map(({ name, fields }) => [name, { $set: inOwnForm(fields) }])) };
  return `Put \`${withReferences(JSON.stringify(patch))}\` in .agloom/overlays/opencode/opencode.patch.json.`;
}

function faultOf({ fields }: Server): Omit<Fault, "cure"> | undefined {
  const isToggle =
    Object.keys(fields).length > 0 && Object.keys(fields).every((key) => key === "enabled" || key === "alwaysAllow");
  const isLocal = fields.type === "local" && isStringList(fields.command);
  if (isLocal && fields.env !== undefined && fields.environment === undefined)
    return {
      what: "has its variables under env, and not under environment",
      effect: "will start it without them",
      severity: "warning",
    };
  if (isToggle || isLocal || (fields.type === "remote" && typeof fields.url === "string")) return undefined;
  return { what: "is neither type local with a command list nor type remote with a url", effect: "will reject it" };
}

function serverFaults(subject: Subject): Faults {
  const cure = lazy(() => cureFor(subject));
  return serversOf(subject).map((server) => {
    const fault = faultOf(server);
    return fault && { ...fault, at: server.at, what: `server ${quoted(server.name)} ${fault.what}`, cure: cure() };
  });
}

export const OPENCODE_RULES: readonly Rule[] = [
  {
    id: "opencode-agent",
    isConfirmed: true,
    severity: "error",
    tools: TOOLS,
    roles: ["agent"],
    about: "`tools` is not a map of booleans, `color` is not `#rrggbb` or a theme colour, or `mode` is unknown.",
    check: (subject, setting) => fieldFaults(subject, setting, "opencode-agent"),
  },
  {
    id: "opencode-model",
    isSweeping: true,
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
        cure: setFor(subject, { model: "provider/id" }),
      };
    },
  },
  {
    id: "opencode-mcp",
    isConfirmed: true,
    severity: "error",
    tools: TOOLS,
    roles: ["mcp"],
    about:
      "A server is neither `type: local` with a `command` list nor `type: remote` with a `url`. A warning for `env`, where OpenCode wants `environment`.",
    check: serverFaults,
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

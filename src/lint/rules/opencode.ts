import { TOOLS } from "../../agents/tools";
import { type DataMap, get, isList, isMap, isStringList, markOf, mapOf } from "../../core/formats/data";
import { lazy } from "../../core/lazy";
import { fieldFaults } from "../fields/check";
import { type Fault, type Faults, overlayCure, quoted, type Rule, textField } from "../rule";
import { type Server, serversOf } from "../servers";
import type { Subject } from "../subject";

const FORKS = ["opencode", "kilocode"] as const;
/** What the sources wrote of a value. The rest was merged in from disk, and may be a secret. */
function publicPart(container: DataMap, key: string): unknown {
  const value = get(container, key);
  if (isMap(value)) return mapOf(Object.keys(value).map((inner) => [inner, publicPart(value, inner), undefined]));
  const marks = isList(value) ? value.map((_, index) => markOf(value, index)) : [markOf(container, key)];
  return marks.every((mark) => mark?.()?.value.pieces.some(({ origin, form }) => origin && form !== "layout"))
    ? value
    : undefined;
}

/** The fields that say how to reach a server, as OpenCode wants them. */
function inOwnForm({ fields }: Server): DataMap {
  const [command, args, env, url, headers] = ["command", "args", "env", "url", "headers"].map((key) =>
    publicPart(fields, key),
  );
  if (url !== undefined && command === undefined) return { type: "remote", url, headers };
  return { type: "local", command: [command ?? [], isList(command) ? [] : (args ?? [])].flat(), environment: env };
}

function cureFor(subject: Subject): string {
  const { tool, isRendered, data } = subject;
  const ours = isRendered ? serversOf(subject).filter((server) => server.at?.origin && faultOf(server)) : [];
  if (ours.length === 0)
    return "Under `mcp`, give it `type: local`, a `command` list and its variables under `environment`, or `type: remote` and a `url`.";
  const mcp = Object.fromEntries(
    ours.map((server) => [server.name, { $unset: ["args", "env"], $merge: inOwnForm(server) }]),
  );
  // Agloom writes Kilo's servers under a key that Kilo does not read.
  const patch =
    get(data?.data, "mcpServers") === undefined ? { mcp } : { mcpServers: { $unset: Object.keys(mcp) }, mcp };
  return `${overlayCure(subject, patch)} It replaces what the source says of these servers for ${TOOLS[tool].name}, so change or delete them in both places.`;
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
    tools: FORKS,
    roles: ["agent"],
    about: "`tools` is not a map of booleans, `color` is not `#rrggbb` or a theme colour, or `mode` is unknown.",
    check: (subject, view) => fieldFaults(subject, view, "opencode-agent"),
  },
  {
    id: "opencode-model",
    isToldOnce: true,
    severity: "warning",
    tools: FORKS,
    roles: ["agent"],
    about: "`model` is not `provider/id`.",
    check: (subject) => {
      const model = textField(subject, "model");
      if (model === undefined || /^[^/\s]+\/\S/.test(model)) return false;
      return {
        at: subject.offsetOf("model"),
        what: `model is ${quoted(model)}, not provider/id`,
        effect: "will fail when the agent is used",
        cure: `Name the model as the tool lists it${subject.hasOverrides ? ", under its own `override`" : ""}.`,
      };
    },
  },
  {
    id: "opencode-mcp",
    isConfirmed: true,
    severity: "error",
    tools: FORKS,
    roles: ["mcp"],
    about:
      "A server is neither `type: local` with a `command` list nor `type: remote` with a `url`. A warning for `env`, where OpenCode wants `environment`.",
    check: serverFaults,
  },
  {
    id: "command-collision",
    severity: "error",
    tools: [...FORKS, "codex"],
    roles: ["command"],
    // The generator reports this one: without a render there is no file to judge.
    about:
      "Flattening gives two commands one path. The project cannot be rendered, so this exits 2 and cannot be turned off.",
  },
];

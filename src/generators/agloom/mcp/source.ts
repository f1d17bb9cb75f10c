import { type DataMap, type Mark, markOf } from "../../../core/formats/data";
import type { Fields } from "../../../core/formats/fields";
import type { Place } from "../../../core/text/origin";
import { didYouMean } from "../../../core/text/wording";

export type Transport = "stdio" | "http" | "sse";

export interface Server {
  readonly name: string;
  readonly transport: Transport;
  readonly fields: DataMap;
  readonly mark: Mark | undefined;
  readonly at: () => Place;
}

const LOCAL = {
  required: "command",
  optional: { args: "list of strings", env: "map of strings" },
  forbidden: ["url", "headers"],
} as const;
const REMOTE = {
  required: "url",
  optional: { headers: "map of strings" },
  forbidden: ["command", "args", "env"],
} as const;
const SHAPES = { stdio: LOCAL, http: REMOTE, sse: REMOTE };
const SERVER_KEYS = ["type", "command", "args", "env", "url", "headers", "includeTools", "excludeTools"];
const TRANSPORTS = Object.keys(SHAPES) as Transport[];

function readTransport(fields: Fields): Transport | undefined {
  const type = fields.has("type") ? fields.required("type", "string") : "stdio";
  const transport = TRANSPORTS.find((known) => known === type);
  if (type !== undefined && !transport) {
    fields.reject("type", `is "${type}"`, `${didYouMean(type, TRANSPORTS)}Use stdio, http or sse.`);
  }
  return transport;
}

function validate(fields: Fields, transport: Transport): void {
  const { required, optional, forbidden } = SHAPES[transport];
  fields.required(required, "string");
  for (const [key, type] of Object.entries(optional)) fields.optional(key, type);
  const remedy =
    transport === "stdio" ? "Add `type: http` or `type: sse`, or remove it." : "Remove it, or use `type: stdio`.";
  for (const key of forbidden)
    if (fields.has(key)) fields.reject(key, `is not allowed with the ${transport} transport`, remedy);
  fields.optional("includeTools", "list of strings");
  fields.optional("excludeTools", "list of strings");
  if (fields.has("includeTools") && fields.has("excludeTools")) {
    fields.reject("excludeTools", 'cannot stand beside "includeTools"', "Keep one of them.");
  }
}

export function readServers(document: Fields): Server[] {
  const servers = document.required("mcpServers", "map") ?? {};
  const entries = document.nested(servers, "mcpServers", () => document.placeOf("mcpServers"));
  return Object.keys(servers).flatMap((name) => {
    const map = entries.required(name, "map");
    const at = (): Place => entries.placeOf(name);
    const fields = map && entries.nested(map, `server "${name}"`, at);
    const transport = fields && readTransport(fields);
    if (!fields || !transport) return [];
    fields.warnOfUnknown(SERVER_KEYS, "Agloom");
    validate(fields, transport);
    return [{ name, transport, fields: fields.map, mark: markOf(servers, name), at }];
  });
}

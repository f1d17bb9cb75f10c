import { textContent } from "../../../core/content";
import { type Reporter, warning } from "../../../core/diagnostic";
import {
  assign,
  type DataMap,
  get,
  isContainer,
  isList,
  itemsOf,
  listOf,
  mapOf,
  type Mark,
  markOf,
  placeOfEntry,
  put,
} from "../../../core/formats/data";
import { type Fields, tracedEntry } from "../../../core/formats/fields";
import { parseText, placeOfFault, SyntaxFault } from "../../../core/formats/parse";
import { followedBy, serialise } from "../../../core/formats/serialise";
import type { Write } from "../../../core/generator";
import { placeOf } from "../../../core/source";
import { replacePlaceholders } from "../../../core/text/placeholders";
import { Traced } from "../../../core/text/traced";
import type { DialectContext } from "../../dialects";
import type { Adapter } from "../adapters";
import { holdsReference, interpolate, type Scope } from "../interpolate";
import type { Layer } from "../layer";
import { mergeSettings } from "../settings-file";
import { readSettingsSource, type SettingsSource } from "../settings-source";
import { requireKnownShape } from "../unknowns";
import { FILTERS, type McpFormat, type ServerFormat } from "./formats";
import { readServers, type Server } from "./source";

export type McpSource = SettingsSource<{ readonly servers: readonly Server[]; readonly mark: Mark | undefined }>;

export function readMcp(layer: Layer, report: Reporter): McpSource | undefined {
  const parse = (document: Fields): McpSource["parsed"] => ({
    servers: readServers(document),
    mark: keyOnly(markOf(document.map, "mcpServers")),
  });
  return readSettingsSource(layer, "mcp", report, parse);
}

/** For what an entry implies but does not spell out. */
function keyOnly(mark: Mark | undefined): Mark {
  return () => {
    const key = mark?.()?.key;
    return key && { key, value: key };
  };
}

function serverEntry({ fields, mark }: Server, format: ServerFormat): DataMap {
  const entries = format.fields.map((field) => {
    const [name = "", key = name] = field.split(">");
    const value = get(fields, name);
    const isLeftOut = isContainer(value) && Object.keys(value).length === 0 && !FILTERS.includes(name);
    return [key, isLeftOut ? undefined : value, markOf(fields, name)] as const;
  });
  return mapOf([["type", format.type, "type" in fields ? markOf(fields, "type") : keyOnly(mark)], ...entries]);
}

function supportedServers(servers: readonly Server[], { id }: Adapter, format: McpFormat, report: Reporter): DataMap {
  const entries = servers.map((server) => {
    const serverFormat = format.transports[server.transport];
    if (!serverFormat) {
      const message = `server "${server.name}" is left out for ${id}, which has no ${server.transport} transport`;
      report(warning("mcp-transport-skipped", server.at(), message, "Use http if the server offers it."));
    }
    for (const filter of serverFormat ? FILTERS : []) {
      const tools = get(server.fields, filter);
      if (!isList(tools) || tools.length === 0 || serverFormat?.fields.some((field) => field.startsWith(filter)))
        continue;
      const message = `server "${server.name}": ${filter} is dropped for ${id}, which gets all of its tools`;
      report(
        warning(
          "mcp-filter-dropped",
          placeOfEntry(server.fields, filter),
          message,
          "Restrict them in permissions.yml.",
        ),
      );
    }
    return [server.name, serverFormat && serverEntry(server, serverFormat), server.mark] as const;
  });
  return mapOf(entries);
}

function withStringsInterpolated(data: DataMap | unknown[], scope: Scope): DataMap | unknown[] {
  const copy = isList(data) ? listOf(itemsOf(data)) : assign({}, data);
  for (const [key, value] of Object.entries(data)) {
    const mark = markOf(data, key);
    if (isContainer(value)) put(copy, key, withStringsInterpolated(value, scope), mark);
    if (typeof value !== "string") continue;
    const text = interpolate(tracedEntry(data, key, value), scope);
    put(copy, key, text.text, () => ({ key: mark?.()?.key ?? text, value: text }));
  }
  return copy;
}

function documentText(servers: object, { path, schema, serversKey }: McpFormat, mark: Mark | undefined): Traced {
  if (!path.endsWith(".toml")) {
    return followedBy(
      serialise(
        mapOf([
          ["$schema", schema, mark],
          [serversKey, servers, mark],
        ]),
        "json",
      ),
      "\n",
    );
  }
  const isEmpty = Object.keys(servers).length === 0;
  const header = Traced.derived(`#:schema ${schema}\n${isEmpty ? "" : "\n"}`, () => mark?.()?.key);
  return isEmpty ? header : Traced.join([header, serialise(mapOf([[serversKey, servers, mark]]), "toml")]);
}

/** Agloom pastes values into the finished text without escaping them, and writes the result even if it is broken. */
function pasteValues(template: Traced, scope: Scope, path: string, { file }: McpSource, report: Reporter): Traced {
  if (!holdsReference(template)) return template;
  const [text, format] = [interpolate(template, scope), path.endsWith(".toml") ? "toml" : "json"] as const;
  try {
    parseText(
      replacePlaceholders(text.text, (placeholder) => placeholder.replace(/./g, "x")),
      format,
    );
  } catch (thrown) {
    if (!(thrown instanceof SyntaxFault)) throw thrown;
    const message = `a pasted value or an escaped reference makes ${path} invalid ${format.toUpperCase()}`;
    const remedy = "Keep quotes and backslashes out of the value, and write ${NAME} for a tool's own references.";
    report(warning("mcp-output-invalid", placeOfFault(text, thrown) ?? placeOf(file), message, remedy));
    return text;
  }
  requireKnownShape(text.text, format, path);
  return text;
}

export function mcpWrites(
  adapter: Adapter,
  layer: Layer,
  source: McpSource | undefined,
  context: DialectContext,
): Write[] {
  const format = adapter.mcp;
  if (!format || !source) return [];
  const { path } = format;
  const { dialect, environment } = context;
  const { mark } = source.parsed;
  const servers = supportedServers(source.parsed.servers, adapter, format, context.report);
  const scope = { adapter, values: layer.values, environment };
  const apply: Write["apply"] = (previous, run) => {
    const text =
      dialect.mcpReferences === "in-each-string"
        ? documentText(withStringsInterpolated(servers, scope), format, mark)
        : pasteValues(documentText(servers, format, mark), scope, path, source, run.report);
    return path.endsWith(".toml") ? textContent(text) : mergeSettings(path, previous, text, run, dialect);
  };
  return [
    {
      path,
      inputs: [source.file],
      steps: `MCP servers of ${layer.name} written for ${adapter.id}`,
      ownsExistingKeys: true,
      apply,
    },
  ];
}

/** A file that is not merged holds only the last layer's servers. */
export function warnOfLostServers(
  adapter: Adapter,
  sources: readonly (McpSource | undefined)[],
  report: Reporter,
): void {
  const present = sources.filter((source) => source !== undefined);
  const format = adapter.mcp;
  const last = present.pop();
  if (!format?.path.endsWith(".toml") || !last) return;
  for (const server of present.flatMap(({ parsed }) => parsed.servers)) {
    if (!format.transports[server.transport] || last.parsed.servers.some(({ name }) => name === server.name)) continue;
    const winner = last.file.tree.label(last.file.path);
    const message = `server "${server.name}" does not reach ${format.path}, which holds only the servers of ${winner}`;
    report(warning("layer-replaced", server.at(), message, `Repeat the server in ${winner}.`));
  }
}

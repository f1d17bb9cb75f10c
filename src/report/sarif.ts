import { isStopped, type Report } from "../core/report";
import type { Location } from "../core/text/origin";
import { urlPath } from "../core/text/url";
import { listed } from "../core/text/wording";
import { groupByCause } from "./causes";
import { fullMessage } from "./json";
import { plainText } from "./phrase";
import { REFERENCE_RULE, referenceMarks } from "./references";
import { fileLabel } from "./text";
import { jsonText } from "./visible";

function physical({ path, line, endLine }: Location): object {
  const region = line === undefined ? undefined : { startLine: line, endLine: endLine ?? line };
  return { physicalLocation: { artifactLocation: { uri: urlPath(path) }, region } };
}

/** In a SARIF message, brackets make links. */
function message(text: string): object {
  return { text: text.replace(/[[\]]/g, "\\$&") };
}

/** SARIF 2.1.0: one result per cause and per diagnostic. A diagnostic with no place is a notification instead. */
export function formatSarif(report: Report, version: string): string {
  const drift = groupByCause(report).map(({ first, files, source, headline, advice }) => ({
    ruleId: `drift-${first.status}`,
    level: first.drift ? "error" : "note",
    message: message(`${plainText(headline)}: ${listed(files.map(fileLabel), 20)}. ${plainText(advice)}`.trim()),
    locations: [physical(source ?? { path: first.path })],
    relatedLocations: files.slice(0, 100).map(({ path }, id) => ({ id, ...physical({ path }) })),
  }));
  const placed = report.diagnostics.flatMap((found) => {
    const { rule, severity, path, line } = found;
    return path === undefined
      ? []
      : [
          {
            ruleId: rule,
            level: severity,
            message: message(fullMessage(found)),
            locations: [physical({ path, line })],
          },
        ];
  });
  const notifications = report.diagnostics
    .filter(({ path }) => path === undefined)
    .map((found) => ({ level: found.severity, message: message(fullMessage(found)), descriptor: { id: found.rule } }));
  const references = referenceMarks(report).map(({ at, others, text }) => ({
    ruleId: REFERENCE_RULE,
    level: at.isError ? "error" : "warning",
    message: message(text),
    locations: [physical(at)],
    relatedLocations: others.slice(0, 100).map((other, id) => ({ id, ...physical(other) })),
  }));
  const results = [...drift, ...references, ...placed];
  const run = {
    tool: {
      driver: {
        name: "agloom-drift",
        version,
        rules: [...new Set(results.map(({ ruleId }) => ruleId))].map((id) => ({ id })),
      },
    },
    invocations: [{ executionSuccessful: !isStopped(report), toolExecutionNotifications: notifications }],
    results,
  };
  return jsonText({ $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] }, 2);
}

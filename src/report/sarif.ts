import { type Diagnostic, fullMessage, type Severity } from "../core/diagnostic";
import { type Finding, findingOf } from "../core/findings/finding";
import { NOT_CHECKED_RULE } from "../core/findings/not-checked";
import { levelOf, type Report } from "../core/report";
import { fingerprint } from "../core/text/hash";
import type { Location } from "../core/text/origin";
import { urlPath } from "../core/text/url";
import { jsonText } from "../core/text/visible";
import { manualPage, VERSION } from "../core/version";

const MOST_RELATED = 100;
const ABOUT_THE_RUN = { summary: "The sources, the settings or the run itself need a look.", page: "troubleshooting" };

const ABOUT_GAPS = { summary: "Something could not be looked at, and may hide a finding.", page: "troubleshooting" };

/** Code scanning shows no result without a line. */
function regionOf({ line = 1, endLine = line, column, endColumn }: Partial<Location>): object {
  return { startLine: line, endLine, startColumn: column, endColumn };
}

function physical(place: Location): object {
  return { physicalLocation: { artifactLocation: { uri: urlPath(place.path) }, region: regionOf(place) } };
}

/** In a SARIF message, brackets make links. */
function message(text: string): object {
  return { text: text.replace(/[[\]]/g, "\\$&") };
}

function ruleOf({ rule, about }: Finding): object {
  const { summary, page } = about ?? (rule === NOT_CHECKED_RULE ? ABOUT_GAPS : ABOUT_THE_RUN);
  return {
    id: rule,
    shortDescription: { text: /^.*?\.(?= [A-Z`]|$)/.exec(summary)?.[0] ?? summary },
    fullDescription: { text: summary },
    help: { text: `${summary} Each result says what to do. For more, read ${manualPage(page)}.` },
  };
}

function notification(found: Diagnostic, level: Severity): object {
  const text = found.path === undefined ? fullMessage(found) : `${found.path}: ${fullMessage(found)}`;
  return { level, message: message(text), descriptor: { id: found.rule } };
}

/** The places of a finding that are in a file of the repository, its own first. A deleted source is in none. */
function placesOf(finding: Finding, report: Report): Location[] {
  const { path, related, project } = finding;
  const all = [...(path === undefined ? [] : [{ ...finding, path }]), ...related.slice(0, MOST_RELATED)];
  return project?.checkout === undefined ? all.filter((place) => report.hasFile(place.path)) : [];
}

/** SARIF 2.1.0: one result for each finding. One with no place in the repository is a notification instead. */
export function formatSarif(report: Report): string {
  const all = [...report.errors.map((each) => findingOf(each)), ...report.findings].map((finding) => ({
    finding,
    places: placesOf(finding, report),
  }));
  const counts = new Map<string, number>();
  const results = all.flatMap(({ finding, places: [place, ...related] }) => {
    const { rule, key, fix } = finding;
    if (!place) return [];
    counts.set(key, (counts.get(key) ?? 0) + 1);
    const replacements = fix?.map((edit) => ({ deletedRegion: regionOf(edit), insertedContent: { text: edit.text } }));
    return [
      {
        ruleId: rule,
        level: levelOf(finding, report),
        message: message(fullMessage(finding)),
        locations: [physical(place)],
        relatedLocations: related.map((other, id) => ({ id, ...physical(other) })),
        partialFingerprints: { "agloomDrift/v1": `${fingerprint(key)}:${counts.get(key)}` },
        fixes: replacements && [
          { artifactChanges: [{ artifactLocation: { uri: urlPath(place.path) }, replacements }] },
        ],
      },
    ];
  });
  const rules = new Map(all.filter(({ places }) => places.length > 0).map(({ finding }) => [finding.rule, finding]));
  const unplaced = all.flatMap(({ finding, places }) =>
    places.length > 0 ? [] : [notification(finding, levelOf(finding, report))],
  );
  const run = {
    tool: { driver: { name: "agloom-drift", version: VERSION, rules: Array.from(rules.values(), ruleOf) } },
    invocations: [{ executionSuccessful: report.errors.length === 0, toolExecutionNotifications: unplaced }],
    columnKind: "utf16CodeUnits",
    results,
  };
  return jsonText({ $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] }, 2);
}

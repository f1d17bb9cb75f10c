import { type DriftCause, fileLabel, type FileReport, isEdited, type Status } from "../../core/findings/drift";
import type { Finding, ReportedProject } from "../../core/findings/finding";
import { command, type Phrase, plainText } from "../../core/findings/phrase";
import { listed } from "../../core/text/wording";
import { groupByCause } from "./causes";

const SUMMARIES: Readonly<Record<Status, string>> = {
  missing: "A file that the sources generate is not there.",
  changed: "A generated file does not match its sources.",
  orphan: "A generated file is left over from a source that is gone.",
  formatting: "A generated file differs from its sources only in layout.",
  unmanaged: "A file among the generated ones has no source.",
};

function todoFor({ first, advice }: DriftCause, project: ReportedProject): Phrase {
  if (first.resolution) return [];
  if (first.holdsOwnText) return first.notes.slice(0, 1);
  return advice.length > 0 || !first.drift ? advice : ["Run ", command("fix", project), " and commit the result."];
}

function findingFor(cause: DriftCause, project: ReportedProject): Finding {
  const { first, files, headline, namesFile } = cause;
  const rule = `drift-${first.status}`;
  const place = (first.status === "unmanaged" ? undefined : first.sources[0]) ?? { path: first.path };
  return {
    check: "drift",
    rule,
    about: {
      summary: SUMMARIES[first.status],
      page: "verdict",
      heading: "Generated files have drifted from their sources",
    },
    severity: first.drift ? "error" : "note",
    ...place,
    related: files.map(({ path }) => ({ path })),
    message: `${plainText(headline)}${namesFile ? "" : `: ${listed(files.map(fileLabel), 20)}`}`,
    remedy: plainText(todoFor(cause, project)) || undefined,
    key: JSON.stringify([rule, place.path, first.path]),
    obeysFailOn: true,
    isInherited: files.every(({ inherited }) => inherited),
    resolution: first.resolution,
    project,
    cause,
  };
}

/** One finding for each cause in one project. */
export function driftFindings(files: readonly FileReport[], project: ReportedProject): Finding[] {
  return groupByCause(files, project).map((cause) => findingFor(cause, project));
}

/** New drift first, then inherited drift, then what is only worth knowing. */
export function byUrgency(findings: readonly Finding[]): Finding[] {
  const rank = ({ cause }: Finding): number =>
    cause?.first.drift ? Number(cause.first.inherited) * 2 + Number(isEdited(cause.first)) : 4;
  return findings.toSorted((a, b) => rank(a) - rank(b));
}

import type { Diagnostic } from "../core/diagnostic";
import { groupBy } from "../core/lazy";
import { diagnosticsIn, type Report } from "../core/report";
import { formatLocation } from "../core/text/origin";
import { visibleLine } from "../core/text/visible";
import { listed, plural } from "../core/text/wording";
import { formatDiagnostic, type Paint } from "./text";

const SEVERITIES = ["note", "warning", "error"] as const;
const MOST = { inFull: 3, places: { error: 50, warning: 5, note: 5 } };

/** A few findings of one rule in full, and then only the places of the rest. */
function ruleText(found: readonly Diagnostic[], paint: Paint): string {
  const shown = found.slice(0, found.length > 2 * MOST.inFull ? MOST.inFull : undefined);
  const [{ rule = "", severity = "note" } = {}, rest] = [found[0], found.slice(shown.length)];
  const places = rest.map(({ path = "", line }) => visibleLine(formatLocation({ path, line })));
  const more =
    rest.length > 0
      ? `${paint("dim", `${rest.length} more of ${rule}:`)} ${listed(places, MOST.places[severity])}\n`
      : "";
  return `${shown.map((each) => formatDiagnostic({ ...each, namesRule: true }, paint)).join("")}${more}\n`;
}

/** Rule by rule, with the errors last, where a terminal leaves them in view. */
export function formatLint(report: Report, paint: Paint): string {
  const [{ checked }, diagnostics] = [report, diagnosticsIn(report)];
  const bySeverity = SEVERITIES.map((severity) => diagnostics.filter((found) => found.severity === severity));
  const groups = bySeverity.flatMap((found) => [...groupBy(found, ({ rule }) => rule).values()]);
  const counts = SEVERITIES.map((severity, index) => plural(bySeverity[index]?.length ?? 0, severity)).reverse();
  const hint = groups.some((group) => group.length > 2 * MOST.inFull) ? " `--format json` has each in full." : "";
  const summary =
    diagnostics.length === 0
      ? `No problems in ${plural(checked, "file")}.`
      : `${counts.join(", ")} in ${plural(checked, "file")}.${hint}`;
  return `${groups.map((group) => ruleText(group, paint)).join("")}${paint(bySeverity.at(-1)?.length ? "red" : "green", summary)}\n`;
}

import { ignoreErrors } from "../../core/diagnostic";
import type { Cause } from "../../core/report";
import { compareContent, passes } from "../compare/compare-file";
import type { ProjectComparison } from "../compare/compare-project";
import { isText } from "../compare/equivalence";
import type { FileHistory } from "../history/file-history";
import { isInHead } from "../history/revisions";
import type { Project } from "../project";
import type { RedactedDiff } from "../redact/redacted-diff";
import { losesEdits } from "./lost-edits";
import type { FileStatus } from "./status";

/** Tells from the baseline whether the render changed, the file, or both. */
export function causeOf(
  project: Project,
  comparison: ProjectComparison,
  history: FileHistory,
  { status, expected }: FileStatus,
  redacted: RedactedDiff,
): Cause {
  const { path, committed, baseline, stale } = history;
  if (status === "unmanaged") return history.renders.length > 0 ? "both" : "unknown";
  const compared = comparison.notable.get(path);
  if (!compared || (stale.length > 0 && passes(compared))) return "source";
  if (!baseline) return "unknown";
  const then = compareContent(comparison.plan, path, baseline.committed, ignoreErrors);
  const isSameRender = stale.length === 0 && (status === "formatting" ? then.status === "in-sync" : passes(then));
  const isLossless = (): boolean =>
    !committed ||
    baseline.explainsCurrent ||
    (isText(committed) &&
      !losesEdits(path, redacted.otherVersion(baseline.committed), redacted.committed(), redacted.rendered()));
  const cause = isSameRender ? "hand-edit" : isLossless() ? "source" : "both";
  const { writeLog } = project;
  if (cause === "source" || !writeLog || !committed || isInHead(project, path, committed.bytes())) return cause;
  if (writeLog.wrote(path, committed.bytes())) return "source";
  return expected && writeLog.wroteLast(path, redacted.filled(expected)) ? "hand-edit" : cause;
}

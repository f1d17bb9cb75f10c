import { ignoreErrors } from "../../core/diagnostic";
import type { Cause } from "../../core/findings/drift";
import { lfsObjectId } from "../../core/text/encoding";
import { compareContent, passes } from "../compare/compare-file";
import type { ProjectComparison } from "../compare/compare-project";
import { isText } from "../compare/equivalence";
import type { FileHistory } from "../history/file-history";
import { isInHead } from "../history/revisions";
import type { Project } from "../project";
import type { RedactedDiff } from "../redact/redacted-diff";
import type { EarlierRenders } from "./earlier-render";
import { losesEdits } from "./lost-edits";
import type { Merge } from "./merge";
import type { FileStatus } from "./status";

/** Tells from the baseline whether the render changed, the file, or both. */
function causeInHistory(
  comparison: ProjectComparison,
  history: FileHistory,
  { status }: FileStatus,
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
  // A Git LFS pointer shows whether two files are equal, and nothing of how they differ.
  const isOpaque = [committed, baseline.committed].some((each) => each && lfsObjectId(each.bytes()) !== undefined);
  return isSameRender ? "hand-edit" : isLossless() ? "source" : isOpaque ? "unknown" : "both";
}

/** The cause by history, unless the file is seen to hold another render: a merge's, one that `fix` wrote, or a generator's. */
export function causeOf(
  project: Project,
  comparison: ProjectComparison,
  history: FileHistory,
  found: FileStatus & { readonly merge: Merge | undefined },
  redacted: RedactedDiff,
  earlier: EarlierRenders,
): Cause {
  const { path, committed, isIgnored } = history;
  const { status, expected, merge } = found;
  const cause = isIgnored && !committed ? "source" : causeInHistory(comparison, history, found, redacted);
  if (cause === "source" || status === "unmanaged") return cause;
  if (merge?.edited.length === 0) return "source";
  const { writeLog } = project;
  if (!writeLog || !committed || !(project.history || isIgnored) || isInHead(project, path, committed.bytes()))
    return cause;
  if (writeLog.wrote(path, committed.bytes())) return "source";
  if (expected && writeLog.wroteLast(path, redacted.filled(expected))) return "hand-edit";
  return project.history && earlier.includes(path) ? "source" : cause;
}

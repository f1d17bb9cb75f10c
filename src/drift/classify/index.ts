import type { Content } from "../../core/content";
import type { Cause, FileReport } from "../../core/findings/drift";
import { commandText } from "../../core/findings/phrase";
import type { ProjectComparison } from "../compare/compare-project";
import { ignoreMatcher } from "../compare/exclusions";
import type { ExtraFiles } from "../compare/extra-files";
import { writablePath } from "../compare/links";
import type { FileHistory } from "../history/file-history";
import type { Project } from "../project";
import { RedactedDiff } from "../redact/redacted-diff";
import { causeOf } from "./cause";
import type { EarlierRenders } from "./earlier-render";
import { whatCopyLacked } from "./incomplete-copy";
import { isInherited } from "./inherited";
import { type Merge, mergeOf } from "./merge";
import { type FileStatus, statusOf } from "./status";

export interface ClassifiedFile extends Pick<FileReport, "path" | "status" | "cause" | "drift" | "inherited"> {
  readonly history: FileHistory;
  /** Absent if a repair deletes the file. */
  readonly expected: Content | undefined;
  /** What a repair renders over: the committed file without our stale keys. */
  readonly basis: Content | undefined;
  readonly redacted: RedactedDiff;
  /** A render with the values that the file holds for its unknowns. */
  readonly fill: (content: Content) => Buffer;
  readonly merge: Merge | undefined;
  /** Where a repair writes. Nothing for a link to a file. */
  readonly realPath: string | undefined;
  /** Why a repair must leave the file. */
  readonly obstacle: string | undefined;
  /** Why only `--discard-edits` may overwrite it. */
  readonly ownText: string | undefined;
}

const LONG_VALUE =
  "The extra lines below an unknown may be the rest of its value. List a value of several lines in allow-env, or delete the lines.";

function obstacleOf(
  { settings }: Project,
  { links, plan }: ProjectComparison,
  path: string,
  realPath: string | undefined,
  { obstacle }: FileStatus,
): string | undefined {
  const target = realPath === undefined ? links.get(path) : undefined;
  if (target === undefined)
    return obstacle && `It ${obstacle.message.replace(/^its /, "cannot be repaired: its ")}. ${obstacle.remedy ?? ""}`;
  return plan.has(target) && !ignoreMatcher(settings)(target)
    ? undefined
    : `It is a link to ${target}, and nothing is written through a link. Remove the link, or \`ignore\` it.`;
}

/** Why a changed file may hold text that was never its source's. */
function ownTextOf(
  { plan }: ProjectComparison,
  { path, committed, baseline }: FileHistory,
  expected: Content | undefined,
  cause: Cause,
): string | undefined {
  const hadOwnPart = baseline?.rendered?.shared === true && !expected?.shared;
  const wasKeptEqual = baseline?.committed !== undefined && !baseline.isAssumed;
  const hasMatched = !hadOwnPart && (cause === "source" || (cause !== "unknown" && (wasKeptEqual || !baseline)));
  return committed && plan.writesTo(path).at(-1)?.ownText?.(committed, hasMatched);
}

/** A file's status and cause. Nothing if it is in sync after all. */
export function classify(
  project: Project,
  comparison: ProjectComparison,
  history: FileHistory,
  extra: ExtraFiles,
  earlier: EarlierRenders,
): ClassifiedFile | undefined {
  const { path } = history;
  const found = statusOf(project, comparison, history, extra.unmanaged.has(path));
  if (!found) return undefined;
  const { status, expected, basis, merged } = found;
  const merge = mergeOf(history, expected);
  const realPath = writablePath(project.current.outputs, path);
  const redacted = new RedactedDiff(comparison, history, expected);
  const values = merged ? new RedactedDiff(comparison, { ...history, committed: merged }, expected) : redacted;
  const drift = project.settings.strict || (status !== "formatting" && status !== "unmanaged");
  const inHistory = causeOf(project, comparison, history, { ...found, merge }, redacted, earlier);
  const guard = status === "changed" ? ownTextOf(comparison, history, expected, inHistory) : undefined;
  // A revision from before the file existed does not show that anyone edited a copy.
  const cause = guard && inHistory !== "source" && !history.baseline?.committed ? "unknown" : inHistory;
  return {
    path,
    status,
    ownText:
      guard &&
      `${guard} Move what you want to keep into its source, then run ${commandText("fix --discard-edits", project.call)}.`,
    drift,
    history,
    expected,
    basis,
    redacted,
    fill: (content) => values.filled(content),
    merge,
    realPath,
    cause,
    inherited: drift && isInherited(comparison, history),
    obstacle:
      obstacleOf(project, comparison, path, realPath, found) ??
      whatCopyLacked(comparison, history, expected) ??
      (!history.baseline && redacted.mayHoldLongValue() ? LONG_VALUE : undefined),
  };
}

import type { Content } from "../../core/content";
import type { FileReport } from "../../core/report";
import type { ProjectComparison } from "../compare/compare-project";
import type { ExtraFiles } from "../compare/extra-files";
import type { FileHistory } from "../history/file-history";
import type { Project } from "../project";
import { RedactedDiff } from "../redact/redacted-diff";
import { causeOf } from "./cause";
import { isInherited } from "./inherited";
import { type FileStatus, statusOf } from "./status";

export interface ClassifiedFile extends Pick<FileReport, "path" | "status" | "cause" | "drift" | "inherited"> {
  readonly history: FileHistory;
  /** Absent if a repair deletes the file. */
  readonly expected: Content | undefined;
  /** What a repair renders over: the committed file without our stale keys. */
  readonly basis: Content | undefined;
  readonly redacted: RedactedDiff;
  /** Why a repair must leave the file. */
  readonly obstacle: string | undefined;
}

const LONG_VALUE =
  "The extra lines below an unknown may be the rest of its value. List a value of several lines in allow-env, or delete the lines.";

function obstacleOf({ links, plan }: ProjectComparison, path: string, { obstacle }: FileStatus): string | undefined {
  const target = links.get(path);
  if (target === undefined)
    return obstacle && `It ${obstacle.message.replace(/^its /, "cannot be repaired: its ")}. ${obstacle.remedy ?? ""}`;
  return plan.has(target)
    ? undefined
    : `It is a link to ${target}, and nothing is written through a link. Remove the link, or \`ignore\` it.`;
}

/** A file's status and cause. Nothing if it is in sync after all. */
export function classify(
  project: Project,
  comparison: ProjectComparison,
  history: FileHistory,
  extra: ExtraFiles,
): ClassifiedFile | undefined {
  const { path } = history;
  const found = statusOf(comparison, history, extra.unmanaged.has(path));
  if (!found) return undefined;
  const { status, expected, basis } = found;
  const redacted = new RedactedDiff(comparison, history, expected);
  const drift = project.settings.strict || (status !== "formatting" && status !== "unmanaged");
  return {
    path,
    status,
    drift,
    history,
    expected,
    basis,
    redacted,
    cause: causeOf(project, comparison, history, found, redacted),
    inherited: drift && isInherited(comparison, history),
    obstacle: obstacleOf(comparison, path, found) ?? (redacted.mayHoldLongValue() ? LONG_VALUE : undefined),
  };
}

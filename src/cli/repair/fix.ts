import { hasErrors } from "../../core/report";
import type { Finding } from "../../drift/finding";
import { isInHead } from "../../drift/history/revisions";
import type { Project } from "../../drift/project";
import { cureByHand, withAdoptionAdvice } from "../../drift/repair/adopt";
import { EXIT } from "../commands";
import { repair } from "./index";
import { beforeRepair } from "./advice";
import type { Session } from "../session";
import { checkWorkTree } from "./work-tree";

function isUncommittedEdit(project: Project, { path, status, cause, committed, merge }: Finding): boolean {
  if (status !== "changed" || cause === "source" || !committed || isInHead(project, path, committed.bytes()))
    return false;
  if (merge?.edited.every(({ isStash }) => !isStash)) return false;
  // With no baseline, a tracked file that differs from the last commit was still changed by someone here.
  return (
    cause !== "unknown" ||
    (project.history !== undefined && project.isTracked(path) && !project.writeLog?.wrote(path, committed.bytes()))
  );
}

function reasonToLeave(finding: Finding): string {
  const cure = finding.isAdoptable
    ? "Run `agloom-drift adopt` to move it into the source, or `agloom-drift fix --discard-edits` to drop it."
    : cureByHand(finding);
  return `It holds a hand edit that is not committed. ${cure}`;
}

export async function runFix(session: Session): Promise<number> {
  const checked = await checkWorkTree(session);
  const { project, verdict } = checked;
  session.terminal.diagnostics(beforeRepair(verdict));
  if (hasErrors(verdict)) return EXIT.invalid;
  const edits = session.call.has("discard-edits")
    ? []
    : verdict.files.filter((file) => isUncommittedEdit(project, file));
  const { files } = await withAdoptionAdvice(project, { ...verdict, files: edits });
  const reasons = new Map(files.map((file) => [file.path, reasonToLeave(file)]));
  return repair(session, checked, ({ path }) => reasons.get(path));
}

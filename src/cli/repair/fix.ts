import { followingRenames } from "../../checks/references";
import { hasErrors, warning } from "../../core/diagnostic";
import { commandText, plainText } from "../../core/findings/phrase";
import { isFollowable, lineAdvice, REFERENCE_RULE } from "../../core/findings/reference";
import { diagnosticsIn, referencesOf } from "../../core/report";
import type { DriftedFile } from "../../drift/drifted-file";
import { isInHead } from "../../drift/history/revisions";
import type { Project } from "../../drift/project";
import { cureByHand, withAdoptionAdvice } from "../../drift/repair/adopt";
import { EXIT } from "../commands";
import type { Session } from "../session";
import { beforeRepair } from "./advice";
import { repair } from "./index";
import { changeSources, type CheckedWorkTree, checkWorkTree } from "./work-tree";

function isUncommittedEdit(
  project: Project,
  { path, status, cause, committed, merge, history, expected }: DriftedFile,
): boolean {
  if (status !== "changed" || cause === "source" || !committed || isInHead(project, path, committed.bytes()))
    return false;
  if (merge?.edited.every(({ isStash }) => !isStash)) return false;
  // Nothing else holds a git-ignored file, and no render is known to explain this one.
  if (history.isIgnored && project.history && !expected?.shared) return true;
  // With no baseline, a tracked file that differs from the last commit was still changed by someone here.
  return (
    cause !== "unknown" ||
    (project.history !== undefined && project.isTracked(path) && !project.writeLog?.wrote(path, committed.bytes()))
  );
}

function reasonToLeave(project: Project, finding: DriftedFile): string {
  const cure = finding.isAdoptable
    ? `Run ${commandText("adopt", project.call)} to move it into the source, or ${commandText("fix --discard-edits", project.call)} to drop it.`
    : cureByHand(project, finding);
  return `It holds a hand edit that is not committed. ${cure}`;
}

/** Rewrites the references that have a replacement, and tells of the others. */
async function followRenames(session: Session, checked: CheckedWorkTree): Promise<CheckedWorkTree> {
  const { terminal, call } = session;
  const references = referencesOf(checked.report);
  const after = await changeSources(session, checked, followingRenames(checked.checked));
  const verb = call.has("dry-run") ? "would follow" : "followed";
  for (const reference of references.filter(isFollowable))
    terminal.result(
      `${plainText([`${verb} a rename in `, reference, ": ", ...lineAdvice({ ...reference, resolution: "regenerated" })])}\n`,
    );
  const left = references.filter((each) => !isFollowable(each));
  terminal.diagnostics([
    ...diagnosticsIn(checked.report).filter(({ check }) => check === "references"),
    ...left.map((each) => {
      const why =
        each.replacement === undefined ? "" : ", because we cannot be sure that the line holds with the new name";
      return warning(REFERENCE_RULE, each, `this stale reference is left to you${why}`, plainText(lineAdvice(each)));
    }),
  ]);
  return after;
}

/** Why each file with such an edit is left. */
async function uncommittedEdits({ call }: Session, { project, drift }: CheckedWorkTree): Promise<Map<string, string>> {
  const edits = call.has("discard-edits") ? [] : drift.files.filter((file) => isUncommittedEdit(project, file));
  const { files } = await withAdoptionAdvice(project, { ...drift, files: edits });
  return new Map(files.map((file) => [file.path, reasonToLeave(project, file)]));
}

export async function runFix(session: Session): Promise<number> {
  const before = await checkWorkTree(session);
  session.terminal.diagnostics(beforeRepair(before.drift));
  if (hasErrors(before.drift)) return EXIT.invalid;
  // Once its source has followed a rename, an edit on the same line could pass for an earlier render.
  const spared = await uncommittedEdits(session, before);
  const checked = session.call.has("follow-renames") ? await followRenames(session, before) : before;
  const reasons = checked === before ? spared : new Map([...spared, ...(await uncommittedEdits(session, checked))]);
  return repair(session, checked, ({ path }) => reasons.get(path));
}

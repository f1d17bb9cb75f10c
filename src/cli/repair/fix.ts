import { warning } from "../../core/diagnostic";
import { hasErrors } from "../../core/report";
import type { DriftedFile } from "../../drift/drifted-file";
import { isInHead } from "../../drift/history/revisions";
import type { Project } from "../../drift/project";
import { cureByHand, withAdoptionAdvice } from "../../drift/repair/adopt";
import type { OpenProject } from "../../project/open";
import { followingRenames, staleReferences } from "../../project/checks/references";
import { plainText } from "../../report/phrase";
import { lineAdvice, REFERENCE_RULE } from "../../report/references";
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

function reasonToLeave(finding: DriftedFile): string {
  const cure = finding.isAdoptable
    ? "Run `agloom-drift adopt` to move it into the source, or `agloom-drift fix --discard-edits` to drop it."
    : cureByHand(finding);
  return `It holds a hand edit that is not committed. ${cure}`;
}

/** Rewrites the references that have a replacement, and tells of the others. */
async function followRenames(session: Session, checked: CheckedWorkTree): Promise<CheckedWorkTree> {
  const { terminal, call } = session;
  const { project, verdict } = checked;
  const searched: OpenProject =
    project.settings.references === "off"
      ? { ...project, settings: { ...project.settings, references: "warn" } }
      : project;
  const { references, diagnostics } = await staleReferences(searched, verdict, "usual");
  const after = await changeSources(session, checked, followingRenames(project, references));
  const verb = call.has("dry-run") ? "would follow" : "followed";
  for (const reference of references.filter(({ isFollowable }) => isFollowable))
    terminal.result(
      `${plainText([`${verb} a rename in `, reference, ": ", ...lineAdvice({ ...reference, resolution: "regenerated" })])}\n`,
    );
  const left = references.filter(({ isFollowable }) => !isFollowable);
  terminal.diagnostics([
    ...diagnostics,
    ...left.map((each) =>
      warning(REFERENCE_RULE, each, "this stale reference is left to you", plainText(lineAdvice(each))),
    ),
  ]);
  return after;
}

export async function runFix(session: Session): Promise<number> {
  const before = await checkWorkTree(session);
  session.terminal.diagnostics(beforeRepair(before.verdict));
  if (hasErrors(before.verdict)) return EXIT.invalid;
  const checked = session.call.has("follow-renames") ? await followRenames(session, before) : before;
  const { project, verdict } = checked;
  const edits = session.call.has("discard-edits")
    ? []
    : verdict.files.filter((file) => isUncommittedEdit(project, file));
  const { files } = await withAdoptionAdvice(project, { ...verdict, files: edits });
  const reasons = new Map(files.map((file) => [file.path, reasonToLeave(file)]));
  return repair(session, checked, ({ path }) => reasons.get(path));
}

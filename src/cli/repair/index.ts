import type { Change } from "../../core/content";
import { fullMessage, warning } from "../../core/diagnostic";
import { isEdited } from "../../core/findings/drift";
import type { Finding } from "../../core/findings/finding";
import { commandText, plainText } from "../../core/findings/phrase";
import { isFollowable, lineAdvice } from "../../core/findings/reference";
import { groupBy } from "../../core/lazy";
import { fails } from "../../core/report";
import { visibleLine } from "../../core/text/visible";
import { plural } from "../../core/text/wording";
import { ownedParts } from "../../drift/compare/parts";
import type { DriftedFile } from "../../drift/drifted-file";
import { isInHead } from "../../drift/history/revisions";
import type { Project } from "../../drift/project";
import { renderTest } from "../../drift/repair/known-renders";
import { type LeftFile, planRepair, type Repair } from "../../drift/repair/repair";
import { LocalState, type WrittenOutput } from "../../project/state";
import { followCommand } from "../../report/references";
import { EXIT } from "../commands";
import type { Session } from "../session";
import { writeToWorkTree } from "../writing";
import { caseRenames, leftOverWarnings, modeWarnings, secretWarnings } from "./advice";
import { unstaged } from "./unstaged";
import { type CheckedWorkTree, checkWorkTree } from "./work-tree";

const MOST_LISTED = 50;

/** The commits that hold what is about to be overwritten, if someone may have typed it. */
function holdersOf(project: Project, finding: DriftedFile | undefined): string[] {
  if (!finding?.committed || !(isEdited(finding) || finding.cause === "unknown")) return [];
  const { path, committed, merge, history } = finding;
  if (isInHead(project, path, committed.bytes())) return [history.lastCommit ?? []].flat();
  return merge?.edited.flatMap(({ isStash, commit }) => (isStash ? [] : [commit])) ?? [];
}

function changeLines({ project, drift }: CheckedWorkTree, changes: readonly Change[], isDry: boolean): string {
  const findings = new Map(drift.files.map((finding) => [finding.realPath, finding]));
  const lines = changes.flatMap(({ path, bytes }, index) => {
    const finding = findings.get(path);
    const commit = holdersOf(project, finding)
      .map((id) => id.slice(0, 12))
      .join(" and commit ");
    const what =
      finding?.cause === "unknown"
        ? "its old content"
        : `this ${isDry ? "overwrites" : "overwrote"} a hand edit, which`;
    const verb = isDry ? (bytes ? "would write " : "would delete") : bytes ? "wrote  " : "deleted";
    return index < MOST_LISTED || commit
      ? [`${verb} ${visibleLine(path)}${commit ? ` (${what} is in commit ${commit})` : ""}\n`]
      : [];
  });
  return lines.join("") + (changes.length > lines.length ? `… and ${changes.length - lines.length} more\n` : "");
}

/** What is written, and the git-ignored outputs that are right as they are: the record is their only history. */
function toRecord({ project, drift }: CheckedWorkTree, { outputs }: Repair): WrittenOutput[] {
  const { plan, ignored } = drift.comparison;
  const expected = new Map(
    [...ignored].flatMap(([path, compared]) => ("expected" in compared ? [[path, compared.expected] as const] : [])),
  );
  for (const { path, expected: content } of drift.files) if (content && plan.has(path)) expected.set(path, content);
  const touched = new Set([...outputs, ...drift.files].map(({ path }) => path));
  const settled = [...ignored].flatMap(([path, { status }]) =>
    status === "in-sync" && !touched.has(path)
      ? [{ path, bytes: project.current.outputs.read(path), executable: false }]
      : [],
  );
  return [...outputs, ...settled].map((change) => {
    const content = expected.get(change.path);
    const fresh = content?.shared ? plan.render(change.path, undefined, "as-tool").content : content;
    return { ...change, fresh, owned: content ? ownedParts(change.path, content) : [] };
  });
}

/** What `check` would still report. */
async function stillWrong(session: Session, checked: CheckedWorkTree, hasChanged: boolean): Promise<LeftFile[]> {
  const { project, drift, report } = hasChanged ? await checkWorkTree(session, "done") : checked;
  const failing = report.findings.filter((finding) => !finding.cause && fails(finding, report));
  const reasonFor = (finding: Finding): string => {
    const { reference } = finding;
    if (!reference) return fullMessage(finding);
    const cure = isFollowable(reference) ? [" Run ", followCommand(finding), "."] : [];
    return plainText([`Line ${reference.line}: `, ...lineAdvice(reference), ...cure]);
  };
  return [
    ...report.errors.map((found) => ({ path: found.path ?? ".", reason: fullMessage(found) })),
    ...failing.map((finding) => ({ path: finding.path ?? ".", reason: reasonFor(finding) })),
    ...drift.files
      .filter((file) => file.drift && !file.history.isIgnored)
      .map(({ path, status, obstacle }) => ({
        path,
        reason: obstacle ?? `It is still ${status}. ${commandText("check", project.call)} shows why.`,
      })),
  ];
}

function closingLine(
  { project, drift, newSources }: CheckedWorkTree,
  changes: readonly Change[],
  left: number,
  isDry: boolean,
): string {
  const count = plural(changes.length, "file");
  const done =
    changes.length > 0
      ? `${isDry ? "Would update" : "Updated"} ${count}.`
      : left > 0
        ? newSources
          ? "No generated file was changed."
          : "Nothing was changed."
        : drift.comparison.plan.isProject
          ? newSources
            ? "Every generated file is in sync."
            : "Nothing to do: every generated file is in sync."
          : "The agent files are written by hand, so there is nothing to regenerate.";
  const isMerging = !isDry && changes.some(({ path }) => project.isUnmerged(path));
  const rest = left > 0 ? ` ${plural(left, "file")} still ${left === 1 ? "needs" : "need"} you.` : "";
  return `${done}${isMerging ? " `git add` them to mark their conflicts as resolved." : ""}${rest}\n`;
}

/** Repairs all that `spare` allows, says what happened, and gives the exit code. */
export async function repair(
  session: Session,
  checked: CheckedWorkTree,
  spare: (finding: DriftedFile) => string | undefined,
): Promise<number> {
  const { terminal, call } = session;
  const { dir, project, drift } = checked;
  const isDry = call.has("dry-run");
  const planned = await planRepair(project, drift, {
    spare,
    local: true,
    discardsOwnText: call.has("discard-edits"),
  });
  const { changes } = planned;
  const modes = modeWarnings(checked, changes);
  const lines = changeLines(checked, changes, isDry);
  if (!isDry) {
    const state = new LocalState(dir);
    state.record(toRecord(checked, planned));
    writeToWorkTree(session, dir, changes, renderTest({ writeLog: state }, drift.files));
    state.dropOldRenders();
  }
  terminal.result(lines);

  const found = [
    ...planned.left,
    ...caseRenames(checked),
    ...(isDry ? [] : await stillWrong(session, checked, changes.length > 0)),
  ];
  if (found.length === 0 && !isDry && call.has("require-staged")) found.push(...(await unstaged(session, checked)));
  const left = [...groupBy(found, ({ path }) => path).values()].flatMap((same) => same.slice(0, 1));
  const explained = new Set(modes.map(({ path }) => path));
  const written = new Set([...changes.map(({ path }) => path), ...(checked.newSources ?? [])]);
  terminal.diagnostics([
    ...(isDry ? [] : secretWarnings(checked, planned)),
    ...planned.warnings,
    ...modes,
    ...leftOverWarnings(checked),
    ...left
      .filter(({ path }) => !explained.has(path))
      .map(({ path, reason }) =>
        warning("left", { path }, written.has(path) ? "needs one more step" : "was left as it is", reason),
      ),
  ]);
  terminal.result(closingLine(checked, changes, left.length, isDry));
  return left.length > 0 ? EXIT.drift : EXIT.ok;
}

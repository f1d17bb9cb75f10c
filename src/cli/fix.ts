import type { Change } from "../core/content";
import { type Diagnostic, warning } from "../core/diagnostic";
import { hasErrors } from "../core/report";
import { plural } from "../core/text/wording";
import { check, type Verdict } from "../drift/check";
import { ownedParts } from "../drift/compare/parts";
import type { Finding } from "../drift/finding";
import { isInHead } from "../drift/history/revisions";
import type { Project } from "../drift/project";
import { type LeftFile, planRepair, type Repair } from "../drift/repair/repair";
import type { ProjectFolder } from "../project/folder";
import { openProject } from "../project/open";
import { LocalState } from "../project/state";
import { isEdited } from "../report/causes";
import { shellWord, visibleLine } from "../report/visible";
import { EXIT } from "./commands";
import { openFolder, type Session } from "./session";
import { backUp, writeToWorkTree } from "./writing";

const MOST_LISTED = 50;

export interface CheckedWorkTree {
  readonly dir: ProjectFolder;
  readonly project: Project;
  readonly verdict: Verdict;
}

export async function checkWorkTree(session: Session): Promise<CheckedWorkTree> {
  const dir = openFolder(session);
  const project = openProject(dir, {
    target: "work-tree",
    allowEnv: session.call.allowEnv,
    strict: session.call.has("strict"),
  });
  return { dir, project, verdict: await check(project, true) };
}

function isUncommittedEdit(project: Project, { path, status, cause, committed }: Finding): boolean {
  if (status !== "changed" || cause === "source" || !committed || isInHead(project, path, committed.bytes()))
    return false;
  // With no baseline, a tracked file that differs from the last commit was still changed by someone here.
  return (
    cause !== "unknown" ||
    (project.history !== undefined && project.isTracked(path) && !project.writeLog?.wrote(path, committed.bytes()))
  );
}

function secretWarnings({ project, dir }: CheckedWorkTree, { revealed, changes }: Repair): Diagnostic[] {
  const ignored = project.ignoredByGit([...revealed.keys()]);
  const written = new Set(changes.map(({ path }) => path));
  return [...revealed].flatMap(([path, unknowns]) => {
    const secrets = unknowns.filter(({ kind }) => kind !== "project-dir").map(({ reference }) => reference);
    if (ignored.has(path) || !written.has(path) || (unknowns.length > 0 && secrets.length === 0)) return [];
    const message = `now holds ${secrets.length > 0 ? `the value of ${secrets.join(", ")}` : "values"} from your environment, and git does not ignore it`;
    return [
      warning(
        "value-written",
        { path },
        message,
        dir.repository ? "If that is a secret, add the file to .gitignore before you commit." : undefined,
      ),
    ];
  });
}

/** Where git does not trust the file system's modes, only the index can change one. */
function modesLeft({ dir, project }: CheckedWorkTree, changes: readonly Change[]): LeftFile[] {
  const isFlipped = ({ path, bytes, executable }: Change): boolean =>
    bytes !== undefined &&
    (project.isTracked(path) ? project.current.outputs.executable(path) === !executable : executable);
  if (changes.length === 0 || dir.repository?.settings().get("core.filemode") !== "false") return [];
  return changes.filter(isFlipped).map(({ path, executable }) => ({
    path,
    reason: `Run \`git add --chmod=${executable ? "+" : "-"}x ${shellWord(path)}\`.`,
  }));
}

function changeLines({ project, verdict }: CheckedWorkTree, changes: readonly Change[]): string {
  const findings = new Map(verdict.files.map((finding) => [finding.path, finding]));
  const lines = changes.flatMap(({ path, bytes }, index) => {
    const finding = findings.get(path);
    const committed = finding && (isEdited(finding) || finding.cause === "unknown") ? finding.committed : undefined;
    const commit =
      committed && isInHead(project, path, committed.bytes()) ? finding?.history.lastCommit?.slice(0, 12) : undefined;
    const lost =
      commit &&
      ` (${finding?.cause === "unknown" ? "its old content" : "this overwrote a hand edit, which"} is in commit ${commit})`;
    return index < MOST_LISTED || lost ? [`${bytes ? "wrote  " : "deleted"} ${visibleLine(path)}${lost ?? ""}\n`] : [];
  });
  return lines.join("") + (changes.length > lines.length ? `… and ${changes.length - lines.length} more\n` : "");
}

/** Repairs all that `spare` allows, says what happened, and gives the exit code. */
export async function repair(
  session: Session,
  checked: CheckedWorkTree,
  spare: (finding: Finding) => string | undefined,
): Promise<number> {
  const { terminal } = session;
  const { dir, project, verdict } = checked;
  const planned = await planRepair(project, verdict, { spare, local: true });
  const { changes, left } = planned;
  const modes = modesLeft(checked, changes).map(({ path, reason }) =>
    warning("file-mode", { path }, "needs another mode, and git ignores file modes here", reason),
  );
  const lines = changeLines(checked, changes);
  backUp(
    session,
    dir,
    project,
    changes,
    new Set(verdict.files.filter(({ wasRendered }) => wasRendered).map(({ path }) => path)),
  );
  const renders = new Map(
    verdict.files.map(({ path, expected }) => [path, verdict.comparison.plan.has(path) ? expected : undefined]),
  );
  new LocalState(dir).record(changes, (path) =>
    [renders.get(path) ?? []].flat().flatMap((content) => ownedParts(path, content)),
  );
  writeToWorkTree(dir, changes);

  terminal.result(lines);
  terminal.diagnostics([
    ...secretWarnings(checked, planned),
    ...modes,
    ...left.map(({ path, reason }) => warning("left", { path }, "was left as it is", reason)),
  ]);
  const done =
    changes.length > 0
      ? `Updated ${plural(changes.length, "file")}.`
      : left.length > 0
        ? "Nothing was changed."
        : "Nothing to do: every generated file is in sync.";
  terminal.result(
    `${done}${left.length > 0 ? ` ${plural(left.length, "file")} still ${left.length === 1 ? "needs" : "need"} you.` : ""}\n`,
  );
  return left.length > 0 ? EXIT.drift : EXIT.ok;
}

export async function runFix(session: Session): Promise<number> {
  const checked = await checkWorkTree(session);
  session.terminal.diagnostics(checked.verdict.diagnostics);
  if (hasErrors(checked.verdict)) return EXIT.invalid;
  const reason =
    "It holds a hand edit that is not committed. Run `agloom-drift adopt` to move it into the source, or `agloom-drift fix --discard-edits` to drop it.";
  return repair(session, checked, (finding) =>
    !session.call.has("discard-edits") && isUncommittedEdit(checked.project, finding) ? reason : undefined,
  );
}

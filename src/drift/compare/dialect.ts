import { attempt, type Diagnostic, hasErrors, ignoreErrors, isError, note } from "../../core/diagnostic";
import type { Dialect } from "../../core/generator";
import { SETTINGS_FILE } from "../../core/settings";
import { newestFirst } from "../history/revisions";
import type { OutputPlan } from "../plan/output-plan";
import type { History, Project, Revision } from "../project";
import { compareFile, type FileComparison } from "./compare-file";
import { compareProject, type ProjectComparison } from "./compare-project";
import { ignoreMatcher } from "./exclusions";

/** How many revisions are tried as the last clean one. */
const MOST_DIALECT_REVISIONS = 20;

/** How far a project is from its render. */
const EXACT = 0;
const LAYOUT = 1;
const DRIFTED = 2;

/** The project compared in the usual dialect, and in one other. */
interface Rivals {
  readonly usual: ProjectComparison;
  readonly other: ProjectComparison;
}

function gradeOf({ status }: FileComparison): number {
  return status === "formatting"
    ? LAYOUT
    : status === "missing" || status === "changed" || status === "invalid"
      ? DRIFTED
      : EXACT;
}

function gradeOfProject(found: ProjectComparison): number {
  return hasErrors(found)
    ? DRIFTED
    : [...found.notable.values()].reduce((worst, each) => Math.max(worst, gradeOf(each)), EXACT);
}

function quietly(plan: OutputPlan, path: string, { outputs }: Revision): FileComparison {
  return attempt(ignoreErrors, () => compareFile(plan, path, outputs, ignoreErrors)) ?? { status: "invalid" };
}

/** Whether the files show the usual dialect without history: none speaks for the other, and one speaks against it or none differs. */
function isPlainlyUsual(project: Project, usual: ProjectComparison, other: OutputPlan): boolean {
  const { current } = project;
  const off = [...usual.notable].filter(([, compared]) => compared.status !== "in-sync");
  const inOther = off.map(([path, compared]) => [compared, quietly(other, path, current)] as const);
  if (inOther.some(([ours, theirs]) => theirs.status !== "unrendered" && gradeOf(theirs) < gradeOf(ours))) return false;
  const otherOnly = other.paths().filter((path) => !usual.plan.has(path));
  if (otherOnly.some((path) => attempt(ignoreErrors, () => current.outputs.kind(path)))) return false;
  const isSettled = (path: string): boolean =>
    !usual.notable.has(path) && !usual.unchecked.has(path) && !usual.unrendered.has(path);
  const settled = usual.plan.paths().filter(isSettled);
  if (settled.some((path) => !other.has(path))) return true;
  const isAlike =
    otherOnly.length === 0 &&
    inOther.every(([ours, theirs]) => "expected" in theirs && theirs.expected.bytes().equals(ours.expected.bytes()));
  const isIgnored = ignoreMatcher(project.settings);
  return isAlike || settled.some((path) => !isIgnored(path) && gradeOf(quietly(other, path, current)) > EXACT);
}

/** The dialect in which a revision is in sync, if there is one. `suspects` are tried first. */
async function cleanDialect(
  project: Project,
  rivals: Rivals,
  revision: Revision,
  suspects: readonly string[],
): Promise<keyof Rivals | undefined> {
  const isIgnored = ignoreMatcher(project.settings);
  const grade = async ({ planner }: ProjectComparison): Promise<number> => {
    const plan = await planner(revision);
    if (!plan.isUsable || !plan.isProject) return DRIFTED;
    const paths = [...new Set([...suspects.filter((path) => plan.has(path)), ...plan.paths()])];
    const gitIgnored = project.ignoredByGit(paths);
    plan.expect(paths);
    let worst = EXACT;
    for (const path of paths.filter((each) => !isIgnored(each) && !gitIgnored.has(each))) {
      worst = Math.max(worst, gradeOf(quietly(plan, path, revision)));
      if (worst === DRIFTED) break;
    }
    return worst;
  };
  const usual = await grade(rivals.usual);
  if (usual === EXACT) return "usual";
  return (await grade(rivals.other)) < usual ? "other" : usual === LAYOUT ? "usual" : undefined;
}

async function lastCleanDialect(
  project: Project,
  history: History,
  rivals: Rivals,
  onlyUsual = false,
): Promise<keyof Rivals | undefined> {
  const comparisons = onlyUsual ? [rivals.usual] : [rivals.usual, rivals.other];
  const suspects = comparisons.flatMap(({ notable }) => [...notable.keys()]);
  const paths = comparisons.flatMap(({ plan }) => plan.paths());
  const base = await history.base();
  const tried = new Set<string>();
  do {
    const commits = newestFirst(
      history,
      history
        .log(paths)
        .map(({ id }) => id)
        .slice(0, MOST_DIALECT_REVISIONS),
      base,
    );
    for (const [commit, revision] of history.revisions(commits.filter((id) => !tried.has(id)))) {
      tried.add(commit);
      const dialect = await cleanDialect(project, rivals, revision, suspects);
      if (dialect && (!onlyUsual || dialect === "usual")) return dialect;
    }
  } while (tried.size < MOST_DIALECT_REVISIONS && (await history.deepen()));
  return undefined;
}

async function prefersOther(project: Project, rivals: Rivals): Promise<boolean> {
  const { usual, other } = rivals;
  const { history } = project;
  if (history && hasErrors(usual) && !hasErrors(other)) {
    const base = (await history.base()) ?? history.head;
    const revision = history.revisions([base]).get(base);
    if (revision && (await cleanDialect(project, rivals, revision, [])) === "usual") return false;
  }
  if (gradeOfProject(other) < gradeOfProject(usual)) {
    // That a file is absent which the other dialect would not write says nothing: it may just have been deleted.
    const isOnlyAbsence =
      !hasErrors(usual) &&
      [...usual.notable].every(([path, { status }]) => status === "in-sync" || other.unrendered.has(path));
    return !isOnlyAbsence || !history || (await lastCleanDialect(project, history, rivals, true)) !== "usual";
  }
  if (gradeOfProject(usual) < DRIFTED) return false;
  const sameErrors = hasErrors(usual) && errorKeys(usual).join() === errorKeys(other).join();
  const last = history && !sameErrors ? await lastCleanDialect(project, history, rivals) : undefined;
  if (last) return last === "other";
  return (
    hasErrors(usual) && !hasErrors(other) && [...other.notable.values()].every(({ status }) => status !== "changed")
  );
}

const keyOf = ({ path, line, rule }: Diagnostic): string => `${path}:${line}:${rule}`;

function errorKeys({ diagnostics }: ProjectComparison): string[] {
  return [...new Set(diagnostics.filter(isError).map(keyOf))];
}

/** Adds what to set to each error that the dialect `other` does not give. */
export function withDialectHints(
  diagnostics: readonly Diagnostic[],
  underOther: readonly Diagnostic[],
  usual: Dialect,
  other: Dialect,
): Diagnostic[] {
  const shared = new Set(underOther.filter(isError).map(keyOf));
  const hint = `If you follow ${other.follows} rather than ${usual.follows}, set \`dialect: ${other.id}\` in ${SETTINGS_FILE}.`;
  return diagnostics.map((found) =>
    isError(found) && !shared.has(keyOf(found)) ? { ...found, remedy: `${found.remedy ?? ""} ${hint}`.trim() } : found,
  );
}

/** Compares the project in the dialect that is set, or else in the one that its files and history show. */
export async function compareInDialect(
  project: Project,
): Promise<ProjectComparison & { readonly dialect: string | undefined }> {
  const { current, settings, dialects } = project;
  const [first, ...alternatives] = dialects;
  const dialect = settings.dialect ?? first?.id;
  const planner = project.planner(dialect);
  let usual = { ...compareProject(project, await planner(current), planner), dialect };
  if (!first || dialect !== first.id) return usual;
  if (!hasErrors(usual) && (settings.dialect || gradeOfProject(usual) === EXACT)) return usual;

  for (const alternative of alternatives) {
    const { id, follows } = alternative;
    const plan = await project.planner(id)(current);
    if (!hasErrors(usual) && isPlainlyUsual(project, usual, plan)) continue;
    const other = compareProject(project, plan, project.planner(id));
    if (!settings.dialect && (await prefersOther(project, { usual, other }))) {
      const message = `this project follows ${follows} rather than ${first.follows}, so it is checked in the ${id} dialect`;
      const chosen = note("dialect", undefined, message, `Set \`dialect: ${id}\` in ${SETTINGS_FILE} to keep it so.`);
      return { ...other, dialect: id, diagnostics: [chosen, ...other.diagnostics] };
    }
    usual = { ...usual, diagnostics: withDialectHints(usual.diagnostics, other.diagnostics, first, alternative) };
  }
  return usual;
}

import { attempt, type Diagnostic, ignoreErrors, isError, note } from "../../core/diagnostic";
import type { DialectName } from "../../core/dialect";
import { hasErrors } from "../../core/report";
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

/** Whether the files show `cli` without a look at history: none speaks for `docs`, and one speaks against it or none differs. */
function isPlainlyCli(project: Project, cli: ProjectComparison, docs: OutputPlan): boolean {
  const { current } = project;
  const off = [...cli.notable].filter(([, compared]) => compared.status !== "in-sync");
  const inDocs = off.map(([path, compared]) => [compared, quietly(docs, path, current)] as const);
  if (inDocs.some(([ours, theirs]) => theirs.status !== "unrendered" && gradeOf(theirs) < gradeOf(ours))) return false;
  const docsOnly = docs.paths().filter((path) => !cli.plan.has(path));
  if (docsOnly.some((path) => attempt(ignoreErrors, () => current.outputs.kind(path)))) return false;
  const isSettled = (path: string): boolean =>
    !cli.notable.has(path) && !cli.unchecked.has(path) && !cli.unrendered.has(path);
  const settled = cli.plan.paths().filter(isSettled);
  if (settled.some((path) => !docs.has(path))) return true;
  const isAlike =
    docsOnly.length === 0 &&
    inDocs.every(([ours, theirs]) => "expected" in theirs && theirs.expected.bytes().equals(ours.expected.bytes()));
  const isIgnored = ignoreMatcher(project.settings);
  return isAlike || settled.some((path) => !isIgnored(path) && gradeOf(quietly(docs, path, current)) > EXACT);
}

/** The dialect in which a revision is in sync, if there is one. `suspects` are tried first. */
async function cleanDialect(
  project: Project,
  revision: Revision,
  suspects: readonly string[],
): Promise<DialectName | undefined> {
  const isIgnored = ignoreMatcher(project.settings);
  const grade = async (dialect: DialectName): Promise<number> => {
    const plan = await project.plan(revision, dialect);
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
  const cli = await grade("cli");
  if (cli === EXACT) return "cli";
  return (await grade("docs")) < cli ? "docs" : cli === LAYOUT ? "cli" : undefined;
}

async function lastCleanDialect(
  project: Project,
  history: History,
  comparisons: readonly ProjectComparison[],
  onlyCli = false,
): Promise<DialectName | undefined> {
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
      const dialect = await cleanDialect(project, revision, suspects);
      if (dialect && (!onlyCli || dialect === "cli")) return dialect;
    }
  } while (tried.size < MOST_DIALECT_REVISIONS && (await history.deepen()));
  return undefined;
}

async function prefersDocs(project: Project, cli: ProjectComparison, docs: ProjectComparison): Promise<boolean> {
  const { history } = project;
  if (history && hasErrors(cli) && !hasErrors(docs)) {
    const base = (await history.base()) ?? history.head;
    const revision = history.revisions([base]).get(base);
    if (revision && (await cleanDialect(project, revision, [])) === "cli") return false;
  }
  if (gradeOfProject(docs) < gradeOfProject(cli)) {
    // That a file is absent which `docs` would not write says nothing: it may just have been deleted.
    const isOnlyAbsence =
      !hasErrors(cli) &&
      [...cli.notable].every(([path, { status }]) => status === "in-sync" || docs.unrendered.has(path));
    return !isOnlyAbsence || !history || (await lastCleanDialect(project, history, [cli], true)) !== "cli";
  }
  if (gradeOfProject(cli) < DRIFTED) return false;
  const sameErrors = hasErrors(cli) && errorKeys(cli).join() === errorKeys(docs).join();
  const last = history && !sameErrors ? await lastCleanDialect(project, history, [cli, docs]) : undefined;
  if (last) return last === "docs";
  return hasErrors(cli) && !hasErrors(docs) && [...docs.notable.values()].every(({ status }) => status !== "changed");
}

const keyOf = ({ path, line, rule }: Diagnostic): string => `${path}:${line}:${rule}`;

function errorKeys({ diagnostics }: ProjectComparison): string[] {
  return [...new Set(diagnostics.filter(isError).map(keyOf))];
}

/** Tells those who wrote their sources from the guides what to set. */
export function withDialectHints(diagnostics: readonly Diagnostic[], underDocs: readonly Diagnostic[]): Diagnostic[] {
  const shared = new Set(underDocs.filter(isError).map(keyOf));
  const hint = `If you follow the guides rather than the program, set \`dialect: docs\` in ${SETTINGS_FILE}.`;
  return diagnostics.map((found) =>
    isError(found) && !shared.has(keyOf(found)) ? { ...found, remedy: `${found.remedy ?? ""} ${hint}`.trim() } : found,
  );
}

/** Surveys the project in the dialect that is set, or else in the one that its files and history show. */
export async function compareInDialect(project: Project): Promise<ProjectComparison> {
  const { current, settings } = project;
  const first = project.settings.dialect ?? "cli";
  const cli = compareProject(project, await project.plan(current, first), first);
  if (first === "docs" || (!hasErrors(cli) && (settings.dialect || gradeOfProject(cli) === EXACT))) return cli;
  const plan = await project.plan(current, "docs");
  if (!hasErrors(cli) && isPlainlyCli(project, cli, plan)) return cli;
  const docs = compareProject(project, plan, "docs");
  if (settings.dialect || !(await prefersDocs(project, cli, docs))) {
    return { ...cli, diagnostics: withDialectHints(cli.diagnostics, docs.diagnostics) };
  }
  const message = "this project follows the guides rather than the programs, so it is checked in the docs dialect";
  const chosen = note("dialect", undefined, message, `Set \`dialect: docs\` in ${SETTINGS_FILE} to keep it so.`);
  return { ...docs, diagnostics: [chosen, ...docs.diagnostics] };
}

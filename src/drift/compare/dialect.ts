import { attempt, type Diagnostic, isError, keepQuiet, note } from "../../core/diagnostic";
import type { DialectName } from "../../core/dialect";
import { hasErrors } from "../../core/report";
import { SETTINGS_FILE } from "../../core/settings";
import { inOrder } from "../history/revisions";
import type { Blueprint } from "../plan/output-plan";
import type { History, Project, Revision } from "../project";
import { judge, type Judgement } from "./compare-file";
import { type Survey, survey } from "./compare-project";
import { ignoreMatcher } from "./exclusions";

/** How many revisions are tried as the last clean one. */
const MOST_DIALECT_REVISIONS = 20;

/** How far a project is from its render. */
const EXACT = 0;
const LAYOUT = 1;
const DRIFTED = 2;

function gradeOf({ status }: Judgement): number {
  return status === "formatting"
    ? LAYOUT
    : status === "missing" || status === "changed" || status === "invalid"
      ? DRIFTED
      : EXACT;
}

function gradeOfSurvey(found: Survey): number {
  return hasErrors(found)
    ? DRIFTED
    : [...found.notable.values()].reduce((worst, each) => Math.max(worst, gradeOf(each)), EXACT);
}

function quietly(blueprint: Blueprint, path: string, { outputs }: Revision): Judgement {
  return attempt(keepQuiet, () => judge(blueprint, path, outputs, keepQuiet)) ?? { status: "invalid" };
}

/** Whether the files show `cli` without a look at history: none speaks for `docs`, and one speaks against it or none differs. */
function isPlainlyCli(project: Project, cli: Survey, docs: Blueprint): boolean {
  const { current } = project;
  const off = [...cli.notable].filter(([, judgement]) => judgement.status !== "in-sync");
  const inDocs = off.map(([path, judgement]) => [judgement, quietly(docs, path, current)] as const);
  if (inDocs.some(([ours, theirs]) => theirs.status !== "unrendered" && gradeOf(theirs) < gradeOf(ours))) return false;
  const docsOnly = docs.paths().filter((path) => !cli.blueprint.has(path));
  if (docsOnly.some((path) => attempt(keepQuiet, () => current.outputs.kind(path)))) return false;
  const isSettled = (path: string): boolean =>
    !cli.notable.has(path) && !cli.unchecked.has(path) && !cli.unrendered.has(path);
  const settled = cli.blueprint.paths().filter(isSettled);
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
    const blueprint = await project.blueprint(revision, dialect);
    if (!blueprint.isUsable || !blueprint.isProject) return DRIFTED;
    const paths = [...new Set([...suspects.filter((path) => blueprint.has(path)), ...blueprint.paths()])];
    const gitIgnored = project.ignoredByGit(paths);
    blueprint.expect(paths);
    let worst = EXACT;
    for (const path of paths.filter((each) => !isIgnored(each) && !gitIgnored.has(each))) {
      worst = Math.max(worst, gradeOf(quietly(blueprint, path, revision)));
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
  surveys: readonly Survey[],
  onlyCli = false,
): Promise<DialectName | undefined> {
  const suspects = surveys.flatMap(({ notable }) => [...notable.keys()]);
  const paths = surveys.flatMap(({ blueprint }) => blueprint.paths());
  const base = await history.base();
  const tried = new Set<string>();
  do {
    const commits = inOrder(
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

async function prefersDocs(project: Project, cli: Survey, docs: Survey): Promise<boolean> {
  const { history } = project;
  if (history && hasErrors(cli) && !hasErrors(docs)) {
    const base = (await history.base()) ?? history.head;
    const revision = history.revisions([base]).get(base);
    if (revision && (await cleanDialect(project, revision, [])) === "cli") return false;
  }
  if (gradeOfSurvey(docs) < gradeOfSurvey(cli)) {
    // That a file is absent which `docs` would not write says nothing: it may just have been deleted.
    const isOnlyAbsence =
      !hasErrors(cli) &&
      [...cli.notable].every(([path, { status }]) => status === "in-sync" || docs.unrendered.has(path));
    return !isOnlyAbsence || !history || (await lastCleanDialect(project, history, [cli], true)) !== "cli";
  }
  if (gradeOfSurvey(cli) < DRIFTED) return false;
  const sameErrors = hasErrors(cli) && errorKeys(cli).join() === errorKeys(docs).join();
  const last = history && !sameErrors ? await lastCleanDialect(project, history, [cli, docs]) : undefined;
  if (last) return last === "docs";
  return hasErrors(cli) && !hasErrors(docs) && [...docs.notable.values()].every(({ status }) => status !== "changed");
}

const keyOf = ({ path, line, rule }: Diagnostic): string => `${path}:${line}:${rule}`;

function errorKeys({ diagnostics }: Survey): string[] {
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
export async function surveyInDialect(project: Project): Promise<Survey> {
  const { current, settings } = project;
  const first = project.settings.dialect ?? "cli";
  const cli = survey(project, await project.blueprint(current, first), first);
  if (first === "docs" || (!hasErrors(cli) && (settings.dialect || gradeOfSurvey(cli) === EXACT))) return cli;
  const blueprint = await project.blueprint(current, "docs");
  if (!hasErrors(cli) && isPlainlyCli(project, cli, blueprint)) return cli;
  const docs = survey(project, blueprint, "docs");
  if (settings.dialect || !(await prefersDocs(project, cli, docs))) {
    return { ...cli, diagnostics: withDialectHints(cli.diagnostics, docs.diagnostics) };
  }
  const message = "this project follows the guides rather than the programs, so it is checked in the docs dialect";
  const chosen = note("dialect", undefined, message, `Set \`dialect: docs\` in ${SETTINGS_FILE} to keep it so.`);
  return { ...docs, diagnostics: [chosen, ...docs.diagnostics] };
}

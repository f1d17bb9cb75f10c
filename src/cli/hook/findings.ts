import { join } from "node:path";
import { isSample } from "../../agents/places";
import { hintsFor } from "../../checks/hints";
import { type Checked, runChecks } from "../../checks/run";
import { attempt, type Diagnostic, isError } from "../../core/diagnostic";
import { isEdited } from "../../core/findings/drift";
import { type Finding, findingOf } from "../../core/findings/finding";
import { isGap } from "../../core/findings/not-checked";
import { UNUSED_SOURCES_RULE } from "../../core/generator";
import { ancestorsOf, nameOf } from "../../core/paths";
import type { Hint } from "../../core/report";
import { SETTINGS_FILE } from "../../core/settings";
import { differencesSince } from "../../git/history/changes";
import type { Repository } from "../../git/repository";
import { isProjectFolder, ProjectFolder } from "../../project/folder";
import { type OpenOptions, openProject } from "../../project/open";
import { MOST_HINTS } from "../../references/hints";
import { type Item, itemFor, itemForHint } from "../../report/agent";
import { ownCall, type Session } from "../session";

/** The repository that a conversation works in. */
export interface Work {
  readonly session: Session;
  readonly top: ProjectFolder;
  readonly repository: Repository;
}

export interface Broken {
  /** New drift, stale references and lint errors, and any hints. */
  readonly items: readonly Item[];
  /** What kept a project from being checked. Those that the change caused are items too. */
  readonly obstacles: readonly Diagnostic[];
}

/** The hook uses no network, and is installed for repositories of every kind. */
const EXPECTED = ["fetch-failed", "no-project"];

/** The top, and each project below it that one of the paths lies in, unless it is a sample. */
function touchedProjects(root: string, paths: readonly string[]): string[] {
  const folders = [...new Set(paths.flatMap(ancestorsOf))].filter(
    (folder) => folder !== "" && !/(?:^|\/)\./.test(folder) && !isSample(folder),
  );
  return ["", ...folders.filter((folder) => isProjectFolder(join(root, folder))).sort()];
}

function isWorthTelling(finding: Finding): boolean {
  return !finding.isInherited && !isGap(finding) && (finding.reference !== undefined || isError(finding));
}

/** A file is also left behind when the settings point at a source that has only moved. `fix` would then delete it. */
function whyLeftBehind(findings: readonly Finding[]): Finding[] {
  return findings.some(({ cause, isInherited }) => cause?.first.status === "orphan" && !isInherited)
    ? findings.filter(({ severity, path = "" }) => severity === "warning" && nameOf(path) === SETTINGS_FILE)
    : [];
}

function changedPaths(repository: Repository, commit: string | undefined, until: string | undefined): string[] {
  const { entries } = commit === undefined && until !== undefined ? repository.storeAt(until) : repository.index();
  const tracked =
    commit === undefined
      ? [...entries.keys()]
      : differencesSince(repository, commit, until === undefined ? "work-tree" : { commit: until }).map(
          ({ path }) => path,
        );
  return until === undefined ? [...tracked, ...repository.untracked()] : tracked;
}

/** Checks some projects. `errors` are what kept any from being checked. */
async function checkAt(
  { session, top, repository }: Work,
  prefixes: readonly string[],
  revision: Pick<OpenOptions, "target" | "base">,
): Promise<{ checked: Checked; errors: Diagnostic[] }> {
  const siblings = prefixes.map((prefix) =>
    prefix === "" ? top : new ProjectFolder(top.runContext, join(repository.root, prefix)),
  );
  const unopened: Diagnostic[] = [];
  const projects = siblings.flatMap((dir, at) => {
    const prefix = prefixes[at] ?? "";
    const call = {
      prefix,
      folder: prefix || undefined,
      generate: prefix === "" ? session.call.value("generate") : undefined,
    };
    return (
      attempt(
        (each) => unopened.push(each),
        () => openProject(dir, { ...revision, call, siblings, mayBeEmpty: true, mayHoldProjects: true }),
      ) ?? []
    );
  });
  const checked = await runChecks(projects, { levels: { lint: "error" }, isNarrowed: true, advises: true });
  return { checked, errors: [...unopened, ...checked.report.errors].filter(({ rule }) => !EXPECTED.includes(rule)) };
}

/** What has been broken since a commit, or since before the first: in the work tree, or by a later one. */
export async function brokenSince(work: Work, commit: string | undefined, until?: string): Promise<Broken> {
  const { session, repository } = work;
  const target = until === undefined ? "work-tree" : { commit: until };
  const base = commit === undefined ? undefined : { commit };
  const paths = changedPaths(repository, commit, until);
  if (paths.length === 0) return { items: [], obstacles: [] };
  const prefixes = touchedProjects(repository.root, paths);
  const { checked, errors } = await checkAt(work, prefixes, { target, base });

  const { findings } = checked.report;
  const changed = new Set(paths);
  // A change to one source may make another invalid, which the base then shows.
  const mayBeCaused =
    errors.some(({ path }) => path !== undefined && !changed.has(path)) &&
    checked.projects.some(({ project }) => paths.some((path) => project.dir.looksLikeSource(path)));
  const wasValid = mayBeCaused && base && (await checkAt(work, prefixes, { target: base, base })).errors.length === 0;
  const isOwn = ({ path }: Diagnostic): boolean => path !== undefined && (changed.has(path) || wasValid === true);
  const sources = new Set(
    checked.projects.flatMap(({ project, comments }) =>
      [...comments.sources()].map((path) => project.dir.inRoot(path)),
    ),
  );
  // A source that the change has made invalid hides everything else.
  const invalid = errors.filter(isOwn).map((each) => findingOf(each));
  const handEdits = findings.filter(({ cause }) => cause?.first.status === "changed" && isEdited(cause.first));
  const unusedSources = findings.filter(({ rule }) => rule === UNUSED_SOURCES_RULE);
  const circumstances = { program: ownCall(session, repository.root), sources, handEdits, unusedSources };
  const items = [...invalid, ...whyLeftBehind(findings), ...findings.filter(isWorthTelling)].map((each) =>
    itemFor(each, circumstances),
  );
  const hints: Hint[] = [];
  for (const project of session.call.has("hints") ? checked.projects : []) hints.push(...(await hintsFor(project)));
  return {
    items: [...items, ...hints.slice(0, MOST_HINTS).map(itemForHint)],
    obstacles: errors,
  };
}

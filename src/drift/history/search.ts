import type { Content } from "../../core/content";
import type { Diagnostic } from "../../core/diagnostic";
import { notChecked } from "../../core/findings/not-checked";
import { listed } from "../../core/text/wording";
import { readCommitted } from "../compare/compare-file";
import type { ProjectComparison } from "../compare/compare-project";
import type { ExtraFiles } from "../compare/extra-files";
import type { Project } from "../project";
import { type FileHistory, readLastWrite } from "./file-history";
import { FileSearch } from "./file-search";
import { HistoryWalk, PlanBudget } from "./walk";

export interface HistoryResult {
  /** One for each file that is not plainly in sync. */
  readonly files: readonly FileHistory[];
  readonly diagnostics: readonly Diagnostic[];
  /** The files that only a base brings to light, because nothing else in the project calls for history. */
  readonly needingBase: ReadonlySet<string>;
  /** Whether there was such a base. If not, `check` does not report these files. */
  readonly hasBase: boolean;
}

const CUT_SHORT = notChecked(
  undefined,
  "this clone is shallow and the history that explains some files could not be had, so causes may be unknown and orphans unseen",
  "Set `fetch-depth: 0` on the checkout, or run `git fetch --unshallow`.",
);

const BASE_MISSING = notChecked(
  undefined,
  "the base of this change could not be had, so outputs that the change left behind may go unseen",
  "Set `fetch-depth: 0` on the checkout, and give the job `contents: read`.",
);

function tooFarBack(paths: readonly string[]): Diagnostic {
  const message = `history is searched only so far, and did not show whether ${listed(paths, 5)} ${paths.length === 1 ? "is" : "are"} left over from a source`;
  return notChecked(undefined, message, "Delete what is left over, and list what is your own under `ignore`.");
}

/**
 * Finds each notable file's baseline, and what earlier revisions rendered that this one does not.
 *
 * 1. Start a search for each file that differs from its render or is not rendered at all. If none has a question,
 *    and the configuration is that of `HEAD` and the base, stop: no history is read.
 * 2. List the revisions that can answer, newest first: `HEAD`, the commits that touched one of the files, the base,
 *    and the parents of the last changes to the configuration. The sides of a merge come before all these.
 * 3. Plan each revision once, and show it to the searches that are still open. Start more searches for its outputs
 *    that are still there but no longer rendered.
 * 4. If a search is open at the edge of a shallow clone, deepen the clone and start again.
 */
export async function searchHistory(
  project: Project,
  comparison: ProjectComparison,
  extra: ExtraFiles,
): Promise<HistoryResult> {
  const startExtra = (paths: readonly string[]): FileSearch[] => searchesForExtra(project, extra, paths);
  const former = new Set<string>();
  const start = (): FileSearch[] => [
    ...searchesForOutputs(project, comparison, extra),
    ...startExtra([...extra.all, ...former]),
  ];
  let searches = start();
  const started = new Set(searches.map(({ path }) => path));
  const reason = searches.some(({ isOpen, isIgnored }) => isOpen && !isIgnored)
    ? "question"
    : await project.changedAmong(comparison.plan.configPaths);
  const isCalledFor = reason !== "no" && reason !== "base-missing";
  const resultOf = (files: readonly FileHistory[], diagnostics: readonly Diagnostic[]): HistoryResult => {
    const isPlain = reason === "question" || reason === "since-head";
    const needingBase = new Set(
      files.flatMap(({ path, isIgnored }) => (isPlain || isIgnored || started.has(path) ? [] : [path])),
    );
    return {
      files,
      needingBase,
      hasBase: isCalledFor,
      diagnostics: reason === "base-missing" ? [BASE_MISSING] : isCalledFor ? diagnostics : [],
    };
  };
  const history = isCalledFor || project.isForRepair ? project.history : undefined;
  if (!history)
    return resultOf(
      searches.map((search) => search.result()),
      [],
    );

  const [base, budget] = [await history.base(), new PlanBudget()];
  for (; ; searches = start()) {
    const walk = new HistoryWalk(
      project,
      history,
      comparison,
      base,
      searches,
      (paths) => startExtra(extra.among(paths)),
      budget,
    );
    const { files, isUnanswered, cutOff, diagnostics: gaps } = await walk.run();
    const diagnostics = [...gaps, ...(cutOff.length > 0 ? [tooFarBack(cutOff)] : [])];
    // Whether people had a key before a source did shows only in the file's own commits, which this walk did not list.
    const walked = new Set(searches.map(({ path }) => path));
    const late = files.filter(({ path, stale }) => stale.length > 0 && !walked.has(path) && !former.has(path));
    for (const { path } of late) former.add(path);
    if (late.length > 0) continue;
    const missing = history.hasBase && base === undefined ? [BASE_MISSING] : [];
    if (!isUnanswered || !isCalledFor || !history.isShallow()) return resultOf(files, [...diagnostics, ...missing]);
    project.progress("Fetching more history");
    if (!(await history.deepen())) return resultOf(files, [...diagnostics, CUT_SHORT]);
  }
}

function startSearch(
  project: Project,
  path: string,
  committed: Content | undefined,
  expected: Content | undefined,
  needs: { baseline: boolean; blocks: boolean; isIgnored: boolean },
): FileSearch {
  const wasWritten = (key: string): boolean => project.writeLog?.wrotePart(path, key) ?? false;
  return new FileSearch(path, committed, expected, {
    ...needs,
    wasWritten,
    lastWrite: readLastWrite(project, path, committed),
  });
}

function searchesForOutputs(
  project: Project,
  { notable, ignored }: ProjectComparison,
  extra: ExtraFiles,
): FileSearch[] {
  return Array.from(notable, ([path, { status, expected }]) => {
    const isIgnored = ignored.has(path);
    const baseline =
      status === "changed" ||
      (status === "missing" && !isIgnored) ||
      (status === "formatting" && project.settings.strict);
    const needs = { baseline, blocks: extra.withBlocks.has(path), isIgnored };
    return startSearch(project, path, readCommitted(project.current.outputs, path), expected, needs);
  });
}

function searchesForExtra(project: Project, extra: ExtraFiles, paths: readonly string[]): FileSearch[] {
  const ignored = project.ignoredByGit(paths);
  return paths.flatMap((path) => {
    const committed = extra.read(path);
    return committed
      ? [
          startSearch(project, path, committed, undefined, {
            baseline: true,
            blocks: true,
            isIgnored: ignored.has(path),
          }),
        ]
      : [];
  });
}

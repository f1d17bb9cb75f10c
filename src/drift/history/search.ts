import { attempt, type Diagnostic, ignoreErrors, warning } from "../../core/diagnostic";
import { readCommitted } from "../compare/compare-file";
import type { ProjectComparison } from "../compare/compare-project";
import type { ExtraFiles } from "../compare/extra-files";
import type { Project } from "../project";
import type { FileHistory } from "./file-history";
import { FileSearch } from "./file-search";
import { HistoryWalk } from "./walk";

export interface HistoryResult {
  /** One for each file that is not plainly in sync. */
  readonly files: readonly FileHistory[];
  readonly diagnostics: readonly Diagnostic[];
}

const CUT_SHORT = warning(
  "shallow-history",
  undefined,
  "this clone is shallow and the history that explains some files could not be had, so causes may be unknown and orphans unseen",
  "Set `fetch-depth: 0` on the checkout, or run `git fetch --unshallow`.",
);

/**
 * Finds each notable file's baseline, and what earlier revisions rendered that this one does not.
 *
 * 1. Start a search for each file that differs from its render or is not rendered at all. If none has a question,
 *    stop: no history is read.
 * 2. List the revisions that can answer, newest first: `HEAD`, the commits that touched one of the files, the base,
 *    and the parents of the last changes to the configuration.
 * 3. Plan each revision once, and show it to the searches that are still open. Start more searches for its outputs
 *    that are still there but no longer rendered.
 * 4. If a search is open at the edge of a shallow clone, deepen the clone and start again.
 *
 * `thorough` takes steps 2 and 3 in any case, which finds the keys that a dropped overlay left in a file such as
 * `package.json`.
 */
export async function searchHistory(
  project: Project,
  comparison: ProjectComparison,
  extra: ExtraFiles,
  thorough: boolean,
): Promise<HistoryResult> {
  const aboutExtra = (paths: readonly string[]): FileSearch[] => searchesForExtra(project, extra.among(paths));
  const start = (): FileSearch[] => [
    ...searchesForOutputs(project, comparison, extra),
    ...searchesForExtra(project, extra.all),
  ];
  let searches = start();
  const needsExplaining = searches.some(({ isOpen }) => isOpen) || project.hasLostFiles(comparison.plan.configPaths);
  const history = needsExplaining || thorough ? project.history : undefined;
  if (!history) return { files: searches.map((search) => search.result()), diagnostics: [] };

  const base = await history.base();
  for (; ; searches = start()) {
    const { files, isUnanswered } = await new HistoryWalk(
      project,
      history,
      comparison,
      base,
      searches,
      aboutExtra,
    ).run();
    if (!isUnanswered || !needsExplaining || !history.isShallow()) return { files, diagnostics: [] };
    project.progress("Fetching more history");
    if (!(await history.deepen())) return { files, diagnostics: [CUT_SHORT] };
  }
}

function writtenIn({ writeLog }: Project, path: string): (key: string) => boolean {
  return (key) => writeLog?.wrotePart(path, key) ?? false;
}

function searchesForOutputs(project: Project, { notable }: ProjectComparison, extra: ExtraFiles): FileSearch[] {
  return Array.from(notable, ([path, { status, expected }]) => {
    const baseline = status !== "in-sync" && (status !== "formatting" || project.settings.strict);
    const needs = { baseline, blocks: extra.withBlocks.has(path), wasWritten: writtenIn(project, path) };
    return new FileSearch(path, readCommitted(project.current.outputs, path), expected, needs);
  });
}

function searchesForExtra(project: Project, paths: readonly string[]): FileSearch[] {
  return paths.flatMap((path) => {
    const committed = attempt(ignoreErrors, () => readCommitted(project.current.outputs, path));
    const needs = { baseline: true, blocks: true, wasWritten: writtenIn(project, path) };
    return committed ? [new FileSearch(path, committed, undefined, needs)] : [];
  });
}

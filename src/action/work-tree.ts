import type { CheckedProject } from "../checks/report";
import { attempt, type Diagnostic, hasErrors, ignoreErrors, note } from "../core/diagnostic";
import { listed } from "../core/text/wording";
import { differencesSince } from "../git/history/changes";

/** Tells that an earlier step regenerated or changed outputs, which the verdict does not see. */
export function workTreeNotes({ project: { dir, files }, drift }: CheckedProject): Diagnostic[] {
  const { repository } = dir;
  if (!repository || hasErrors(drift)) return [];
  const workTree = dir.tree(dir.workTree());
  const { outputs } = files.current;
  const head = repository.head();
  const touched = new Set(
    head === undefined ? [] : differencesSince(repository, head, "work-tree").map(({ path }) => path),
  );
  const candidates = drift.comparison.plan
    .paths()
    .filter((path) => touched.has(dir.inRoot(path)) || !files.isTracked(path));
  const ignored = files.ignored.among(candidates);
  const differs = (path: string): boolean => {
    const bytes = workTree.read(path);
    return bytes ? !outputs.holds(path, bytes) : outputs.kind(path) !== undefined;
  };
  const changed = candidates.filter((path) => !ignored.has(path) && attempt(ignoreErrors, () => differs(path)));
  if (changed.length === 0) return [];
  const message = `the work tree differs from HEAD in ${listed(changed, 5)}. The check compares with HEAD, so an earlier step cannot hide drift`;
  return [note("work-tree-differs", undefined, message, "Commit regenerated files to make them count.")];
}

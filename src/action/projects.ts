import type { Change } from "../core/content";
import { attempt, type Diagnostic, distinct, ignoreErrors, note } from "../core/diagnostic";
import { groupBy } from "../core/lazy";
import { byBytes, climbsOut, joinPath, normalisePath } from "../core/paths";
import { byPlace, type FileReport, hasErrors, type Report, type StaleReference } from "../core/report";
import { listed } from "../core/text/wording";
import { differencesSince } from "../git/changes";
import type { Examination } from "../project/checks/examine";
import type { ProjectFolder } from "../project/folder";
import type { OpenProject } from "../project/open";

export interface CheckedProject {
  readonly dir: ProjectFolder;
  readonly project: OpenProject;
  readonly verdict: Examination;
  /** The project's folder as reports give it: below its repository, or without one below the workspace. */
  readonly folder: string;
  /** Where its checkout lies in the workspace, if that is not the one of the event. */
  readonly checkout: string | undefined;
}

export function inRepository({ folder }: Pick<CheckedProject, "folder">, path: string): string {
  return normalisePath(joinPath(folder, path));
}

export function relocateDiagnostic(checked: CheckedProject, found: Diagnostic): Diagnostic {
  if (found.path !== undefined) return { ...found, path: inRepository(checked, found.path) };
  return checked.folder === "" ? found : { ...found, message: `${checked.folder}: ${found.message}` };
}

/** Tells that an earlier step regenerated or changed outputs, which the verdict does not see. */
export function workTreeNotes({ dir, project, verdict }: CheckedProject): Diagnostic[] {
  const { repository } = dir;
  if (!repository || hasErrors(verdict)) return [];
  const workTree = dir.tree(dir.workTree());
  const { outputs } = project.current;
  const head = repository.head();
  const touched = new Set(
    head === undefined ? [] : differencesSince(repository, head, "work-tree").map(({ path }) => path),
  );
  const candidates = verdict.comparison.plan
    .paths()
    .filter((path) => touched.has(dir.inRoot(path)) || !project.isTracked(path));
  const ignored = project.ignoredByGit(candidates);
  const differs = (path: string): boolean => {
    const bytes = workTree.read(path);
    return bytes ? !outputs.holds(path, bytes) : outputs.kind(path) !== undefined;
  };
  const changed = candidates.filter((path) => !ignored.has(path) && attempt(ignoreErrors, () => differs(path)));
  if (changed.length === 0) return [];
  const message = `the work tree differs from HEAD in ${listed(changed, 5)}. The check compares with HEAD, so an earlier step cannot hide drift`;
  return [note("work-tree-differs", undefined, message, "Commit regenerated files to make them count.")];
}

function relocateReference(checked: CheckedProject, reference: StaleReference): StaleReference {
  const { path, gone } = reference;
  const moved = (name: string): string => (gone.isPath ? inRepository(checked, name) : name);
  const file = { ...gone.file, path: inRepository(checked, gone.file.path) };
  return {
    ...reference,
    path: inRepository(checked, path),
    gone: { ...gone, name: moved(gone.name), successor: gone.successor && moved(gone.successor), file },
    folder: checked.folder || undefined,
  };
}

/** The same from one commit to the next, though lines may shift. */
export function referenceKey({ path, kind, text }: StaleReference): string {
  return JSON.stringify([path, kind, text]);
}

/** One report for all projects, with paths relative to the repository. */
export function combine(projects: readonly CheckedProject[]): Report {
  const files = projects.flatMap((checked) =>
    checked.verdict.files.map((file): FileReport => {
      const sources = file.sources.map((source) => ({ ...source, path: inRepository(checked, source.path) }));
      const moved = (change: Change): Change => ({ ...change, path: inRepository(checked, change.path) });
      const patch = file.patch && { before: moved(file.patch.before), after: moved(file.patch.after) };
      const { sourceMove: move } = file;
      const sourceMove = move && {
        ...move,
        from: move.from && inRepository(checked, move.from),
        to: inRepository(checked, move.to),
      };
      return {
        ...file,
        path: inRepository(checked, file.path),
        sources,
        patch,
        sourceMove,
        folder: joinPath(checked.checkout ?? "", checked.folder) || undefined,
        checkout: checked.checkout,
      };
    }),
  );
  const plain = projects.flatMap(({ verdict }) => verdict.plain ?? []);
  // A project may lie inside another, and both then read its agent files.
  const references = groupBy(
    projects.flatMap((checked) => checked.verdict.references.map((each) => relocateReference(checked, each))),
    (each) => `${each.line} ${referenceKey(each)}`,
  );
  return {
    references: [...references.values()].flatMap((same) => same.slice(-1)).sort(byPlace),
    plain:
      plain.length === 0
        ? undefined
        : {
            files: plain.reduce((sum, { files }) => sum + files, 0),
            checks: [...new Set(plain.flatMap(({ checks }) => checks))],
          },
    checked: projects.reduce((sum, { verdict }) => sum + verdict.checked, 0),
    files: files.sort((a, b) => byBytes(a.path, b.path)),
    diagnostics: distinct(
      projects.flatMap((checked) => checked.verdict.diagnostics.map((found) => relocateDiagnostic(checked, found))),
    ),
  };
}

export function isInRepository(path: string | undefined): path is string {
  return path !== undefined && !climbsOut(path);
}

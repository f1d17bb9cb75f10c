import { type Diagnostic, distinct } from "../core/diagnostic";
import { placeOf } from "../core/source";
import { CONFLICT_RULE } from "../core/text/conflicts";
import type { ProjectComparison } from "../drift/compare/compare-project";
import { ignoreMatcher } from "../drift/compare/exclusions";
import type { Project } from "../drift/project";
import { lint } from "../lint";
import { LintFiles, type Rendering } from "../lint/files";

/** Lints a project that was opened with `forLint`, so that its comparison kept the texts. */
export function lintProject(
  project: Project,
  { plan, kept, unrendered, diagnostics: general }: ProjectComparison,
  /** Files that a repair will delete. */
  orphans: ReadonlySet<string> = new Set(),
): { checked: number; diagnostics: Diagnostic[] } {
  const isIgnored = ignoreMatcher(project.settings);
  const rendering: Rendering = {
    paths: plan.paths().filter((path) => !unrendered.has(path) && !isIgnored(path)),
    folders: plan.folders,
    text: (path) => (kept.get(path) ?? plan.render(path, undefined, "as-tool").content)?.traced(),
    sourceOf: (path) => plan.inputsOf(path).slice(0, 1).map(placeOf)[0],
    hasOverrides: (path) => plan.writesTo(path).at(-1)?.takesOverrides ?? false,
  };
  const counting = (paths: readonly string[]): string[] => {
    const gitIgnored = project.ignoredByGit(paths);
    const found = paths.filter((path) => !isIgnored(path) && !gitIgnored.has(path) && !orphans.has(path));
    project.current.outputs.expect(() => found);
    return found;
  };
  const files = new LintFiles(project.current.outputs, rendering, counting);
  const diagnostics = lint(files, project.settings.lint);
  // The check also finds markers in files that no rule reads, and in a committed file whose render has none.
  const level = project.settings.lint.get(CONFLICT_RULE) ?? "error";
  const linted = new Set(diagnostics.filter(({ rule }) => rule === CONFLICT_RULE).map(({ path }) => path));
  const markers = distinct(general).filter(({ rule, path }) => rule === CONFLICT_RULE && !linted.has(path));
  return {
    checked: files.all().length,
    diagnostics: [...diagnostics, ...(level === "off" ? [] : markers.map((found) => ({ ...found, severity: level })))],
  };
}

/** Conflict markers are a warning to the check. Lint has its own word on those that a tool will load. */
export function withLint(general: readonly Diagnostic[], lint: readonly Diagnostic[]): Diagnostic[] {
  const linted = new Set(lint.filter(({ rule }) => rule === CONFLICT_RULE).map(({ path }) => path));
  return [...general.filter(({ rule, path }) => rule !== CONFLICT_RULE || !linted.has(path)), ...lint];
}

import { distinct } from "../core/diagnostic";
import { byBytes } from "../core/paths";
import { hasErrors, type Report } from "../core/report";
import { attribute } from "./attribute";
import { classify } from "./classify";
import { blockedPaths } from "./compare/blocked-paths";
import type { ProjectComparison } from "./compare/compare-project";
import { compareInDialect } from "./compare/dialect";
import { ExtraFiles } from "./compare/extra-files";
import { type Finding, findingOf } from "./finding";
import { searchHistory } from "./history/search";
import type { Project } from "./project";

export interface Verdict extends Report {
  readonly files: readonly Finding[];
  readonly comparison: ProjectComparison;
}

/** The whole verdict. Each step has its folder, and `thorough` is explained at `searchHistory`. */
export async function check(project: Project, thorough = false): Promise<Verdict> {
  const comparison = await compareInDialect(project);
  if (hasErrors(comparison))
    return { checked: 0, files: [], diagnostics: distinct(comparison.diagnostics), comparison };

  const extra = new ExtraFiles(project, comparison);
  const history = await searchHistory(project, comparison, extra, thorough);
  const classified = history.files.flatMap((file) => classify(project, comparison, file, extra) ?? []);
  const files = classified.map((file) => findingOf(comparison, file, attribute(project, comparison.plan, file)));

  const blocked = blockedPaths(project.current.outputs, files);
  const diagnostics = [...distinct(comparison.diagnostics), ...history.diagnostics, ...blocked];
  if (blocked.length > 0) return { checked: 0, files: [], diagnostics, comparison };
  return { checked: comparison.checked, files: files.sort((a, b) => byBytes(a.path, b.path)), diagnostics, comparison };
}

import { type Diagnostic, distinct, hasErrors } from "../core/diagnostic";
import { byBytes } from "../core/paths";
import { attribute } from "./attribute";
import { withSourceMoves } from "./attribute/moves";
import { classify } from "./classify";
import { EarlierRenders } from "./classify/earlier-render";
import { caveatsOn } from "./classify/notes";
import { blockedPaths } from "./compare/blocked-paths";
import { type ProjectComparison, withIgnoredOutputs } from "./compare/compare-project";
import { compareInDialect } from "./compare/dialect";
import { ExtraFiles } from "./compare/extra-files";
import { type DriftedFile, driftedFileOf } from "./drifted-file";
import { searchHistory } from "./history/search";
import type { Project } from "./project";

/** How the outputs of one project stand to their sources. */
export interface Drift {
  /** How many generated files were compared. */
  readonly checked: number;
  readonly diagnostics: readonly Diagnostic[];
  readonly files: readonly DriftedFile[];
  /** For a repair: drift that `check` reports only with a base, and that must therefore stay. */
  readonly unreported: readonly DriftedFile[];
  readonly comparison: ProjectComparison;
}

/** The whole check for drift. Each step has its folder. */
export async function check(project: Project): Promise<Drift> {
  const comparison = withIgnoredOutputs(await compareInDialect(project));
  const nothing = { checked: 0, files: [], unreported: [], comparison };
  if (hasErrors(comparison) || !comparison.plan.isProject)
    return { ...nothing, diagnostics: distinct(comparison.diagnostics) };

  const extra = new ExtraFiles(project, comparison);
  const history = await searchHistory(project, comparison, extra);
  const earlier = new EarlierRenders(project, comparison);
  const classified = history.files.flatMap((file) => classify(project, comparison, file, extra, earlier) ?? []);
  const findings = classified
    .map((file) =>
      driftedFileOf(comparison, file, attribute(project, comparison.plan, file), history.needingBase.has(file.path)),
    )
    .sort((a, b) => byBytes(a.path, b.path));

  const isReported = ({ path }: DriftedFile): boolean => history.hasBase || !history.needingBase.has(path);
  const files = withSourceMoves(project, comparison.plan, findings.filter(isReported));
  const blocked = blockedPaths(project.current.outputs, files);
  const diagnostics = distinct([
    ...comparison.diagnostics,
    ...extra.diagnostics,
    ...history.diagnostics,
    ...caveatsOn(comparison, files),
    ...blocked,
  ]);
  if (blocked.length > 0) return { ...nothing, diagnostics };
  return {
    checked: comparison.checked,
    files,
    unreported: findings.filter((file) => !isReported(file)),
    diagnostics,
    comparison,
  };
}

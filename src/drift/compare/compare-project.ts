import { attempt, type Diagnostic, ignoreErrors, isError, type Reporter, warning } from "../../core/diagnostic";
import { enforce, LIMITS } from "../../core/limits";
import { writablePaths } from "../plan/output-paths";
import type { OutputPlan } from "../plan/output-plan";
import type { Planner, Project } from "../project";
import { collectSecrets } from "../redact/secrets";
import { type ComparedFile, compareFile, type FileComparison, readCommitted } from "./compare-file";
import { ignoreMatcher } from "./exclusions";
import { checkLinks } from "./links";
import { warningsOnExclusions, warningsOnFile } from "./warnings";

/** Every output of the current revision against the committed files, without any history. */
export interface ProjectComparison {
  /** What made `plan`, for other revisions to be planned in the same way. */
  readonly planner: Planner;
  readonly plan: OutputPlan;
  readonly diagnostics: readonly Diagnostic[];
  readonly checked: number;
  /** The outputs that are not in sync, and the merged ones that hold more than we render. */
  readonly notable: ReadonlyMap<string, ComparedFile>;
  /** Outputs that are no drift although they are not seen to be in sync: git-ignored, or with a shape that is unknown. */
  readonly unchecked: ReadonlyMap<string, FileComparison>;
  /** For a repair: every git-ignored output. */
  readonly ignored: ReadonlyMap<string, FileComparison>;
  /** Planned paths that turned out to get no content. */
  readonly unrendered: ReadonlySet<string>;

  /** Where each linked output leads. */
  readonly links: ReadonlyMap<string, string>;
  /** The committed values of unknowns, each with its placeholder. */
  readonly secrets: ReadonlyMap<string, string>;
}

const PROGRESS_STEP = 500;
const LARGE_OUTPUT = 128 * 1024;

/** An output that is left alone must still render, but whatever is wrong with the file itself is not our business. */
function validateOnly(plan: OutputPlan, path: string, project: Project, report: Reporter): void {
  const fresh = plan.render(path, undefined, "as-tool");
  const committed = fresh.failed
    ? attempt(ignoreErrors, () => readCommitted(project.current.outputs, path))
    : undefined;
  const { diagnostics } = committed ? plan.render(path, committed, "as-tool") : fresh;
  diagnostics.filter((found) => found.path !== path).forEach(report);
}

export function compareProject(project: Project, plan: OutputPlan, planner: Planner): ProjectComparison {
  const diagnostics = [...plan.diagnostics];
  const report: Reporter = (found) => void diagnostics.push(found);
  const { outputs } = project.current;
  const isIgnored = ignoreMatcher(project.settings);
  const paths = attempt(report, () => writablePaths(plan, report)) ?? [];
  const gitIgnored = project.ignoredByGit(paths);
  const notable = new Map<string, ComparedFile>();
  const unchecked = new Map<string, FileComparison>();
  const ignored = new Map<string, FileComparison>();
  const links = new Map<string, string>();
  const secrets = new Map<string, string>();
  const unrendered = new Set<string>();

  let checked = plan.unlisted.filter((path) => !isIgnored(path)).length;
  let heldBytes = 0;

  const visit = (path: string): void => {
    const { path: target, linked } = outputs.resolve(path);
    const isCompared = !gitIgnored.has(path);
    const compared = compareFile(plan, path, outputs, isCompared ? report : ignoreErrors);
    if (linked) links.set(path, target);
    if ("expected" in compared)
      for (const watcher of project.watchers)
        watcher.see(plan, path, compared.expected, compared.status === "in-sync" && !compared.extended);
    if (compared.status === "unrendered") unrendered.add(path);
    else if (compared.status === "uncompared" || (!isCompared && compared.status !== "in-sync"))
      unchecked.set(path, compared);
    if (!isCompared) validateOnly(plan, path, project, report);
    if (!isCompared && project.isForRepair) ignored.set(path, compared);
    if (!isCompared || !("expected" in compared)) return;
    checked++;
    if (compared.status !== "in-sync" || compared.extended) notable.set(path, compared);
    const size = notable.has(path) && !compared.expected.executable ? compared.expected.bytes().length : 0;
    if (size > LARGE_OUTPUT) enforce("driftSize", (heldBytes += size), () => ({ path }));
    collectSecrets(project, plan, path, compared, secrets, report);
    warningsOnFile(path, compared, outputs).forEach(report);
  };

  plan.expect(paths);
  outputs.expect(() => paths);
  paths.forEach((path, index) => {
    if (index % PROGRESS_STEP === PROGRESS_STEP - 1) project.progress(`Comparing file ${index + 1} of ${paths.length}`);
    if (heldBytes > LIMITS.driftSize.most) return;
    if (isIgnored(path)) validateOnly(plan, path, project, report);
    else attempt(report, () => visit(path));
  });
  checkLinks(plan, links, notable, (path) => !isIgnored(path), report);
  if (!diagnostics.some(isError) && plan.isProject) warningsOnExclusions(project, paths, !plan.program).forEach(report);
  if (checked === 0 && plan.isProject && !diagnostics.some(isError)) {
    const why = paths.length === 0 ? "the sources render no file" : "every output is ignored or cannot be compared";
    const remedy = "Commit the generated files to have them checked.";
    report(
      warning("nothing-compared", undefined, `nothing to compare: ${why}, so this only validates the sources`, remedy),
    );
  }
  return { planner, plan, diagnostics, checked, notable, unchecked, ignored, unrendered, links, secrets };
}

/** The same with its git-ignored outputs among the notable ones. They must have no say in the choice of dialect. */
export function withIgnoredOutputs(comparison: ProjectComparison): ProjectComparison {
  const added = [...comparison.ignored].flatMap(([path, compared]) =>
    "expected" in compared && (compared.status !== "in-sync" || compared.extended) ? [[path, compared] as const] : [],
  );
  return added.length === 0 ? comparison : { ...comparison, notable: new Map([...comparison.notable, ...added]) };
}

import type { Content } from "../../core/content";
import { attempt, type Diagnostic, distinct, ignoreErrors } from "../../core/diagnostic";
import { placeOf } from "../../core/source";
import { CONFLICT_RULE } from "../../core/text/conflicts";
import { compareFile } from "../../drift/compare/compare-file";
import type { Traced } from "../../core/text/traced";
import type { ProjectComparison } from "../../drift/compare/compare-project";
import { ignoreMatcher } from "../../drift/compare/exclusions";
import type { OutputPlan } from "../../drift/plan/output-plan";
import type { Watcher } from "../../drift/project";
import { Linter } from "../../lint";
import type { Rendering } from "../../lint/find";
import type { OpenProject } from "../open";

function linterFor(
  project: OpenProject,
  plan: OutputPlan,
  absent: ReadonlySet<string>,
  orphans: ReadonlySet<string>,
): Linter {
  const { outputs } = project.current;
  const isIgnored = ignoreMatcher(project.settings);
  const textOf = (path: string): Traced | undefined => {
    const compared = attempt(ignoreErrors, () => compareFile(plan, path, outputs, ignoreErrors));
    return (
      compared && "expected" in compared ? compared.expected : plan.render(path, undefined, "as-tool").content
    )?.traced();
  };
  const isRendered = (path: string): boolean => plan.has(path) && !absent.has(path) && !isIgnored(path);
  const rendering: Rendering = {
    paths: plan.paths().filter(isRendered),
    has: isRendered,
    folders: plan.folders,
    text: textOf,
    sourceOf: (path) => plan.inputsOf(path).slice(0, 1).map(placeOf)[0],
    groupOf: (path) => plan.writesTo(path)[0]?.inputs[0],
    hasOverrides: (path) => plan.writesTo(path).at(-1)?.takesOverrides ?? false,
  };
  const counting = (paths: readonly string[]): string[] => {
    const gitIgnored = project.ignoredByGit(paths);
    const found = paths.filter(
      (path) => !isIgnored(path) && !gitIgnored.has(path) && !orphans.has(path) && !project.inner.holds(path),
    );
    outputs.expect(() => found);
    return found;
  };
  return new Linter(outputs, rendering, counting, project.settings.lint);
}

const NONE: ReadonlySet<string> = new Set();

/** Lints each output while it is compared. That work is done again if the check ends with other files than it began with. */
export class ProjectLint implements Watcher {
  private begun: { readonly plan: OutputPlan; readonly linter: Linter } | undefined;

  constructor(private readonly project: OpenProject) {}

  see(plan: OutputPlan, path: string, expected: Content): void {
    this.begun ??= { plan, linter: linterFor(this.project, plan, NONE, NONE) };
    if (this.begun.plan === plan) this.begun.linter.add(path, expected.traced);
  }

  /** `orphans` are the files that a repair will delete. */
  finish(
    { plan, unrendered, diagnostics: general }: ProjectComparison,
    orphans = NONE,
  ): { checked: number; diagnostics: Diagnostic[] } {
    const { project, begun } = this;
    const isSame = begun?.plan === plan && unrendered.size + orphans.size === 0;
    const { checked, diagnostics } = (isSame ? begun.linter : linterFor(project, plan, unrendered, orphans)).finish();
    // The check also finds markers in files that no rule reads, and in a committed file whose render has none.
    const level = project.settings.lint.get(CONFLICT_RULE) ?? "error";
    const linted = new Set(diagnostics.filter(({ rule }) => rule === CONFLICT_RULE).map(({ path }) => path));
    const markers = distinct(general).filter(({ rule, path }) => rule === CONFLICT_RULE && !linted.has(path));
    return {
      checked,
      diagnostics: [
        ...diagnostics,
        ...(level === "off" ? [] : markers.map((found) => ({ ...found, severity: level }))),
      ],
    };
  }
}

/** Conflict markers are a warning to the check. Lint has its own word on those that a tool will load. */
export function withLint(general: readonly Diagnostic[], lint: readonly Diagnostic[]): Diagnostic[] {
  const linted = new Set(lint.filter(({ rule }) => rule === CONFLICT_RULE).map(({ path }) => path));
  return [...general.filter(({ rule, path }) => rule !== CONFLICT_RULE || !linted.has(path)), ...lint];
}

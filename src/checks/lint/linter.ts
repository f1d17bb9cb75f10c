import type { FoundFile } from "../../agents/search";
import { attempt, ignoreErrors } from "../../core/diagnostic";
import type { Settings } from "../../core/settings";
import { placeOf } from "../../core/source";
import type { Traced } from "../../core/text/traced";
import type { Tree } from "../../core/tree";
import { compareFile } from "../../drift/compare/compare-file";
import { ignoreMatcher } from "../../drift/compare/exclusions";
import type { OutputPlan } from "../../drift/plan/output-plan";
import { Linter } from "../../lint";
import type { Rendering } from "../../lint/find";

/** One revision as its tools would find it after a repair. */
export interface LintedRevision {
  readonly outputs: Tree;
  readonly plan: OutputPlan;
  readonly found: readonly FoundFile[];
  /** Planned paths that turn out to get no content, and files that a repair will delete. */
  readonly absent?: ReadonlySet<string>;
  readonly orphans?: ReadonlySet<string>;
}

export function linterFor({ outputs, plan, found, absent, orphans }: LintedRevision, settings: Settings): Linter {
  const isIgnored = ignoreMatcher(settings);
  const textOf = (path: string): Traced | undefined => {
    const compared = attempt(ignoreErrors, () => compareFile(plan, path, outputs, ignoreErrors));
    return (
      compared && "expected" in compared ? compared.expected : plan.render(path, undefined, "as-tool").content
    )?.traced();
  };
  const isRendered = (path: string): boolean => plan.has(path) && !absent?.has(path) && !isIgnored(path);
  const rendering: Rendering = {
    paths: plan.paths().filter(isRendered),
    has: isRendered,
    folders: plan.folders,
    text: textOf,
    sourceOf: (path) => plan.inputsOf(path).slice(0, 1).map(placeOf)[0],
    groupOf: (path) => plan.writesTo(path)[0]?.inputs[0],
    hasOverrides: (path) => plan.writesTo(path).at(-1)?.takesOverrides ?? false,
  };
  const written = found.filter(({ path }) => !isRendered(path) && !orphans?.has(path));
  return new Linter(outputs, rendering, written, settings.lint);
}

import type { FoundFile } from "../../agents/search";
import { attempt, ignoreErrors } from "../../core/diagnostic";
import { lazy } from "../../core/lazy";
import { LIMITS } from "../../core/limits";
import { folderOf, nameOf, normalisePath } from "../../core/paths";
import { placeOf } from "../../core/source";
import type { Traced } from "../../core/text/traced";
import type { Tree } from "../../core/tree";
import { compareFile } from "../../drift/compare/compare-file";
import { ignoreMatcher } from "../../drift/compare/exclusions";
import type { OutputPlan } from "../../drift/plan/output-plan";
import { evidentSecrets } from "../../drift/redact/likely-secrets";
import { Linter } from "../../lint";
import type { Rendering, Surroundings } from "../../lint/find";
import type { OpenProject } from "../../project/open";
import { paths } from "../../references/kinds/path";
import { namesIn } from "../../references/mentions";

/** One revision as its tools would find it after a repair. */
export interface LintedRevision {
  readonly outputs: Tree;
  readonly plan: OutputPlan;
  readonly found: readonly FoundFile[];
  /** Planned paths that turn out to get no content, and files that a repair will delete. */
  readonly absent?: ReadonlySet<string>;
  readonly orphans?: ReadonlySet<string>;
}

function surroundingsOf({ dir, files, settings }: OpenProject): Surroundings {
  const isExempt = ignoreMatcher({ ignore: settings.ignoreReferences });
  const listed = lazy(() => new Set(files.own()));
  return {
    gitIgnored: (all) => files.ignored.among(all.filter((path) => !listed().has(path))),
    standsAsText: (path) =>
      files.target === "work-tree" && dir.disk.list(folderOf(dir.inRoot(path))).get(nameOf(path)) === "file",
    linksIn: (text) =>
      text.text.length > LIMITS.referenceText.most
        ? []
        : namesIn("", text, [paths])
            .filter((each) => each.style === "link" && !each.isExcused())
            .map(({ name }) => name)
            .filter(({ value }) => !isExempt(value) && !isExempt(normalisePath(value))),
    tokensIn: evidentSecrets,
  };
}

export function linterFor({ outputs, plan, found, absent, orphans }: LintedRevision, project: OpenProject): Linter {
  const { settings } = project;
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
    groupOf: (path) => plan.groupOf(path),
    hasOverrides: (path) => plan.writesTo(path).at(-1)?.takesOverrides ?? false,
  };
  const written = found.filter(({ path }) => !isRendered(path) && !orphans?.has(path));
  return new Linter(outputs, rendering, written, settings.lint, surroundingsOf(project));
}

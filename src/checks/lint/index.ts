import { type Diagnostic, distinct, isError } from "../../core/diagnostic";
import { findingOf } from "../../core/findings/finding";
import { notReadBy } from "../../core/findings/not-checked";
import { REFERENCE_RULE } from "../../core/findings/reference";
import { byBytes } from "../../core/paths";
import type { Settings } from "../../core/settings";
import { CONFLICT_RULE } from "../../core/text/conflicts";
import type { OutputPlan } from "../../drift/plan/output-plan";
import type { Watcher } from "../../drift/project";
import type { Linter, LintResult } from "../../lint";
import { type Mistake, mistakesAmong, severityOf } from "../../lint/findings";
import type { Rule } from "../../lint/rule";
import { RULES } from "../../lint/rules";
import { SYMLINK_RULE } from "../../lint/rules/pages/links";
import type { OpenProject } from "../../project/open";
import type { Check, CheckInput, CheckOptions, CheckResult, StartedCheck } from "../check";
import { inheritedAmong } from "./base";
import { type LintedRevision, linterFor } from "./linter";

const HEADING = "A coding tool will not load some agent files as they are";

/** Comparing also finds conflict markers: in files that no rule reads, and in a committed file whose render has none. */
function otherConflicts({ drift }: CheckInput, found: readonly Mistake[], levels: Settings["lint"]): Mistake[] {
  const severity = levels.get(CONFLICT_RULE) ?? "error";
  const told = new Set(found.filter(({ rule }) => rule === CONFLICT_RULE).map(({ path }) => path));
  return distinct(drift.comparison.diagnostics).flatMap((each) =>
    each.rule === CONFLICT_RULE && !told.has(each.path) && severity !== "off" ? [{ ...each, severity, hits: [] }] : [],
  );
}

/** A path that is gone is one mistake, and the stale reference says more about it. */
function isToldAsReference({ rule, path, line }: Diagnostic, { earlier }: CheckInput): boolean {
  const found = earlier.get("references")?.findings ?? [];
  return (
    RULES.some(({ id, findsPaths }) => id === rule && findsPaths) &&
    found.some(({ reference }) => reference?.path === path && reference?.line === line)
  );
}

/** A comment that says a line's path is right holds for lint too. */
function namesOf({ id, findsPaths }: Rule): string[] {
  return findsPaths ? [id, REFERENCE_RULE, "path"] : [id];
}

/** A change to the repository of the event touches nothing in a second checkout. */
async function touchedIn({ call, change }: OpenProject): Promise<((path: string) => boolean) | undefined> {
  return call.checkout === undefined ? change.touched() : () => false;
}

class ProjectLint implements StartedCheck {
  /** Each output is linted while it is compared. That is done again if the check ends with other files than it began with. */
  private begun: { readonly plan: OutputPlan; readonly linter: Linter } | undefined;

  readonly watcher: Watcher = {
    see: (plan, path, expected) => {
      this.begun ??= { plan, linter: this.linter({ plan }) };
      if (this.begun.plan === plan) this.begun.linter.add(path, expected.traced);
    },
  };

  constructor(
    private readonly project: OpenProject,
    private readonly options: CheckOptions,
  ) {}

  async find(input: CheckInput): Promise<CheckResult> {
    const { project, options } = this;
    const levels = project.settings.lint;
    const { checked, hits, problems } = this.finish(input);
    const mistakes = mistakesAmong(
      hits
        .filter((hit) => severityOf(hit, levels) === "error" || !project.agentFiles.isInstalled(hit.place.path))
        .filter(({ place, rule }) => !input.comments.silence(place, namesOf(rule))),
      levels,
    );
    const all = [
      ...distinct(problems)
        .filter(({ path }) => !mistakes.some((each) => each.rule === SYMLINK_RULE && each.path === path))
        .map((each) => ({ ...notReadBy(each, "it is not linted"), hits: [] })),
      ...mistakes,
      ...otherConflicts(input, mistakes, levels),
    ]
      .filter((each) => !isToldAsReference(each, input))
      .sort((a, b) => byBytes(a.path ?? "", b.path ?? "") || (a.line ?? 0) - (b.line ?? 0));
    const isTouched = options.isNarrowed && all.length > 0 ? await touchedIn(project) : undefined;
    const own = all.filter(
      ({ path = "", hits: some }) =>
        !isTouched || isTouched(path) || some.some(({ dependsOn }) => dependsOn && isTouched(dependsOn)),
    );
    const mayBeReviewed =
      own.some(isError) ||
      input.drift.files.length > 0 ||
      [...input.earlier.values()].some(({ findings }) => findings.length > 0);
    const old =
      isTouched && own.length > 0 && mayBeReviewed
        ? await inheritedAmong(project, input.drift.comparison, hits)
        : undefined;
    const findings = own.map(({ hits: some, ...found }) => {
      const gravest = some.filter((hit) => severityOf(hit, levels) === found.severity);
      const isInherited = gravest.length > 0 && gravest.every((hit) => old?.has(hit));
      const summary = RULES.find(({ id }) => id === found.rule)?.about;
      return findingOf(found, {
        namesRule: true,
        silencedAs: summary === undefined ? undefined : [found.rule],
        about: summary === undefined ? undefined : { summary, page: "lint", heading: HEADING },
        isInherited,
        standing: isError(found) ? (isInherited ? undefined : "prominent") : isTouched ? undefined : "minor",
      });
    });
    return { findings, checked, lookedFor: "lint" };
  }

  private finish({ drift, plan }: CheckInput): LintResult {
    const { begun } = this;
    const absent = drift.comparison.unrendered;
    const orphans = new Set(drift.files.flatMap(({ status, path }) => (status === "orphan" ? [path] : [])));
    const isSame = begun?.plan === plan && absent.size + orphans.size === 0;
    return (isSame ? begun.linter : this.linter({ plan, absent, orphans })).finish();
  }

  private linter(state: Omit<LintedRevision, "outputs" | "found">): Linter {
    const { files, agentFiles } = this.project;
    return linterFor({ ...state, outputs: files.current.outputs, found: agentFiles.found(state.plan) }, this.project);
  }
}

export const lint: Check = {
  id: "lint",
  level: () => "warn",
  start: (project, options) => new ProjectLint(project, options),
};

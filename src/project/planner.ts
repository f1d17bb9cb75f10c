import { attemptAll, type Diagnostic, type Reporter } from "../core/diagnostic";
import type { PlanContext, PlannedState } from "../core/generator";
import { lazy } from "../core/lazy";
import { type Settings, SETTINGS_FILE } from "../core/settings";
import { filesUnder, type Tree } from "../core/tree";
import { type NamedPlan, OutputPlan } from "../drift/plan/output-plan";
import type { History, Revision } from "../drift/project";
import type { ProjectChange } from "./change";
import type { ProjectFiles } from "./files";
import type { ProjectFolder } from "./folder";
import type { InnerProjects } from "./inner";
import { readSettings } from "./settings";

/** All that the generators are told of one revision. */
export interface PlanRequest extends Pick<
  PlanContext,
  "dialect" | "environment" | "program" | "listsAll" | "findsStamps"
> {
  readonly sources: Tree;
  readonly revision: Omit<PlannedState, "today">;
  /** Set for an earlier revision. */
  readonly today: Settings | undefined;
}

/** Runs the generators over one revision's sources, in order. */
export async function planOutputs(
  dir: ProjectFolder,
  { sources, revision, today, ...shared }: PlanRequest,
): Promise<OutputPlan> {
  const { remotes, generators } = dir.runContext;
  const diagnostics: Diagnostic[] = [];
  const report: Reporter = (found) => void diagnostics.push(found);
  const { options } = readSettings(sources, generators, report);
  const plans: NamedPlan[] = [];
  for (const generator of generators) {
    const [plan] = await attemptAll(report, [generator], (_, own) =>
      generator.plan(sources, {
        ...shared,
        options: options.get(generator.id),
        revision: { ...revision, today: today && { options: today.options.get(generator.id) } },
        earlier: new OutputPlan([...plans], []),
        report: own,
        folder: (path, at) => dir.localFolder(sources, path, at),
        remote: (request) => remotes.remote(request),
        tags: (request) => remotes.tags(request),
      }),
    );
    if (plan) plans.push({ ...plan, generator, configPaths: [...plan.configPaths, SETTINGS_FILE] });
  }
  return new OutputPlan(plans, diagnostics);
}

async function mayHaveExisted(history: History | undefined, path: string): Promise<boolean> {
  if (!history) return false;
  do if (history.log([path]).length > 0) return true;
  while (await history.deepen());
  return history.isShallow();
}

/** What a generator may know of a revision. Of an earlier one, git holds every file. */
export function stateOf(
  {
    files: checked,
    change,
    inner,
  }: { readonly files: ProjectFiles; readonly change: ProjectChange; readonly inner: InnerProjects },
  { sources, outputs, changes = [] }: Revision,
): PlanRequest["revision"] {
  const isInInnerProject = (path: string): boolean => inner.generates(path);
  if (outputs !== checked.current.outputs) {
    const files = lazy(() => filesUnder(sources, ""));
    return {
      outputs,
      changes,
      files,
      isInInnerProject,
      kept: (paths) => paths,
      mayHaveExisted: () => Promise.resolve(true),
    };
  }
  const kept = (paths: readonly string[]): string[] => {
    const real = new Map(paths.map((path) => [path, sources.resolve(path).path]));
    const isHeld = (path: string): boolean => checked.isTracked(path) || checked.submoduleAround(path) !== undefined;
    const wouldAdd = checked.target === "work-tree" || !checked.dir.repository;
    const ignored = wouldAdd ? checked.ignored.among([...real.values()]) : undefined;
    return [...real].flatMap(([path, own]) => (isHeld(own) || (ignored && !ignored.has(own)) ? [path] : []));
  };
  return {
    outputs,
    changes,
    files: checked.own,
    isInInnerProject,
    kept,
    mayHaveExisted: (path) => mayHaveExisted(change.history(), path),
  };
}

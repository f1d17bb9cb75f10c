import { attemptAll, type Diagnostic, type Reporter } from "../core/diagnostic";
import type { Environment } from "../core/environment";
import { SETTINGS_FILE } from "../core/settings";
import type { Tree } from "../core/tree";
import { type NamedPlan, OutputPlan } from "../drift/plan/output-plan";
import type { ProjectFolder } from "./folder";
import { readSettings } from "./settings";

/** Runs the generators over one revision's sources, in order. */
export async function planOutputs(
  dir: ProjectFolder,
  sources: Tree,
  dialect: string | undefined,
  environment: Environment,
): Promise<OutputPlan> {
  const { remotes, generators } = dir.runContext;
  const diagnostics: Diagnostic[] = [];
  const report: Reporter = (found) => void diagnostics.push(found);
  const { options } = readSettings(sources, generators, report);
  const plans: NamedPlan[] = [];
  for (const generator of generators) {
    const [plan] = await attemptAll(report, [generator], (_, own) =>
      generator.plan(sources, {
        options: options.get(generator.id),
        dialect,
        environment,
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

import { attemptAll, type Diagnostic, error, type Reporter } from "../core/diagnostic";
import type { Environment } from "../core/environment";
import type { Generator } from "../core/generator";
import { SETTINGS_FILE } from "../core/settings";
import type { Tree } from "../core/tree";
import { type NamedPlan, OutputPlan } from "../drift/plan/output-plan";
import type { ProjectFolder } from "./folder";
import { readSettings } from "./settings";

/** The error for a folder that no generator has a use for. */
export function noProject(generators: readonly Generator[]): Diagnostic {
  const setups = generators.flatMap(({ setup }) => setup ?? []);
  const keys = generators.flatMap(({ settings }) => Object.keys(settings.schema));
  const steps = ["Name the project's folder", ...setups.flatMap(({ step }) => step ?? [])];
  return error(
    "no-project",
    undefined,
    `no project here: there is ${setups.map(({ lacking }) => `no ${lacking}`).join(" and ")}`,
    `${steps.join(", ")}, or list ${keys.join(" or ")} in ${SETTINGS_FILE}.`,
  );
}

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

import { attempt, type Diagnostic, type Reporter } from "../core/diagnostic";
import { type DialectName, DIALECTS } from "../core/dialect";
import type { Environment } from "../core/environment";
import type { PlanContext } from "../core/generator";
import { DEFAULT_SETTINGS, type Settings, SETTINGS_FILE } from "../core/settings";
import type { Tree } from "../core/tree";
import { OutputPlan } from "../drift/plan/output-plan";
import { GENERATORS } from "../generators";
import type { ProjectFolder } from "./folder";
import { readSettings } from "./settings";

export function settingsIn(sources: Tree, report: Reporter): Settings {
  return attempt(report, () => readSettings(sources, report)) ?? DEFAULT_SETTINGS;
}

/** Runs every generator over one revision's sources, again and again until no remote is left to fetch. */
export async function planOutputs(
  dir: ProjectFolder,
  sources: Tree,
  dialect: DialectName,
  environment: Environment,
): Promise<OutputPlan> {
  const { remotes } = dir.runContext;
  for (;;) {
    const diagnostics: Diagnostic[] = [];
    const report: Reporter = (found) => void diagnostics.push(found);
    const context: PlanContext = {
      dialect: DIALECTS[dialect],
      settings: settingsIn(sources, report),
      environment,
      report,
      folder: (path, at) => dir.localFolder(sources, path, at),
      remote: (request) => remotes.remote(request),
      tags: (request) => remotes.tags(request),
    };
    const plans = GENERATORS.flatMap((generator) => attempt(report, () => generator(sources, context)) ?? []);
    if (!(await remotes.fetchWanted())) {
      return new OutputPlan(
        plans.map((each) => ({ ...each, configPaths: [...each.configPaths, SETTINGS_FILE] })),
        diagnostics,
      );
    }
  }
}

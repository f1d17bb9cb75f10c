import { attempt, type Complain, type Diagnostic } from "../core/diagnostic";
import { type DialectName, DIALECTS } from "../core/dialect";
import type { Environment } from "../core/environment";
import type { Context } from "../core/generator";
import { DEFAULT_SETTINGS, type Settings, SETTINGS_FILE } from "../core/settings";
import type { Tree } from "../core/tree";
import { Blueprint } from "../drift/plan/output-plan";
import { GENERATORS } from "../generators";
import type { Site } from "./folder";
import { readSettings } from "./settings";

export function settingsIn(sources: Tree, complain: Complain): Settings {
  return attempt(complain, () => readSettings(sources, complain)) ?? DEFAULT_SETTINGS;
}

/** Runs every generator over one revision's sources, again and again until no remote is left to fetch. */
export async function plan(
  site: Site,
  sources: Tree,
  dialect: DialectName,
  environment: Environment,
): Promise<Blueprint> {
  const { remotes } = site.host;
  for (;;) {
    const diagnostics: Diagnostic[] = [];
    const complain: Complain = (found) => void diagnostics.push(found);
    const context: Context = {
      dialect: DIALECTS[dialect],
      settings: settingsIn(sources, complain),
      environment,
      complain,
      folder: (path, at) => site.localFolder(sources, path, at),
      remote: (request) => remotes.remote(request),
      tags: (request) => remotes.tags(request),
    };
    const plans = GENERATORS.flatMap((generator) => attempt(complain, () => generator(sources, context)) ?? []);
    if (!(await remotes.fetchWanted())) {
      return new Blueprint(
        plans.map((each) => ({ ...each, controls: [...each.controls, SETTINGS_FILE] })),
        diagnostics,
      );
    }
  }
}

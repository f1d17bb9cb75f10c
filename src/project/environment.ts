import { type Environment, guardedEnvironment, realEnvironment } from "../core/environment";
import type { Unknown } from "../core/text/placeholders";
import type { Revision } from "../drift/project";
import type { ProjectFiles } from "./files";
import { type ProjectFolder, slashed } from "./folder";
import { DOTENV_FILE, dotenvOf, variablesOf } from "./variables";

/** The process environment and `.env`, as Agloom reads them. */
export function realEnvironmentOf(dir: ProjectFolder): Environment {
  const process = variablesOf(dir.runContext.options.env);
  const dotenv = dotenvOf(() => dir.tree(dir.disk));
  return realEnvironment((name) => process(name) ?? dotenv(name), dir.path);
}

/** What a check may know of the environment. Only on a person's own machine are the unknowns in `reveal` filled. */
export function environmentOf(
  files: ProjectFiles,
  allowEnv: readonly string[],
  revision: Revision,
  reveal: ((unknown: Unknown) => boolean) | undefined,
): Environment {
  const { dir, current } = files;
  const isLocal = dir.runContext.options.workspace === undefined;
  // Read from the committed side, since an earlier step may have added secrets to the work tree's copy.
  const dotenv = dotenvOf(() =>
    revision.outputs !== current.outputs || files.isTracked(DOTENV_FILE) ? revision.outputs : undefined,
  );
  const process = variablesOf(dir.runContext.options.env);
  const real = realEnvironmentOf(dir);
  return guardedEnvironment({
    isPublic: (name) => allowEnv.includes(name) || dotenv(name) !== undefined,
    publicValues: (name) =>
      allowEnv.includes(name)
        ? (process(name) ?? dotenv(name) ?? (isLocal ? real.lookup(name) : undefined))
        : dotenv(name),
    // Windows takes slashes too, and a backslash would break the JSON that a repair writes.
    reveal: reveal && isLocal ? { wanted: reveal, from: { ...real, projectDir: () => slashed(dir.path) } } : undefined,
  });
}

import { isAgentFile } from "../agents/places";
import { type Diagnostic, error, note } from "../core/diagnostic";
import type { Generator } from "../core/generator";
import { SETTINGS_FILE } from "../core/settings";
import { listed } from "../core/text/wording";
import type { ProjectAgentFiles } from "./agent-files";
import type { ProjectFiles } from "./files";
import type { InnerProjects } from "./inner";

/** The error for a folder that no generator has a use for. */
export function noProject(generators: readonly Generator[]): Diagnostic {
  const setups = generators.flatMap(({ setup }) => setup ?? []);
  const keys = generators.flatMap(({ settings }) => Object.keys(settings.schema));
  const steps = ["Name the project's folder", ...setups.flatMap(({ step }) => step ?? [])];
  return error(
    "no-project",
    undefined,
    `no project here: there is ${setups.map(({ lacking }) => `no ${lacking}`).join(", ")}`,
    `${steps.join(", ")}, or name your generator with \`generate\`. See also the keys ${keys.join(", ")} of ${SETTINGS_FILE}.`,
  );
}

interface Opened {
  readonly files: ProjectFiles;
  readonly inner: InnerProjects;
  readonly agentFiles: ProjectAgentFiles;
}

const NOTHING_TO_CHECK = note(
  "nothing-to-check",
  undefined,
  "this repository has no agent file such as CLAUDE.md or AGENTS.md, and no sources for one, so there is nothing to check",
);

/** Why a folder without a generator is no plain project, if so. */
export function whyNotPlain(
  { files, inner: innerProjects, agentFiles }: Opened,
  { mayBeEmpty, mayHoldProjects }: Readonly<Record<"mayBeEmpty" | "mayHoldProjects", boolean | undefined>>,
): Diagnostic | undefined {
  const { generators } = files.dir.runContext;
  const { sources } = files.current;
  const none = noProject(generators);
  const top = sources.list("");
  // Taken for plain, these would pass with nothing compared.
  if (generators.some(({ markers, sources: { names = [] } }) => [...markers, ...names].some((name) => top.has(name))))
    return none;
  const inner = mayHoldProjects || top.has(SETTINGS_FILE) ? [] : [...innerProjects.withGenerator()];
  if (inner.length > 0) {
    const remedy = `Name them in the action's \`path\`, or as the command's DIR. To check this folder's own agent files, add an empty ${SETTINGS_FILE}.`;
    return error("no-project", undefined, `no project here, but there are projects in ${listed(inner, 5)}`, remedy);
  }
  if (agentFiles.found().length > 0 || innerProjects.checkedApart.length > 0 || [...top.keys()].some(isAgentFile))
    return undefined;
  // What could not be read may hold some, and a folder of sources should have given some.
  const hasSources = generators.some(({ sources: { folders = [] } }) => folders.some((name) => top.has(name)));
  if (mayBeEmpty && !hasSources && !top.has(SETTINGS_FILE) && agentFiles.unread().length === 0) return NOTHING_TO_CHECK;
  return { ...none, message: `${none.message}, and no agent file such as CLAUDE.md or AGENTS.md` };
}

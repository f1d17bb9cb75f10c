import { isAgentFile } from "../core/agent-files";
import { attempt, type Diagnostic, error, ignoreErrors, note } from "../core/diagnostic";
import type { Generator } from "../core/generator";
import { folderOf } from "../core/paths";
import { SETTINGS_FILE } from "../core/settings";
import { listed } from "../core/text/wording";
import type { OpenProject } from "./open";
import { agentFilePaths } from "./references/agent-files";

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

/** The folders below the top that a generator works in. */
export function projectsBelow({ dir, current: { sources }, ownFiles }: OpenProject): string[] {
  const { generators } = dir.runContext;
  const markers = generators.flatMap(({ markers }) => markers.map((marker) => `/${marker}/`));
  const keys = new RegExp(`^(?:${generators.flatMap(({ settings }) => Object.keys(settings.schema)).join("|")}):`, "m");
  const folders = ownFiles().flatMap((path) => {
    if (path.includes("node_modules/")) return [];
    if (path.endsWith(`/${SETTINGS_FILE}`))
      return keys.test(attempt(ignoreErrors, () => sources.read(path)?.toString()) ?? "") ? [folderOf(path)] : [];
    return markers.filter((marker) => path.includes(marker)).map((marker) => path.slice(0, path.indexOf(marker)));
  });
  return [...new Set(folders)];
}

/** Why a folder without a generator is no plain project, if so. */
export function whyNotPlain(project: OpenProject): Diagnostic | undefined {
  const { generators } = project.dir.runContext;
  const { sources } = project.current;
  const none = noProject(generators);
  const top = sources.list("");
  // Taken for plain, these would pass with nothing compared.
  if (generators.some(({ markers, sources: { names = [] } }) => [...markers, ...names].some((name) => top.has(name))))
    return none;
  const inner = top.has(SETTINGS_FILE) ? [] : projectsBelow(project);
  if (inner.length > 0) {
    const remedy = `Name them in the action's \`path\`, or as the command's DIR. To check this folder's own agent files, add an empty ${SETTINGS_FILE}.`;
    return error("no-project", undefined, `no project here, but there are projects in ${listed(inner, 5)}`, remedy);
  }
  if (agentFilePaths(project).length > 0 || project.checkedApart.length > 0 || [...top.keys()].some(isAgentFile))
    return undefined;
  return { ...none, message: `${none.message}, and no agent file such as CLAUDE.md or AGENTS.md` };
}

/** A plain project at the top of a monorepo would otherwise pass without a word on the projects that it leaves out. */
export function uncheckedBelow(project: OpenProject): Diagnostic[] {
  const unchecked = projectsBelow(project).filter((folder) => !project.checkedApart.includes(folder));
  const message = `the projects in ${listed(unchecked, 5)} have generators of their own, and are not checked`;
  return unchecked.length === 0
    ? []
    : [note("projects-unchecked", undefined, message, "Name them in the action's `path`, or as the command's DIR.")];
}

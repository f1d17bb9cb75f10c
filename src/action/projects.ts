import { attempt, type Diagnostic, distinct, keepQuiet, note } from "../core/diagnostic";
import { byBytes, climbsOut, joinPath, normalisePath } from "../core/paths";
import { type FileReport, hasErrors, type Report } from "../core/report";
import { listed } from "../core/text/wording";
import { check, type Verdict } from "../drift/check";
import type { Project } from "../drift/project";
import { below, type Site } from "../project/folder";
import { openProject, type Viewpoint } from "../project/open";
import { knownChanges } from "./event/changed-files";
import type { Job } from "./job";

export interface Checked {
  readonly site: Site;
  readonly project: Project;
  readonly verdict: Verdict;
  /** The project's folder as reports give it: below its repository, or without one below the workspace. */
  readonly folder: string;
}

export async function checkProjects(job: Job, sites: readonly Site[], viewpoint: Viewpoint): Promise<Checked[]> {
  const checked: Checked[] = [];
  const changed = await knownChanges(job);
  for (const site of sites) {
    const base = site.repository === job.checkout?.repository ? job.checkout?.base : undefined;
    const project = openProject(site, {
      viewpoint,
      allowEnv: job.inputs.allowEnv,
      base,
      changed: base === undefined ? undefined : changed,
      forLint: job.inputs.lint !== "off" && viewpoint === "against-head",
    });
    const folder = site.repository ? site.prefix : (below(job.workspace, site.folder) ?? "");
    checked.push({ site, project, verdict: await check(project), folder });
  }
  return checked;
}

export function inRepository({ folder }: Pick<Checked, "folder">, path: string): string {
  return normalisePath(joinPath(folder, path));
}

export function relocated(checked: Checked, found: Diagnostic): Diagnostic {
  if (found.path !== undefined) return { ...found, path: inRepository(checked, found.path) };
  return checked.folder === "" ? found : { ...found, message: `${checked.folder}: ${found.message}` };
}

/** Tells that an earlier step regenerated or changed outputs, which the verdict does not see. */
export function workTreeNotes({ site, project, verdict }: Checked): Diagnostic[] {
  const { repository } = site;
  if (!repository || hasErrors(verdict)) return [];
  const workTree = site.tree(site.workTree());
  const { outputs } = project.current;
  const touched = repository.touchedSince(repository.head());
  const candidates = verdict.survey.blueprint
    .paths()
    .filter((path) => touched.has(site.inRoot(path)) || !project.isTracked(path));
  const ignored = project.ignoredByGit(candidates);
  const differs = (path: string): boolean => {
    const bytes = workTree.read(path);
    return bytes ? !outputs.holds(path, bytes) : outputs.kind(path) !== undefined;
  };
  const changed = candidates.filter((path) => !ignored.has(path) && attempt(keepQuiet, () => differs(path)));
  if (changed.length === 0) return [];
  const message = `the work tree differs from HEAD in ${listed(changed, 5)}. The check compares with HEAD, so an earlier step cannot hide drift`;
  return [note("work-tree-differs", undefined, message, "Commit regenerated files to make them count.")];
}

/** One report for all projects, with paths relative to the repository. */
export function combine(projects: readonly Checked[]): Report {
  const files = projects.flatMap((checked) =>
    checked.verdict.files.map((file): FileReport => {
      const sources = file.sources.map((source) => ({ ...source, path: inRepository(checked, source.path) }));
      return { ...file, path: inRepository(checked, file.path), sources, folder: checked.folder || undefined };
    }),
  );
  return {
    checked: projects.reduce((sum, { verdict }) => sum + verdict.checked, 0),
    files: files.sort((a, b) => byBytes(a.path, b.path)),
    diagnostics: distinct(
      projects.flatMap((checked) => checked.verdict.diagnostics.map((found) => relocated(checked, found))),
    ),
  };
}

export function isInRepository(path: string | undefined): path is string {
  return path !== undefined && !climbsOut(path);
}

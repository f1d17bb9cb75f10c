import type { Change } from "../core/content";
import { type Diagnostic, distinct, hasErrors } from "../core/diagnostic";
import { compareInDialect, withDialectHints } from "../drift/compare/dialect";
import { changeOf, renderAll } from "../drift/plan/render";
import { realEnvironmentOf } from "./environment";
import type { ProjectFolder } from "./folder";
import { type OpenOptions, openProject, type OpenProject } from "./open";
import { noProject } from "./plain";
import { planOutputs, stateOf } from "./planner";

export interface RenderedProject {
  readonly changes: readonly Change[];
  readonly diagnostics: readonly Diagnostic[];
}

async function renderIn(project: OpenProject, dialect: string | undefined): Promise<RenderedProject> {
  const { dir } = project;
  // The bytes on disk, as the real tools would read them, whatever git does to line ends.
  const tree = dir.tree(dir.disk);
  const plan = await planOutputs(dir, {
    sources: tree,
    revision: { ...stateOf(project, project.files.current), outputs: tree },
    today: undefined,
    dialect,
    environment: realEnvironmentOf(dir),
    program: project.program,
    listsAll: true,
    findsStamps: false,
  });
  const unmerged = dir.unmergedSources(plan, project.call);
  if (unmerged.length > 0) return { changes: [], diagnostics: unmerged };
  const diagnostics = [
    ...plan.diagnostics,
    ...(!plan.isProject && plan.isUsable ? [noProject(dir.runContext.generators)] : []),
  ];
  const changes = Array.from(
    renderAll(plan, tree, (found) => diagnostics.push(found)),
    changeOf,
  );
  return { changes, diagnostics: distinct(diagnostics) };
}

/** What one run of the real tools would write, with the real environment. */
export async function renderProject(
  dir: ProjectFolder,
  options: Omit<OpenOptions, "target">,
): Promise<RenderedProject> {
  const project = openProject(dir, { ...options, target: "work-tree" });
  const chosen = project.settings.dialect ? undefined : await compareInDialect(project.forDrift());
  const dialect = project.settings.dialect ?? chosen?.dialect;
  const rendered = await renderIn(project, dialect);
  let { diagnostics } = rendered;
  if (!hasErrors(rendered)) {
    return {
      ...rendered,
      diagnostics: [...(chosen?.diagnostics.filter(({ rule }) => rule === "dialect") ?? []), ...diagnostics],
    };
  }
  const [usual, ...others] = project.forDrift().dialects;
  if (usual && usual.id === dialect) {
    for (const other of others)
      diagnostics = withDialectHints(diagnostics, (await renderIn(project, other.id)).diagnostics, usual, other);
  }
  return { changes: [], diagnostics };
}

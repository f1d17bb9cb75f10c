import type { Change } from "../core/content";
import { type Diagnostic, distinct } from "../core/diagnostic";
import { hasErrors } from "../core/report";
import { compareInDialect, withDialectHints } from "../drift/compare/dialect";
import { changeOf, renderAll } from "../drift/plan/render";
import type { ProjectFolder } from "./folder";
import { openProject, realEnvironmentOf } from "./open";
import { noProject } from "./plain";
import { planOutputs } from "./planner";

export interface RenderedProject {
  readonly changes: readonly Change[];
  readonly diagnostics: readonly Diagnostic[];
}

async function renderIn(dir: ProjectFolder, dialect: string | undefined): Promise<RenderedProject> {
  // The bytes on disk, as the real tools would read them, whatever git does to line ends.
  const tree = dir.tree(dir.disk);
  const plan = await planOutputs(dir, tree, dialect, realEnvironmentOf(dir));
  const unmerged = dir.unmergedSources(plan);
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
export async function renderProject(dir: ProjectFolder): Promise<RenderedProject> {
  const project = openProject(dir, { target: "work-tree" });
  const chosen = project.settings.dialect ? undefined : await compareInDialect(project);
  const dialect = project.settings.dialect ?? chosen?.dialect;
  const rendered = await renderIn(dir, dialect);
  let { diagnostics } = rendered;
  if (!hasErrors(rendered)) {
    return {
      ...rendered,
      diagnostics: [...(chosen?.diagnostics.filter(({ rule }) => rule === "dialect") ?? []), ...diagnostics],
    };
  }
  const [usual, ...others] = project.dialects;
  if (usual && usual.id === dialect) {
    for (const other of others)
      diagnostics = withDialectHints(diagnostics, (await renderIn(dir, other.id)).diagnostics, usual, other);
  }
  return { changes: [], diagnostics };
}

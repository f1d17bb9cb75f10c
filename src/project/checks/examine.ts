import { warning } from "../../core/diagnostic";
import { hasErrors, type Report } from "../../core/report";
import { SETTINGS_FILE } from "../../core/settings";
import { check, type Drift } from "../../drift/check";
import type { ProjectComparison } from "../../drift/compare/compare-project";
import { divergedCopies } from "./copies";
import type { OpenProject } from "../open";
import { type ProjectReference, type ReferenceScope, staleReferences } from "./references";
import { agentFilePaths } from "./references/agent-files";

/** The verdict on drift, with the stale references. */
export interface Examination extends Drift, Report {
  readonly files: Drift["files"];
  readonly references: readonly ProjectReference[];
}

/** Whether the base had a generator, which this change has taken away. */
async function hasLostGenerator(project: OpenProject, { planner, plan }: ProjectComparison): Promise<boolean> {
  const { history, dir } = project;
  const marks = [SETTINGS_FILE, ...dir.runContext.generators.flatMap(({ markers }) => markers)];
  if (plan.isProject || !history) return false;
  const changed = await project.changedAmong(marks);
  const commit = changed === "since-base" ? await history.base() : changed === "since-head" ? history.head : undefined;
  const revision = commit === undefined ? undefined : history.revisions([commit]).get(commit);
  return revision !== undefined && (await planner(revision)).isProject;
}

const LOST_GENERATOR = warning(
  "checks-less",
  undefined,
  "this change removes the project's generator, so that less is checked: no file is compared with its source any more",
  "Make sure that this is meant before you merge.",
);

/** If a drifted copy was made from what may be a generator's output, the outputs are listed, so that it leads to its source. */
async function checkWithSources(project: OpenProject): Promise<Drift> {
  const verdict = await check(project);
  const { plan } = verdict.comparison;
  const unlisted = new Set(verdict.files.length > 0 ? plan.unlisted : []);
  if (
    unlisted.size === 0 ||
    !verdict.files.some(
      ({ path }) => !plan.isAligned(path) && plan.inputPaths(path).some((input) => unlisted.has(input)),
    )
  )
    return verdict;
  project.listAll();
  return check(project);
}

/** Checks for drift and for stale references. */
export async function examine(project: OpenProject, scope: ReferenceScope = "usual"): Promise<Examination> {
  const verdict = await checkWithSources(project);
  if (hasErrors(verdict)) return { ...verdict, references: [] };
  const { plan } = verdict.comparison;
  const { references, diagnostics } = await staleReferences(project, verdict, scope);
  const checks = project.settings.references !== "off" && project.history ? ["stale references"] : [];
  return {
    ...verdict,
    references,
    plain: plan.isProject ? undefined : { files: agentFilePaths(project).length, checks },
    diagnostics: [
      ...((await hasLostGenerator(project, verdict.comparison)) ? [LOST_GENERATOR] : []),
      ...verdict.diagnostics,
      ...project.inner.overlaps(
        verdict.files.filter(({ drift, path }) => drift && plan.has(path)).map(({ path }) => path),
      ),
      ...(await divergedCopies(project, plan)),
      ...diagnostics,
      ...project.inner.notes(),
    ],
  };
}

import type { Change } from "../../../core/content";
import { attempt, ignoreErrors, type Diagnostic, frameOf, type Reporter, warning } from "../../../core/diagnostic";
import { UNUSED_SOURCES_RULE } from "../../../core/generator";
import { filesUnder } from "../../../core/tree";
import { formatOf } from "../../../core/formats/parse";
import { remember } from "../../../core/lazy";
import { normalisePath } from "../../../core/paths";
import { byPlace, type StaleReference } from "../../../core/report";
import { lineAt, lineOrigin, type Source, type SourceEdit } from "../../../core/text/origin";
import type { Drift } from "../../../drift/check";
import { ignoreMatcher } from "../../../drift/compare/exclusions";
import type { OutputPlan } from "../../../drift/plan/output-plan";
import type { Project } from "../../../drift/project";
import { likelySecrets, looksLikeSecretName } from "../../../drift/redact/likely-secrets";
import { CannotAdopt } from "../../../drift/repair/cannot-adopt";
import { changesFor } from "../../../drift/repair/source-changes";
import { findStaleReferences, type FoundReference } from "../../../references";
import type { OpenProject } from "../../open";
import { agentFilesOf } from "./agent-files";
import { searchedRepository, stepsOf } from "./searched-repository";

/** A stale reference, with the edits of its source that follow the rename. */
export interface ProjectReference extends StaleReference {
  readonly edits: readonly SourceEdit[];
}

export interface ReferenceResult {
  readonly references: readonly ProjectReference[];
  readonly diagnostics: readonly Diagnostic[];
}

/** `history` leaves any base aside. `deep-history` also deepens a shallow clone. */
export type ReferenceScope = "usual" | "history" | "deep-history";

const RULE = "references-unchecked";
const NONE: ReferenceResult = { references: [], diagnostics: [] };

function unchecked(why: string, remedy: string): ReferenceResult {
  return {
    references: [],
    diagnostics: [warning(RULE, undefined, `stale references may go unseen, because ${why}`, remedy)],
  };
}

function isWritable(project: Project, edits: readonly SourceEdit[]): boolean {
  try {
    return changesFor(project, edits).length > 0;
  } catch (thrown) {
    if (thrown instanceof CannotAdopt) return false;
    throw thrown;
  }
}

/** The texts of sources whose generator was not named. A file that repeats them may be its output, and must not be edited. */
function unusedSources({ current: { sources } }: Project, plan: OutputPlan): string[] {
  const textsIn = (folder: string): string[] =>
    filesUnder(sources, folder).map((path) => sources.read(`${folder}/${path}`)?.toString() ?? "");
  return plan.diagnostics.flatMap(({ rule, path = "" }) =>
    rule === UNUSED_SOURCES_RULE ? (attempt(ignoreErrors, () => textsIn(path)) ?? []) : [],
  );
}

function reported(project: OpenProject, plan: OutputPlan, found: readonly FoundReference[]): ProjectReference[] {
  const { dir, settings } = project;
  const secrets = new Map<Source, string[]>();
  const writable = new Map<string, boolean>();
  const unused = found.length > 0 ? unusedSources(project, plan) : [];
  // Git is asked once which sources it ignores, and not for each edit.
  project.ignoredByGit(found.flatMap(({ edits }) => edits.map(({ source }) => source.path)));
  const references = found.map(({ origin, gone, edits, ...rest }): ProjectReference => {
    const { source } = origin;
    const { start, end } = lineOrigin(source, lineAt(source, origin.start));
    const holdsSecret = remember(secrets, source, () => likelySecrets(source.path, source.text)).some((secret) =>
      source.text.slice(start, end).includes(secret),
    );
    const own = (path: string): string => (gone.isPath ? dir.inProject(path) : path);
    const isFollowable =
      edits.length > 0 &&
      !plan.isAligned(source.path) &&
      !unused.some((text) => text.includes(rest.text)) &&
      remember(writable, source.path, () => isWritable(project, edits));
    return {
      ...rest,
      path: source.path,
      line: lineAt(source, origin.start),
      gone: {
        ...gone,
        name: own(gone.name),
        successor: gone.successor && own(gone.successor),
        file: { ...gone.file, path: dir.inProject(gone.file.path) },
      },
      frame:
        holdsSecret || (formatOf(source.path) && looksLikeSecretName(source.text.slice(start, end)))
          ? undefined
          : frameOf(origin),
      isError: settings.references === "error",
      generate: project.program()?.command,
      isFollowable,
      edits: isFollowable ? edits : [],
    };
  });
  return references.sort(byPlace);
}

/** Searches the repository's history for what the project's agent files name and it has lost. */
export async function staleReferences(
  project: OpenProject,
  { files, comparison }: Drift,
  scope: ReferenceScope,
): Promise<ReferenceResult> {
  const { dir, settings, target } = project;
  const { repository } = dir;
  const history = settings.references === "off" ? undefined : project.history;
  if (!repository || !history) return NONE;
  const base = scope === "usual" ? (project.base ?? (target === "staged" ? history.head : undefined)) : undefined;
  if (base === undefined && repository.lacksTrees())
    return unchecked("this clone has no trees of earlier commits", "Clone with `--filter=blob:none`, or name a base.");
  if (scope === "deep-history") while (await history.deepen());

  const steps = await stepsOf(project, repository, history, base);
  if (!steps)
    return unchecked(
      "the base of this change could not be had",
      "Set `fetch-depth: 0` on the checkout, and give the job `contents: read`.",
    );
  if (steps.length === 0) return NONE;

  const diagnostics: Diagnostic[] = [];
  const skip: Reporter = (found) => {
    if (found.rule === "limit")
      diagnostics.push({
        ...found,
        severity: "warning",
        message: `${found.message}, so its references are not checked`,
      });
  };
  const isIgnored = ignoreMatcher({ ignore: settings.ignoreReferences });
  const orphans = new Set(files.filter(({ status }) => status === "orphan").map(({ path }) => dir.inRoot(path)));
  const search = (plan: OutputPlan): FoundReference[] =>
    findStaleReferences({
      repository: searchedRepository(project, repository, history.head, steps, () => [
        ...project.allFiles().filter((path) => !orphans.has(path)),
        ...plan.paths().map((path) => dir.inRoot(path)),
      ]),
      agentFiles: () => agentFilesOf(project, plan, skip).filter(({ path }) => !orphans.has(path)),
      inRoot: (path) => dir.inRoot(path),
      isExempt: (text) => isIgnored(text) || isIgnored(normalisePath(text)),
      report: skip,
    });
  const found = search(comparison.plan);
  if (found.length === 0 || comparison.plan.unlisted.length === 0)
    return { references: reported(project, comparison.plan, found), diagnostics };
  // The stale line may be in an output, and then belongs to its source.
  project.listAll();
  const listed = await comparison.planner(project.current);
  return { references: reported(project, listed, search(listed)), diagnostics };
}

/** The sources with each reference that has a replacement rewritten. */
export function followingRenames(project: Project, references: readonly ProjectReference[]): Change[] {
  return changesFor(
    project,
    references.flatMap(({ edits }) => edits),
  );
}

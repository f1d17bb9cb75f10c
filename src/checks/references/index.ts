import type { Change } from "../../core/content";
import { type Diagnostic, type Reporter, warning } from "../../core/diagnostic";
import { findingOf } from "../../core/findings/finding";
import { normalisePath } from "../../core/paths";
import { referencesOf } from "../../core/report";
import { ignoreMatcher } from "../../drift/compare/exclusions";
import { changesFor } from "../../drift/repair/source-changes";
import type { OpenProject } from "../../project/open";
import { findStaleReferences } from "../../references";
import type { Check, CheckInput, CheckOptions, CheckResult } from "../check";
import type { CheckedProject } from "../report";
import { agentFilesOf } from "./agent-files";
import { describe } from "./describe";
import { searchedRepository, stepsOf } from "./searched-repository";

const RULE = "references-unchecked";

function unchecked(why: string, remedy: string): CheckResult {
  return { findings: [findingOf(warning(RULE, undefined, `stale references may go unseen, because ${why}`, remedy))] };
}

/** Searches the repository's history for what the project's agent files name and it has lost. */
async function staleReferences(
  project: OpenProject,
  { searchesHistory }: CheckOptions,
  { drift, plan }: CheckInput,
): Promise<CheckResult> {
  const { dir, settings, files, change } = project;
  const [{ repository }, history] = [dir, change.history()];
  if (!repository || !history) return { findings: [] };
  const base = searchesHistory
    ? undefined
    : (change.base?.commit ?? (files.target === "staged" ? history.head : undefined));
  if (base === undefined && repository.lacksTrees())
    return unchecked("this clone has no trees of earlier commits", "Clone with `--filter=blob:none`, or name a base.");
  if (searchesHistory) while (await history.deepen());

  const steps = await stepsOf(project, repository, history, base);
  if (!steps)
    return unchecked(
      "the base of this change could not be had",
      "Set `fetch-depth: 0` on the checkout, and give the job `contents: read`.",
    );
  const scope = { lookedFor: "stale references", sawAllHistory: base === undefined && !history.isShallow() };
  if (steps.length === 0) return { findings: [], ...scope };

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
  const orphans = new Set(drift.files.filter(({ status }) => status === "orphan").map(({ path }) => dir.inRoot(path)));
  const found = findStaleReferences({
    repository: searchedRepository(project, repository, history.head, steps, () => [
      ...files.all().filter((path) => !orphans.has(path)),
      ...plan.paths().map((path) => dir.inRoot(path)),
    ]),
    agentFiles: () => agentFilesOf(project, plan, skip).filter(({ path }) => !orphans.has(path)),
    inRoot: (path) => dir.inRoot(path),
    isExempt: (text) => isIgnored(text) || isIgnored(normalisePath(text)),
    report: skip,
  });
  return {
    findings: [...describe(project, plan, found), ...diagnostics.map((each) => findingOf(each))],
    ...scope,
    sawAllHistory: scope.sawAllHistory && diagnostics.length === 0,
  };
}

export const references: Check = {
  id: "references",
  level: ({ settings }) => settings.references,
  start: (project, options) => ({ find: (input) => staleReferences(project, options, input) }),
};

/** The project's sources with each reference that has a replacement rewritten. */
export function followingRenames({ project, results }: CheckedProject): Change[] {
  const found = referencesOf({ findings: results.get(references.id)?.findings ?? [] });
  return changesFor(
    project.forDrift(),
    found.flatMap(({ edits }) => edits),
  );
}

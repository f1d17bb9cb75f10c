import type { Change } from "../../core/content";
import { type Diagnostic, distinct, type Reporter } from "../../core/diagnostic";
import { type Finding, findingOf } from "../../core/findings/finding";
import { notChecked, notReadBy } from "../../core/findings/not-checked";
import { REFERENCE_RULE, STALE_REFERENCES } from "../../core/findings/reference";
import { lazy } from "../../core/lazy";
import { normalisePath } from "../../core/paths";
import { referencesOf } from "../../core/report";
import { formatLocation, startOf } from "../../core/text/origin";
import { listed } from "../../core/text/wording";
import { ignoreMatcher } from "../../drift/compare/exclusions";
import { changesFor } from "../../drift/repair/source-changes";
import type { OpenProject } from "../../project/open";
import { findStaleReferences } from "../../references";
import { agentPaths, type PresentRepository, type ReferenceSearch } from "../../references/repository";
import type { Unsettled } from "../../references/unsettled";
import type { Check, CheckInput, CheckOptions, CheckResult } from "../check";
import type { CheckedProject } from "../report";
import { agentFilesOf, outputsOf } from "./agent-files";
import { describe } from "./describe";
import { presentRepository } from "./present-repository";
import { searchedRepository } from "./searched-repository";
import { searchedHistory, sinceFirstPage, startReading } from "./steps";

/** One warning for each gap in history that leaves a name open. It gives only places, since a name may be part of a secret. */
function warningsOnGaps(
  unsettled: readonly Unsettled[],
  found: readonly Finding[],
  { comments }: CheckInput,
): Diagnostic[] {
  const told = new Set(found.map(({ path, line, column }) => `${path}:${line}:${column}`));
  return unsettled.flatMap(({ gap: { why, remedy }, mentions, isSample }) => {
    const open = mentions.flatMap(({ kind, origin }) => {
      const place = startOf(origin);
      const isTold =
        told.has(`${place.path}:${place.line}:${place.column}`) || comments.silence(place, [REFERENCE_RULE, kind]);
      return isTold ? [] : [formatLocation(place)];
    });
    const message = `stale references may go unseen, because ${why}. These lines name something that we did not find: ${listed([...new Set(open)], 5)}${isSample ? ", in the first files alone" : ""}`;
    return open.length === 0 ? [] : [notChecked(undefined, message, remedy)];
  });
}

function baseOf({ change, files }: OpenProject): string | undefined {
  return change.base?.commit ?? (files.target === "staged" ? change.history()?.head : undefined);
}

/** Searches the repository's history for what the project's agent files name and it has lost. */
async function staleReferences(project: OpenProject, options: CheckOptions, input: CheckInput): Promise<CheckResult> {
  const { searchesHistory } = options;
  const { dir, settings, files, change } = project;
  const { drift, plan } = input;
  const history = change.history();
  const base = searchesHistory ? undefined : baseOf(project);
  if (searchesHistory && !dir.repository?.lacksTrees()) while (await history?.deepen());

  const unread: Diagnostic[] = [];
  const report: Reporter = (found) => void unread.push(found);
  const isIgnored = ignoreMatcher({ ignore: settings.ignoreReferences });
  const orphans = new Set(drift.files.filter(({ status }) => status === "orphan").map(({ path }) => dir.inRoot(path)));
  const agentFiles = lazy(() => agentFilesOf(project, plan, report).filter(({ path }) => !orphans.has(path)));
  const present = presentRepository(project, plan, () => [
    ...files.all().filter((path) => !orphans.has(path)),
    ...plan.paths().map((path) => dir.inRoot(path)),
  ]);
  const isCommitted = (path: string): boolean => files.stores.tracked.has(path);
  const searched = searchedHistory(project, base).then((whole) =>
    sinceFirstPage(whole, () => agentPaths({ agentFiles }).filter(isCommitted)),
  );
  const search: ReferenceSearch<PresentRepository> = {
    repository: present,
    agentFiles,
    outputs: () => outputsOf(plan),
    inRoot: (path) => dir.inRoot(path),
    isExempt: (text) => isIgnored(text) || isIgnored(normalisePath(text)),
    levelOf: (kind) => settings.referenceKinds.get(kind),
    report,
  };
  const repository = searched.then((steps) => searchedRepository(project, steps, present));
  const { found: stale, unsettled } = await findStaleReferences(search, repository, base === undefined);
  // A replacement is followed commit by commit, so only now are those worth fetching.
  const wantsCommits = (await searched).isOnlySum && stale.some(({ replacement }) => replacement !== undefined);
  if (wantsCommits && (await history?.deepen())) return staleReferences(project, options, input);
  const found = describe(project, plan, stale);
  const first = unsettled(true);
  const shown = warningsOnGaps(first, found, input);
  const isEnough = shown.length === first.length || !first.some(({ isSample }) => isSample);
  const gaps = (isEnough ? shown : warningsOnGaps(unsettled(false), found, input)).map((each) => findingOf(each));
  const skipped = distinct(unread).map((each) =>
    findingOf(notReadBy(each, "its references are not checked"), { obeysFailOn: true }),
  );
  return {
    findings: [...found, ...skipped, ...gaps],
    lookedFor: STALE_REFERENCES,
    sawAllHistory: history !== undefined && base === undefined && (await searched).gaps.length + skipped.length === 0,
  };
}

export const references: Check = {
  id: "references",
  level: ({ settings }) => settings.references,
  start(project, options) {
    if (baseOf(project) === undefined && !options.searchesHistory) void startReading(project);
    return { find: (input) => staleReferences(project, options, input) };
  },
};

/** The project's sources with each reference that has a replacement rewritten. */
export function followingRenames({ project, results }: CheckedProject): Change[] {
  const found = referencesOf({ findings: results.get(references.id)?.findings ?? [] });
  return changesFor(
    project.forDrift(),
    found.flatMap(({ edits }) => edits),
  );
}

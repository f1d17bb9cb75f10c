import { type Content, textOf } from "../../core/content";
import { warning } from "../../core/diagnostic";
import type { Status } from "../../core/findings/drift";
import { formatOf } from "../../core/formats/parse";
import { CONFLICT_RULE } from "../../core/text/conflicts";
import { listed } from "../../core/text/wording";
import type { ComparedFile } from "../compare/compare-file";
import type { ProjectComparison } from "../compare/compare-project";
import { parsedData } from "../compare/equivalence";
import { partsOf, removeParts, wholeFileKey } from "../compare/parts";
import { renderUntilStable, type StableRender } from "../compare/stable-render";
import type { FileHistory } from "../history/file-history";
import type { OutputPlan } from "../plan/output-plan";
import type { Project } from "../project";
import { settleConflict } from "./conflicted-data";
import { holdsConflict, mergeOf } from "./merge";

/** A file's status once history has had its say, and what a repair would make of it. */
export interface FileStatus extends StableRender {
  readonly status: Status;
  /** What a repair renders over: the committed file without our stale keys. */
  readonly basis: Content | undefined;
  /** For data with a conflict: both sides in one, from which a repair takes the values of unknowns. */
  readonly merged?: Content | undefined;
}

function statusOfConflict(
  project: Project,
  plan: OutputPlan,
  history: FileHistory,
  { expected }: ComparedFile,
): FileStatus {
  const { path } = history;
  const settled = settleConflict(project, plan, history);
  const found = { status: "changed", expected, basis: settled?.basis, merged: settled?.merged } as const;
  if (!expected.shared) return found;
  if (settled?.disputed.length === 0) return { ...found, ...renderUntilStable(plan, path, settled.basis) };
  const why = settled
    ? `the two sides give your own ${listed(settled.disputed)} different values`
    : "its two sides do not parse";
  return {
    ...found,
    obstacle: warning(CONFLICT_RULE, { path }, `has a merge conflict, and ${why}`, "Resolve it by hand."),
  };
}

/** Nothing if the file is in sync, or is no business of ours. */
export function statusOf(
  project: Project,
  { plan, notable }: ProjectComparison,
  history: FileHistory,
  isUnmanaged: boolean,
): FileStatus | undefined {
  const { path, committed, stale, baseline, renders } = history;
  const compared = notable.get(path);
  const basis = committed && stale.length > 0 ? removeParts(path, committed, stale) : committed;
  if (
    compared?.status === "changed" &&
    formatOf(path) &&
    holdsConflict(committed) &&
    !parsedData(path, textOf(committed))
  )
    return statusOfConflict(project, plan, history, compared);
  if (compared) {
    const status = stale.length > 0 ? "changed" : compared.status;
    if (status === "in-sync") return undefined;
    // Broken by our own earlier render, so it holds nothing of people's.
    const isOursAlone = compared.obstacle && baseline?.fresh && committed?.bytes().equals(baseline.fresh.bytes());
    if (isOursAlone) return { status, basis: undefined, ...renderUntilStable(plan, path, undefined) };
    return { ...(compared.expected.shared ? renderUntilStable(plan, path, basis) : compared), status, basis };
  }
  const isMergedRender = (): boolean =>
    history.sides.every(({ rendered }) => !rendered?.shared) && mergeOf(history, undefined)?.edited.length === 0;
  const isWritten = (): boolean =>
    history.isIgnored &&
    committed !== undefined &&
    (project.writeLog?.wrotePart(path, wholeFileKey(committed)) ?? false);
  if (baseline || (stale.length > 0 && !basis) || isMergedRender() || isWritten())
    return { status: "orphan", expected: undefined, basis: undefined };
  if (stale.length > 0) return { status: "changed", expected: basis, basis };
  // Of a shared file only our parts could go. A copy with a head of its own has none.
  const wasEditedSince = renders.some(
    ({ rendered }) => !rendered?.shared || (!formatOf(path) && partsOf(path, rendered).length === 0),
  );
  return isUnmanaged || (wasEditedSince && !history.isIgnored)
    ? { status: "unmanaged", expected: committed, basis }
    : undefined;
}

import type { Content } from "../../core/content";
import type { Status } from "../../core/report";
import type { ProjectComparison } from "../compare/compare-project";
import { removeParts } from "../compare/parts";
import { renderUntilStable, type StableRender } from "../compare/stable-render";
import type { FileHistory } from "../history/file-history";

/** A file's status once history has had its say, and what a repair would make of it. */
export interface FileStatus extends StableRender {
  readonly status: Status;
  /** What a repair renders over: the committed file without our stale keys. */
  readonly basis: Content | undefined;
}

/** Nothing if the file is in sync, or is no business of ours. */
export function statusOf(
  { plan, notable }: ProjectComparison,
  history: FileHistory,
  isUnmanaged: boolean,
): FileStatus | undefined {
  const { path, committed, stale, baseline, renders } = history;
  const compared = notable.get(path);
  const basis = committed && stale.length > 0 ? removeParts(path, committed, stale) : committed;
  if (compared) {
    const status = stale.length > 0 ? "changed" : compared.status;
    if (status === "in-sync") return undefined;
    // Broken by our own earlier render, so it holds nothing of people's.
    const isOursAlone = compared.obstacle && baseline?.fresh && committed?.bytes().equals(baseline.fresh.bytes());
    if (isOursAlone) return { status, basis: undefined, ...renderUntilStable(plan, path, undefined) };
    return { ...(compared.expected.shared ? renderUntilStable(plan, path, basis) : compared), status, basis };
  }
  if (baseline || (stale.length > 0 && !basis)) return { status: "orphan", expected: undefined, basis: undefined };
  if (stale.length > 0) return { status: "changed", expected: basis, basis };
  const wasEditedSince = renders.some(({ rendered }) => !rendered?.shared);
  return isUnmanaged || wasEditedSince ? { status: "unmanaged", expected: committed, basis } : undefined;
}

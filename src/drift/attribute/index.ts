import { attempt, ignoreErrors } from "../../core/diagnostic";
import { type Location, locationOf } from "../../core/text/origin";
import type { ClassifiedFile } from "../classify";
import { isText, isTraceable } from "../compare/equivalence";
import type { FileAtRevision } from "../history/file-history";
import type { OutputPlan } from "../plan/output-plan";
import type { Project } from "../project";
import { whatChanged, whereEditsBelong } from "./source-lines";

/** The source lines to look at for one file, the most useful first. */
export function attribute(
  project: Project,
  plan: OutputPlan,
  { history, expected, status, cause, redacted }: ClassifiedFile,
): Location[] {
  const { path, committed, baseline, staleSince, renders } = history;
  const rendered = plan.has(path) && isTraceable(expected) ? expected?.traced() : undefined;
  const inputs = [...new Set([...plan.inputPaths(path), ...((baseline ?? renders[0])?.inputs ?? [])])];
  const changedSince = (then: FileAtRevision | undefined): Location[] => {
    if (!then || cause === "hand-edit" || cause === "unknown") return [];
    return whatChanged({
      path,
      committed: isText(committed) ? redacted.committed() : "",
      now: { rendered, sources: project.current.sources },
      then: { rendered: isTraceable(then.rendered) ? then.rendered?.traced() : undefined, sources: then.sources },
      inputs,
      configPaths: plan.configPaths,
    });
  };
  const changed = [...changedSince(status === "unmanaged" ? renders[0] : baseline), ...changedSince(staleSince)];
  const isEdited = rendered && committed && isText(committed) && (cause !== "source" || changed.length === 0);
  const found = [...changed, ...(isEdited ? whereEditsBelong(path, rendered, redacted.committed()) : [])];
  const exists = (input: string): boolean =>
    attempt(ignoreErrors, () => project.current.sources.kind(input)) === "file";
  const pin = plan.inputsOf(path)[0]?.tree.pin?.();
  // Where lines are found by their text, a change that fits no source may come from anywhere.
  const fallback = inputs
    .slice(0, plan.isAligned(path) && status === "changed" ? 0 : 1)
    .map((input) => (pin ? locationOf(pin) : exists(input) ? { path: input, line: 1, endLine: 1 } : { path: input }));
  return found.length > 0
    ? [...new Map(found.map((location) => [`${location.path}:${location.line}`, location])).values()]
    : fallback;
}

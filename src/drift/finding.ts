import type { Content } from "../core/content";
import { lazy } from "../core/lazy";
import type { FileReport } from "../core/report";
import type { Location } from "../core/text/origin";
import type { ClassifiedFile } from "./classify";
import { notesOn } from "./classify/notes";
import type { ProjectComparison } from "./compare/compare-project";
import { hasUnknowns } from "./compare/equivalence";

/** A file that is not in sync: its entry in the report, and all that a repair or an adoption needs. */
export interface Finding extends FileReport, ClassifiedFile {
  readonly committed: Content | undefined;
  /** History shows that the committed content was rendered. */
  readonly wasRendered: boolean;
}

export function findingOf(comparison: ProjectComparison, file: ClassifiedFile, sources: readonly Location[]): Finding {
  const { path, status, expected, redacted, obstacle } = file;
  const { committed, baseline } = file.history;
  const isSecret = redacted.isRedacted() || hasUnknowns(expected);
  const isPatchable = status !== "unmanaged" && !obstacle && !isSecret && !comparison.links.has(path);
  const wasExecutable = committed?.executable?.() ?? false;
  const before = { path, bytes: committed?.bytes(), executable: wasExecutable };
  const after = { path, bytes: expected?.bytes(), executable: expected?.executable?.() ?? wasExecutable };
  return {
    ...file,
    committed,
    sources,
    isRemote: comparison.plan.inputsOf(path)[0]?.tree.pin !== undefined,
    diff: lazy(() => redacted.diff()),
    patch: isPatchable ? { before, after } : undefined,
    wasRendered: status === "orphan" || Boolean(baseline?.explainsCurrent && !baseline.rendered?.shared),
    notes: notesOn(file, comparison, isSecret),
  };
}

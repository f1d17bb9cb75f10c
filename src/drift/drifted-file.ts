import type { Content } from "../core/content";
import type { FileReport } from "../core/findings/drift";
import { lazy } from "../core/lazy";
import type { Location } from "../core/text/origin";
import type { ClassifiedFile } from "./classify";
import { notesOn } from "./classify/notes";
import type { ProjectComparison } from "./compare/compare-project";
import { hasUnknowns } from "./compare/equivalence";

/** A file that is not in sync: its entry in the report, and all that a repair or an adoption needs. */
export interface DriftedFile extends FileReport, ClassifiedFile {
  readonly committed: Content | undefined;
  /** The commit that a command needs as its `--base` to see this drift. */
  readonly base: string | undefined;
}

export function driftedFileOf(
  comparison: ProjectComparison,
  file: ClassifiedFile,
  sources: readonly Location[],
  needsBase: boolean,
): DriftedFile {
  const { path, realPath, status, expected, redacted, obstacle } = file;
  const { committed } = file.history;
  const isSecret = redacted.isRedacted() || hasUnknowns(expected);
  const isPatchable =
    status !== "unmanaged" &&
    !obstacle &&
    !file.ownText &&
    !isSecret &&
    realPath !== undefined &&
    (realPath === path || !comparison.plan.has(realPath));
  const wasExecutable = committed?.executable?.() ?? false;
  const before = { path: realPath ?? path, bytes: committed?.bytes(), executable: wasExecutable };
  const after = { path: before.path, bytes: expected?.bytes(), executable: expected?.executable?.() ?? wasExecutable };
  // A program is asked for left-over outputs only by a change that deletes a source.
  const isLeftOver =
    status === "orphan" &&
    file.history.atBase !== undefined &&
    !comparison.plan.isCheap &&
    !comparison.plan.removals().has(path);
  return {
    ...file,
    committed,
    sources,
    base: needsBase || isLeftOver ? (file.history.baseline ?? file.history.staleSince)?.commit : undefined,
    isAdoptable: false,
    holdsOwnText: file.ownText !== undefined,
    // A generator adds to a merged file, but takes nothing out of it.
    regenerate: expected && file.history.stale.length === 0 && !obstacle ? comparison.plan.commandFor(path) : undefined,
    isRemote: comparison.plan.inputsOf(path)[0]?.tree.pin !== undefined,
    diff: lazy(() => redacted.diff()),
    patch: isPatchable ? { before, after } : undefined,
    notes: notesOn(file, comparison, isSecret),
  };
}

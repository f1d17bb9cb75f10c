import type { Diagnostic } from "../../core/diagnostic";
import { SETTINGS_FILE } from "../../core/settings";
import type { ProjectComparison } from "../compare/compare-project";
import type { ClassifiedFile } from ".";
import { rememberingLast } from "../../core/lazy";
import type { OutputPlan } from "../plan/output-plan";

/** What Prettier and its kind change: white space, list and emphasis markers, quotes, escapes and table rules. */
const MARKUP = /[\s*_+\-\\'"|]/g;

function looksFormatted({ status, cause, redacted }: ClassifiedFile): boolean {
  if (cause !== "hand-edit" || status !== "changed" || redacted.committed() === redacted.rendered()) return false;
  const words = (text: string): string => text.replace(/^[ \t]*\d+[.)]/gm, "").replace(MARKUP, "");
  return words(redacted.committed()) === words(redacted.rendered());
}

const formatterNote = rememberingLast((plan: OutputPlan): string => {
  const entries = plan.paths().map((path) => plan.folderAround(path)?.concat("/") ?? path);
  return [
    "Only white space or Markdown markers differ, so a formatter may be at work. It and a regeneration would undo each other for ever.",
    "Add these lines to .prettierignore:",
    ...[...new Set(entries)]
      .sort()
      .slice(0, 30)
      .map((entry) => `  /${entry}`),
  ].join("\n");
});

/** Advice on one file. Lines after the first that start with spaces are meant to be copied. */
export function notesOn(file: ClassifiedFile, comparison: ProjectComparison, holdsUnknown: boolean): string[] {
  const { path, status, cause, obstacle, ownText } = file;
  const isEdited = status === "changed" && (cause === "hand-edit" || cause === "both");
  const isCustomisable = isEdited && comparison.plan.plans.some((each) => each.customisable?.(path));
  const pattern = JSON.stringify(path.replace(/[*?[\]{}()!]/g, "\\$&"));
  return [
    obstacle ?? ownText,
    status === "unmanaged" && comparison.plan.removals().has(path) && "Your generator would delete it.",
    holdsUnknown &&
      "This file holds a value that the check does not know, so it is left out of patches and suggestions.",
    looksFormatted(file) && formatterNote(comparison.plan),
    isCustomisable && `To keep your own version, add this line to ${SETTINGS_FILE}:\n  ignore: [${pattern}]`,
  ].filter((text) => typeof text === "string");
}

/** What the generators have to say about drift that history could not explain. */
export function caveatsOn({ plan }: ProjectComparison, files: readonly ClassifiedFile[]): Diagnostic[] {
  return files.some(({ drift, cause }) => drift && cause === "unknown") ? [plan.program?.caveat() ?? []].flat() : [];
}

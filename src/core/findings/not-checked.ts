import { type Diagnostic, warning } from "../diagnostic";
import type { Place } from "../text/origin";

export const NOT_CHECKED_RULE = "not-checked";

/** These say the same in terms of their own: that a generator's files were not compared. */
const ALSO_GAPS = ["generate-missing", "nothing-compared"];

export function isGap({ rule }: Diagnostic): boolean {
  return rule === NOT_CHECKED_RULE || ALSO_GAPS.includes(rule);
}

/** The warning for whatever was not looked at. `remedy` names the cure. */
export function notChecked(at: Place, message: string, remedy: string | undefined): Diagnostic {
  return warning(NOT_CHECKED_RULE, at, message, remedy);
}

/** The same for a file or folder that a problem kept us from reading. `what` says what then goes unchecked. */
export function notRead({ path, line, message, remedy }: Diagnostic, what: string): Diagnostic {
  return notChecked(path === undefined ? undefined : { path, line }, `${message}, so ${what}`, remedy);
}

/** The same for a check that has a level. A file over a limit fails one that is at `error`, for anyone could hide behind it. */
export function notReadBy(problem: Diagnostic, what: string): Diagnostic {
  return { ...notRead(problem, what), severity: problem.rule === "limit" ? "error" : "warning" };
}

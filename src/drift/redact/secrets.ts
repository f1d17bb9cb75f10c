import { type Content, textOf } from "../../core/content";
import { type Reporter, warning } from "../../core/diagnostic";
import { unknownOf } from "../../core/text/placeholders";
import { readCommitted } from "../compare/compare-file";
import type { Project } from "../project";
import { CommittedValues } from "./committed-values";

/** Adds the values that an output holds in its unknowns' places to `secrets`, so that they are hidden in other files too. */
export function collectSecrets(
  project: Project,
  path: string,
  expected: Content,
  secrets: Map<string, string>,
  report: Reporter,
): void {
  const committed = textOf(readCommitted(project.current.outputs, path));
  for (const [value, placeholder] of new CommittedValues(path, committed, [textOf(expected)]).seen) {
    const unknown = unknownOf(placeholder);
    if (unknown?.kind !== "project-dir") secrets.set(value, placeholder);
    if (unknown?.kind !== "sensitive" || !project.isTracked(path)) continue;
    const message = `is tracked by git and holds the value of the sensitive variable ${unknown.reference}`;
    report(
      warning("sensitive-committed", { path }, message, "Replace the secret, then untrack and git-ignore this file."),
    );
  }
}

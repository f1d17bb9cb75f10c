import { textOf } from "../../core/content";
import { type Diagnostic, type Reporter, warning } from "../../core/diagnostic";
import { lazy } from "../../core/lazy";
import { anyUnknowns, placeholderFor, type Unknown, unknownOf } from "../../core/text/placeholders";
import { shellWord } from "../../core/text/wording";
import { type ComparedFile, readCommitted } from "../compare/compare-file";
import { hasUnknowns, isText } from "../compare/equivalence";
import type { OutputPlan } from "../plan/output-plan";
import type { Project } from "../project";
import { CommittedValues } from "./committed-values";
import { HIDDEN, isToolReference, likelySecrets, looksLikeSecretName } from "./likely-secrets";

/** What to do about a secret in a file that git would commit. */
export function secretAdvice(path: string, names: readonly string[], isTracked: boolean): string {
  const own = names.map((name) => `\${${name}}`).join(", ");
  const reference = own === "" ? "" : `Write ${own} in the source, if the agent tool fills that in itself. Or `;
  const untrack = isTracked
    ? `run \`git rm --cached ${shellWord(path)}\` and add the file to .gitignore`
    : "add the file to .gitignore before you commit";
  return `${reference}${reference === "" ? untrack.charAt(0).toUpperCase() + untrack.slice(1) : untrack}.`;
}

function warnOfTracked(path: string, value: string, { kind, reference, names }: Unknown): Diagnostic[] {
  const isSecret =
    kind === "sensitive" || (kind === "environment" && names.some(looksLikeSecretName) && !isToolReference(value));
  if (!isSecret) return [];
  const message = `this file is tracked by git and holds the value of ${kind === "sensitive" ? "the sensitive variable " : ""}${reference}`;
  const rule = kind === "sensitive" ? "sensitive-committed" : "secret-committed";
  return [warning(rule, { path }, message, `${secretAdvice(path, names, true)} If it was pushed, replace the secret.`)];
}

/** Adds what may be a secret in one output to `secrets`, so that it is hidden in the other files too. */
export function collectSecrets(
  project: Project,
  plan: OutputPlan,
  path: string,
  { status, expected, extended }: ComparedFile,
  secrets: Map<string, string>,
  report: Reporter,
): void {
  const hasValues = anyUnknowns() && hasUnknowns(expected);
  if (status === "missing" || (status === "in-sync" && !extended && !hasValues)) return;
  const content = readCommitted(project.current.outputs, path);
  const committed = isText(content) ? textOf(content) : "";
  const values = hasValues ? new CommittedValues(path, committed, [textOf(expected)]) : undefined;
  for (const [value, placeholder] of values?.seen ?? []) {
    const unknown = unknownOf(placeholder);
    if (unknown?.kind !== "project-dir") secrets.set(value, placeholder);
    if (unknown && project.isTracked(path)) warnOfTracked(path, value, unknown).forEach(report);
  }
  const fresh = lazy(() => textOf(plan.render(path, undefined, "as-tool").content));
  for (const value of likelySecrets(path, committed)) {
    if (!secrets.has(value) && !values?.isWithin(value) && !fresh().includes(value))
      secrets.set(value, placeholderFor(HIDDEN));
  }
}

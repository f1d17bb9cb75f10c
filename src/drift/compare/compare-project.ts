import { type Content, textOf } from "../../core/content";
import { attempt, type Diagnostic, error, ignoreErrors, isError, type Reporter, warning } from "../../core/diagnostic";
import type { DialectName } from "../../core/dialect";
import { groupBy } from "../../core/lazy";
import { enforce, LIMITS } from "../../core/limits";
import { decodeUtf16 } from "../../core/text/encoding";
import { anyUnknowns, unknownOf } from "../../core/text/placeholders";
import type { OutputPlan } from "../plan/output-plan";
import type { Project } from "../project";
import { CommittedValues } from "../redact/committed-values";
import { compareFile, type FileComparison, readCommitted } from "./compare-file";
import { hasUnknowns } from "./equivalence";
import { ignoreMatcher } from "./exclusions";

export type ComparedFile = Extract<FileComparison, { expected: Content }>;

/** Every output of the current revision against the committed files, without any history. */
export interface ProjectComparison {
  readonly dialect: DialectName;
  readonly plan: OutputPlan;
  readonly diagnostics: readonly Diagnostic[];
  readonly checked: number;
  /** The outputs that are not in sync, and the merged ones that hold more than we render. */
  readonly notable: ReadonlyMap<string, ComparedFile>;
  /** Untracked git-ignored outputs that are stale or cannot be compared. They are no drift, but `fix` writes them. */
  readonly unchecked: ReadonlyMap<string, FileComparison>;
  /** Planned paths that turned out to get no content. */
  readonly unrendered: ReadonlySet<string>;
  /** The renders that the project asked to keep. */
  readonly kept: ReadonlyMap<string, Content>;
  /** Where each linked output leads. */
  readonly links: ReadonlyMap<string, string>;
  /** The committed values of unknowns, each with its placeholder. */
  readonly secrets: ReadonlyMap<string, string>;
}

const PROGRESS_STEP = 500;
const LARGE_OUTPUT = 128 * 1024;

/** An output that is left alone must still render, but whatever is wrong with the file itself is not our business. */
function validateOnly(plan: OutputPlan, path: string, project: Project, report: Reporter): void {
  const fresh = plan.render(path, undefined, "as-tool");
  const committed = fresh.failed
    ? attempt(ignoreErrors, () => readCommitted(project.current.outputs, path))
    : undefined;
  const { diagnostics } = committed ? plan.render(path, committed, "as-tool") : fresh;
  diagnostics.filter((found) => found.path !== path).forEach(report);
}

function checkLinks(
  plan: OutputPlan,
  links: ReadonlyMap<string, string>,
  isCompared: (path: string) => boolean,
  report: Reporter,
): void {
  const bytesOf = (path: string): Buffer | undefined => plan.render(path, undefined, "as-tool").content?.bytes();
  for (const [target, linked] of groupBy(links.keys(), (path) => links.get(path) ?? path)) {
    const [first = target, ...others] = plan.has(target) && isCompared(target) ? [target, ...linked] : linked;
    const reference = others.length > 0 ? bytesOf(first) : undefined;
    for (const path of others.filter((other) => reference && bytesOf(other)?.equals(reference) === false)) {
      const message = `is a link to the same file as ${first}, but the two are rendered differently`;
      report(
        error("linked-outputs", { path }, message, "Remove the link, or list it under `ignore` in agloom-drift.yml."),
      );
    }
  }
}

function noteSecrets(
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

export function compareProject(project: Project, plan: OutputPlan, dialect: DialectName): ProjectComparison {
  const diagnostics = [...plan.diagnostics];
  const report: Reporter = (found) => void diagnostics.push(found);
  const { outputs } = project.current;
  const isIgnored = ignoreMatcher(project.settings);
  const paths = attempt(report, () => plan.vettedPaths(report)) ?? [];
  const gitIgnored = project.ignoredByGit(paths);
  const notable = new Map<string, ComparedFile>();
  const unchecked = new Map<string, FileComparison>();
  const links = new Map<string, string>();
  const secrets = new Map<string, string>();
  const unrendered = new Set<string>();
  const kept = new Map<string, Content>();
  let checked = 0;
  let heldBytes = 0;

  const visit = (path: string): void => {
    const { path: target, linked } = outputs.resolve(path);
    const isCompared = !gitIgnored.has(path);
    const compared = compareFile(plan, path, outputs, isCompared ? report : ignoreErrors);
    if (linked) links.set(path, target);
    if ("expected" in compared && project.keeps?.(path)) kept.set(path, compared.expected);
    if (compared.status === "unrendered") unrendered.add(path);
    else if (compared.status === "uncompared" || (!isCompared && compared.status !== "in-sync"))
      unchecked.set(path, compared);
    if (!isCompared) validateOnly(plan, path, project, report);
    if (!isCompared || !("expected" in compared)) return;
    checked++;
    if (compared.status !== "in-sync" || compared.extended) notable.set(path, compared);
    const size = notable.has(path) && !compared.expected.executable ? compared.expected.bytes().length : 0;
    if (size > LARGE_OUTPUT) enforce("driftSize", (heldBytes += size), () => ({ path }));
    if (compared.status !== "missing" && anyUnknowns() && hasUnknowns(compared.expected))
      noteSecrets(project, path, compared.expected, secrets, report);
    if (compared.status === "changed" && decodeUtf16(outputs.read(path) ?? Buffer.alloc(0)) !== undefined) {
      report(
        warning(
          "encoding",
          { path },
          "is saved as UTF-16, which agent tools do not read",
          "Save it as UTF-8, or regenerate it.",
        ),
      );
    }
  };
  plan.expect(paths);
  outputs.expect(() => paths);
  paths.forEach((path, index) => {
    if (index % PROGRESS_STEP === PROGRESS_STEP - 1) project.progress(`Comparing file ${index + 1} of ${paths.length}`);
    if (heldBytes > LIMITS.driftSize.most) return;
    if (isIgnored(path)) validateOnly(plan, path, project, report);
    else attempt(report, () => visit(path));
  });
  checkLinks(plan, links, (path) => !isIgnored(path), report);
  if (checked === 0 && !diagnostics.some(isError)) {
    const why = paths.length === 0 ? "the sources render no file" : "every output is ignored or cannot be compared";
    const remedy = "Commit the generated files to have them checked.";
    report(
      warning("nothing-compared", undefined, `nothing to compare: ${why}, so this only validates the sources`, remedy),
    );
  }
  return { dialect, plan, diagnostics, checked, notable, unchecked, unrendered, kept, links, secrets };
}

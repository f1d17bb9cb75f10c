import { attempt, distinct, hasErrors, ignoreErrors, isError } from "../core/diagnostic";
import type { FileReport } from "../core/findings/drift";
import { type Finding, findingOf, type ReportedProject } from "../core/findings/finding";
import { notRead } from "../core/findings/not-checked";
import type { StaleReference } from "../core/findings/reference";
import { groupBy } from "../core/lazy";
import { byBytes, climbsOut, relativePath } from "../core/paths";
import { type FailOn, filesOf, type Report } from "../core/report";
import { CONFLICT_RULE } from "../core/text/conflicts";
import type { Drift } from "../drift/check";
import { SYMLINK_RULE } from "../lint/rules/pages/links";
import type { OpenProject } from "../project/open";
import type { CheckResult } from "./check";
import type { Comments } from "./comments";
import { byUrgency, driftFindings } from "./drift/findings";
import { withoutRepeats } from "./lint/repeats";
import { wordsOn } from "./references/finding";
import { relocateDiagnostic, relocateFile, relocateFinding } from "./relocate";

/** One project after its checks. Its paths start at its own folder. */
export interface CheckedProject {
  readonly project: OpenProject;
  readonly drift: Drift;
  readonly comments: Comments;
  /** By the id of each check that was made. */
  readonly results: ReadonlyMap<string, CheckResult>;
}

/** What rendering had to say, unless a check says the same of that file with more to it. */
function remarksOn({ diagnostics }: Drift, comments: Comments, found: readonly Finding[]): Finding[] {
  const told = new Set(found.map(({ rule, path }) => `${rule} ${path}`));
  return diagnostics
    .filter((each) => !isError(each) && !told.has(`${each.rule} ${each.path}`))
    .filter((each) => each.rule !== CONFLICT_RULE || !comments.silence(each, [each.rule]))
    .map((each) => findingOf(each));
}

function findingsOf({ project, drift, comments, results }: CheckedProject): Finding[] {
  const found = [...results.values()].flatMap(({ findings }) => findings);
  const brokenLinks = new Set(found.flatMap(({ rule, path }) => (rule === SYMLINK_RULE ? [path] : [])));
  const unread = project.agentFiles.unread().filter(({ path }) => !brokenLinks.has(path));
  const notes = hasErrors(drift)
    ? []
    : [...unread.map((each) => notRead(each, "any agent file there is not checked")), ...project.inner.notes()];
  const reported: ReportedProject = { ...project.call, base: drift.files.find(({ base }) => base)?.base };
  return [
    ...driftFindings(
      drift.files.map((file) => relocateFile(reported, file)),
      reported,
    ),
    ...[...remarksOn(drift, comments, found), ...found, ...notes.map((each) => findingOf(each))].map((each) =>
      relocateFinding(reported, each),
    ),
  ];
}

/** Drift, then references by their places, then the rest. A project may lie inside another, and both then read its files. */
function inOrder(findings: readonly Finding[]): Finding[] {
  const references = new Map(
    findings.filter(({ reference }) => reference).map((each) => [`${each.line} ${each.key}`, each]),
  );
  return [
    ...byUrgency(findings.filter(({ cause }) => cause)),
    ...[...references.values()].sort((a, b) => byBytes(a.path ?? "", b.path ?? "") || (a.line ?? 0) - (b.line ?? 0)),
    ...distinct(findings.filter(({ cause, reference }) => !cause && !reference)),
  ];
}

function hasFile({ call, files: { current } }: OpenProject, path: string): boolean {
  const own = relativePath(call.prefix, path);
  const isIn = (tree: typeof current.sources): boolean => attempt(ignoreErrors, () => tree.kind(own)) === "file";
  return call.checkout === undefined && !climbsOut(path) && (isIn(current.sources) || isIn(current.outputs));
}

/** One report on all projects. */
export function reportOn(projects: readonly CheckedProject[], failOn: FailOn): Report {
  const plain = projects.filter(({ drift }) => !hasErrors(drift) && !drift.comparison.plan.isProject);
  // The search comes before the findings, since it notes the projects that it passes over.
  const plainFiles = plain.reduce((sum, { project }) => sum + project.agentFiles.paths().length, 0);
  const errors = projects.flatMap(({ project, drift }) =>
    drift.diagnostics.filter(isError).map((found) => relocateDiagnostic(project.call, found)),
  );
  return {
    findings: withoutRepeats(inOrder(projects.flatMap(findingsOf))),
    errors: distinct(errors),
    failOn,
    checked: projects.reduce((sum, { drift }) => sum + drift.checked, 0),
    plainFiles: plain.length > 0 ? plainFiles : undefined,
    lookedFor: [
      ...new Set(projects.flatMap(({ results }) => [...results.values()].flatMap(({ lookedFor }) => lookedFor ?? []))),
    ],
    isOfChange: projects.some(
      ({ project: { change, files } }) => change.base !== undefined || files.target === "staged",
    ),
    hasFile: (path) => projects.some(({ project }) => hasFile(project, path)),
  };
}

/** What became known of a report's files and references after it was made. */
export interface Amendment {
  readonly file: (file: FileReport, project: ReportedProject) => Partial<FileReport>;
  readonly reference?: (finding: Finding) => Partial<StaleReference>;
}

/** The report with that, and its findings worded anew. */
export function amended(report: Report, amendment: Amendment): Report {
  const drift = Array.from(
    groupBy(
      report.findings.filter(({ cause }) => cause),
      ({ project }) => project,
    ),
    ([project = { prefix: "" }, findings]) =>
      driftFindings(
        filesOf({ findings }).map((file) => ({ ...file, ...amendment.file(file, project) })),
        project,
      ),
  );
  const others = report.findings
    .filter(({ cause }) => !cause)
    .map((each) =>
      each.reference ? { ...each, ...wordsOn({ ...each.reference, ...amendment.reference?.(each) }) } : each,
    );
  return { ...report, findings: inOrder([...drift.flat(), ...others]) };
}

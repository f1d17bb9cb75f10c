import { type Diagnostic, distinct, isError, type Severity } from "./diagnostic";
import type { FileReport } from "./findings/drift";
import { type Finding, findingOf } from "./findings/finding";
import type { StaleReference } from "./findings/reference";
import { byBytes } from "./paths";

export const FAIL_ON = ["drift", "new-drift", "never"] as const;
export type FailOn = (typeof FAIL_ON)[number];

/** Lines of an agent file that share rare words with what a change removed. */
export interface Hint {
  readonly path: string;
  readonly line: number;
  readonly endLine: number;
  readonly words: readonly string[];
}

/** The result of one run, over one project or many. Whatever shows or counts findings reads this. */
export interface Report {
  readonly findings: readonly Finding[];
  /** Why a project could not be checked. */
  readonly errors: readonly Diagnostic[];
  readonly failOn: FailOn;
  /** How many generated files were compared, or for `lint` how many files were linted. */
  readonly checked: number;
  /** Set if a project is plain, with nothing generated: how many agent files those have. */
  readonly plainFiles?: number | undefined;
  /** What was looked for besides drift, such as "lint". */
  readonly lookedFor: readonly string[];
  /** References and lint cover only what a change did. */
  readonly isOfChange?: boolean | undefined;
  /** Only if they were asked for. They change no verdict. */
  readonly hints?: readonly Hint[] | undefined;
  /** Whether the repository has a file of this path. */
  readonly hasFile: (path: string) => boolean;
}

/** The one place that says whether a finding fails the run. */
export function fails(finding: Finding, { failOn }: Pick<Report, "failOn">): boolean {
  const isSpared = failOn === "never" || (failOn === "new-drift" && finding.isInherited);
  return isError(finding) && !finding.resolution && !(finding.obeysFailOn && isSpared);
}

export function passes(report: Report): boolean {
  return report.errors.length === 0 && !report.findings.some((finding) => fails(finding, report));
}

/** The level to show: only what fails the run is an error, and what the bot has dealt with is a note. */
export function levelOf(finding: Finding, report: Report): Severity {
  if (finding.resolution) return "note";
  return isError(finding) && !fails(finding, report) ? "warning" : finding.severity;
}

/** Whether errors kept the run from looking at any file. */
export function isStopped({ errors, checked, plainFiles }: Report): boolean {
  return errors.length > 0 && checked === 0 && plainFiles === undefined;
}

/** What is not in sync, sorted by path. */
export function filesOf({ findings }: Pick<Report, "findings">): FileReport[] {
  return findings.flatMap(({ cause }) => cause?.files ?? []).sort((a, b) => byBytes(a.path, b.path));
}

export function driftOf(report: Pick<Report, "findings">): FileReport[] {
  return filesOf(report).filter(({ drift }) => drift);
}

export function referencesOf({ findings }: Pick<Report, "findings">): StaleReference[] {
  return findings.flatMap(({ reference }) => reference ?? []);
}

/** The errors, and the findings that are all said by their message. */
export function diagnosticsIn({ errors, findings }: Report): Finding[] {
  return [...errors.map((each) => findingOf(each)), ...findings.filter(({ cause, reference }) => !cause && !reference)];
}

/** The report with more that the run itself has to say. That comes first, and its warnings are prominent. */
export function withNotices(report: Report, notices: readonly Diagnostic[]): Report {
  const findings = distinct(notices)
    .filter((each) => !isError(each))
    .map((each) => findingOf(each, { standing: each.severity === "warning" ? "prominent" : undefined }));
  return {
    ...report,
    errors: [...notices.filter(isError), ...report.errors],
    findings: [...findings, ...report.findings],
  };
}

export function reportOfProblems(diagnostics: readonly Diagnostic[]): Report {
  return withNotices(
    { findings: [], errors: [], failOn: "drift", checked: 0, lookedFor: [], hasFile: () => false },
    diagnostics,
  );
}

import { Problem, warning } from "../core/diagnostic";
import { driftOf, FAIL_ON, fails, hasErrors, referenceFails, type Report, reportOfProblems } from "../core/report";
import { REFERENCE_LEVELS } from "../core/settings";
import { VERSION } from "../core/version";
import { withAdoptionAdvice } from "../drift/repair/adopt";
import { blobIdsFor } from "../git/objects";
import { examine } from "../project/checks/examine";
import type { ProjectFolder } from "../project/folder";
import { openProject } from "../project/open";
import { formatJson } from "../report/json";
import { formatMarkdown } from "../report/markdown";
import { formatPatch } from "../report/patch";
import { formatSarif } from "../report/sarif";
import { formatText } from "../report/text";
import { choiceOf, usageError } from "./arguments";
import { EXIT } from "./commands";
import { openFolder, optionsOf, type Session } from "./session";

function printPatch({ terminal }: Session, report: Report, dir: ProjectFolder | undefined): void {
  const leftOut = driftOf(report).filter(({ patch }) => !patch);
  const warnings = leftOut.map(({ path, notes }) =>
    warning("not-in-patch", { path }, "is left out of the patch", notes[0]),
  );
  terminal.diagnostics([...report.diagnostics, ...warnings]);
  if (dir) terminal.result(formatPatch(report.files, blobIdsFor(dir.repository?.head()), (path) => dir.inRoot(path)));
}

/** The formats that hold the diagnostics too, so that an invalid project still gives a whole document. */
export const DOCUMENTS: Readonly<Record<string, (report: Report, passes?: boolean) => string>> = {
  json: (report) => `${formatJson(report, { indent: 2 })}\n`,
  sarif: (report) => `${formatSarif(report, VERSION)}\n`,
  markdown: (report, passes) => formatMarkdown(report, { passes }),
};

export function reportOfThrown(thrown: unknown): Report {
  if (!(thrown instanceof Problem)) throw thrown;
  return reportOfProblems(thrown.diagnostics);
}

export async function runCheck(session: Session): Promise<number> {
  const { call, terminal } = session;
  if (call.has("committed") && call.has("staged")) usageError("--committed and --staged exclude each other");
  const failOn = choiceOf(call, "fail-on", FAIL_ON) ?? "drift";
  const references = choiceOf(call, "references", REFERENCE_LEVELS);
  let dir: ProjectFolder | undefined;
  const verdict = async (): Promise<Report> => {
    dir = openFolder(session);
    const target = call.has("committed") ? "committed" : call.has("staged") ? "staged" : "work-tree";
    const project = openProject(dir, { target, references, ...optionsOf(session, dir) });
    const found = await examine(project);
    const advised = ["json", "patch"].includes(call.format) ? found : await withAdoptionAdvice(project, found);
    const folder = dir.path === session.cwd ? undefined : call.operand;
    const placed = <T>(items: readonly T[]): T[] => items.map((item) => ({ ...item, folder }));
    return { ...advised, files: placed(advised.files), references: placed(advised.references) };
  };
  const report = await verdict().catch(reportOfThrown);

  const isFailing =
    report.files.some((file) => fails(file, failOn)) || report.references.some((each) => referenceFails(each, failOn));
  const document = DOCUMENTS[call.format];
  if (document) terminal.result(document(report, !isFailing));
  else if (call.format === "patch") printPatch(session, report, dir);
  else {
    terminal.diagnostics(report.diagnostics);
    terminal.result(formatText(report, terminal.paint));
  }
  return hasErrors(report) ? EXIT.invalid : isFailing ? EXIT.drift : EXIT.ok;
}

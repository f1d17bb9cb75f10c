import { distinct, fail } from "../core/diagnostic";
import { hasErrors, type Report, reportOfProblems } from "../core/report";
import { compareInDialect } from "../drift/compare/dialect";
import { withoutRepeats } from "../lint/findings";
import { ProjectLint, withLint } from "../project/checks/lint";
import { openProject } from "../project/open";
import { formatLint } from "../report/lint";
import { DOCUMENTS, reportOfThrown } from "./check";
import { EXIT } from "./commands";
import { openFolder, optionsOf, type Session } from "./session";

/** These are about comparing files, which lint does not do. */
const BESIDE_THE_POINT = ["no-project", "nothing-compared"];

export async function runLint(session: Session): Promise<number> {
  const { call, terminal } = session;
  let isValid = false;
  const lintAll = async (): Promise<Report> => {
    const dir = openFolder(session);
    const project = openProject(dir, { ...optionsOf(session, dir), target: "work-tree" });
    const lint = new ProjectLint(project);
    project.watchers.push(lint);
    const comparison = await compareInDialect(project);
    const general = distinct(comparison.diagnostics).filter(({ rule }) => !BESIDE_THE_POINT.includes(rule));
    if (hasErrors({ diagnostics: general })) return reportOfProblems(general);
    const { checked, diagnostics } = lint.finish(comparison);
    if (checked === 0 && diagnostics.length === 0 && !comparison.plan.isProject) {
      fail(
        "no-project",
        undefined,
        "nothing to lint here: no sources, and no files of an agent tool",
        "Name the project's folder.",
      );
    }
    isValid = !diagnostics.some(({ rule }) => rule === "limit");
    return {
      checked,
      files: [],
      references: [],
      diagnostics: withLint([...general, ...project.inner.notes()], withoutRepeats(diagnostics)),
    };
  };
  const report = await lintAll().catch(reportOfThrown);

  const document = DOCUMENTS[call.format];
  if (document) terminal.result(document(report));
  else if (isValid) terminal.result(formatLint(report, terminal.paint));
  else terminal.diagnostics(report.diagnostics);
  return !isValid ? EXIT.invalid : hasErrors(report) ? EXIT.drift : EXIT.ok;
}

import { runChecksOn } from "../checks/run";
import { fail, isError } from "../core/diagnostic";
import { isGap } from "../core/findings/not-checked";
import { diagnosticsIn, type Report } from "../core/report";
import { openProject } from "../project/open";
import { DOCUMENTS } from "../report/documents";
import { formatLint } from "../report/lint";
import { EXIT } from "./commands";
import { exitCodeOf, openFolder, optionsOf, reportOfThrown, type Session } from "./session";

async function lint(session: Session): Promise<Report> {
  const dir = openFolder(session);
  const project = openProject(dir, { ...optionsOf(session, dir), target: "work-tree" });
  const { report, results } = await runChecksOn(project, { only: ["lint"], levels: { lint: "error" } });
  const result = results.get("lint");
  if (result?.checked === 0 && result.findings.length === 0 && report.plainFiles !== undefined)
    fail(
      "no-project",
      undefined,
      "nothing to lint here: no sources, and no files of an agent tool",
      "Name the project's folder.",
    );
  return { ...report, checked: result?.checked ?? 0 };
}

export async function runLint(session: Session): Promise<number> {
  const { call, terminal } = session;
  const report = await lint(session).catch(reportOfThrown);
  const isInvalid = report.errors.length > 0 || report.findings.some((finding) => isGap(finding) && isError(finding));
  const document = DOCUMENTS[call.format];
  if (document) terminal.result(document(report, ""));
  else if (isInvalid) terminal.diagnostics(diagnosticsIn(report));
  else terminal.result(formatLint(report, terminal.paint));
  return isInvalid ? EXIT.invalid : exitCodeOf(report);
}

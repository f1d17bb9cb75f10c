import { hintsFor } from "../checks/hints";
import { runChecksOn } from "../checks/run";
import { warning } from "../core/diagnostic";
import { plainText } from "../core/findings/phrase";
import { diagnosticsIn, driftOf, FAIL_ON, filesOf, type Report } from "../core/report";
import { LEVELS } from "../core/settings";
import { blobIdsFor } from "../git/objects";
import type { ProjectFolder } from "../project/folder";
import { openProject } from "../project/open";
import { DOCUMENTS } from "../report/documents";
import { ABOUT_HINTS, hintPhrase } from "../report/hints";
import { formatPatch } from "../report/patch";
import { formatText, messagesOf } from "../report/text";
import { choiceOf, usageError } from "./arguments";
import { exitCodeOf, openFolder, optionsOf, reportOfThrown, type Session } from "./session";

function printPatch({ terminal }: Session, report: Report, dir: ProjectFolder | undefined): void {
  const leftOut = driftOf(report).filter(({ patch }) => !patch);
  const warnings = leftOut.map(({ path, notes }) =>
    warning("not-in-patch", { path }, "is left out of the patch", notes[0]),
  );
  terminal.diagnostics([...diagnosticsIn(report).filter(({ standing }) => standing !== "minor"), ...warnings]);
  if (dir)
    terminal.result(formatPatch(filesOf(report), blobIdsFor(dir.repository?.head()), (path) => dir.inRoot(path)));
}

export async function runCheck(session: Session): Promise<number> {
  const { call, terminal } = session;
  if (call.has("committed") && call.has("staged")) usageError("--committed and --staged exclude each other");
  const target = call.has("committed") ? "committed" : call.has("staged") ? "staged" : "work-tree";
  const options = {
    failOn: choiceOf(call, "fail-on", FAIL_ON),
    levels: { references: choiceOf(call, "references", LEVELS), lint: choiceOf(call, "lint", LEVELS) },
    isNarrowed: call.has("base") || call.has("staged"),
    advises: !["json", "patch"].includes(call.format),
  };
  let dir: ProjectFolder | undefined;
  const check = async (): Promise<Report> => {
    dir = openFolder(session);
    const checked = await runChecksOn(openProject(dir, { target, ...optionsOf(session, dir) }), options);
    return { ...checked.report, hints: call.has("hints") ? await hintsFor(checked) : undefined };
  };
  const report = await check().catch(reportOfThrown);

  const document = DOCUMENTS[call.format];
  if (document) terminal.result(document(report, dir?.prefix ?? ""));
  else if (call.format === "patch") printPatch(session, report, dir);
  else {
    terminal.diagnostics(messagesOf(report));
    const hints = (report.hints ?? []).map((hint) => `  ${plainText(hintPhrase(hint))}\n`);
    if (hints.length > 0) terminal.result(`${ABOUT_HINTS}\n${hints.join("")}\n`);
    terminal.result(formatText(report, terminal.paint));
  }
  return exitCodeOf(report);
}

import { fullMessage } from "../core/diagnostic";
import { type Finding, findingOf } from "../core/findings/finding";
import { plainText } from "../core/findings/phrase";
import { lineAdvice } from "../core/findings/reference";
import { climbsOut } from "../core/paths";
import { levelOf, type Report } from "../core/report";
import { formatLocation } from "../core/text/origin";
import { visible, visibleLine } from "../core/text/visible";
import { listed } from "../core/text/wording";
import { groupByLoss } from "../report/references";
import type { Toolkit } from "./runner";

/** GitHub shows this many of each level for one step. */
const SLOTS = 10;
const LONGEST_TEXT = 4000;

/** The runner looks for its old command syntax anywhere in a line. */
function inert(text: string): string {
  return text.replaceAll("##[", "## [");
}

function titleOf({ cause, rule, resolution }: Finding): string {
  if (!cause?.first.drift) return `agloom-drift: ${cause?.first.status ?? rule}`;
  return `Generated files ${resolution && resolution !== "proposed" ? "had" : "have"} drifted`;
}

/** All the lines that name something in one lost folder take a single slot. */
function referencesOncePerFolder(report: Report): Finding[] {
  return groupByLoss(report).flatMap(({ findings, first, headline }) => {
    if (first.gone.noun !== "folder" || findings.length === 1) return findings;
    const places = listed([...new Set(findings.map(({ reference }) => formatLocation(reference)))], 20);
    const words = { message: `${plainText(headline)}: ${places}`, remedy: plainText(lineAdvice(first)) };
    return findings.slice(0, 1).map((finding) => ({ ...finding, ...words }));
  });
}

/** Half of the slots are kept for what must be seen even when drift could fill them all. */
function inOrderOfNeed(report: Report): Finding[] {
  const others = report.findings.filter(({ cause, reference }) => !cause && !reference);
  const isUrgent = ({ standing, about }: Finding): boolean => standing === "prominent" && !about;
  const urgent = [...report.errors.map((each) => findingOf(each)), ...others.filter(isUrgent)];
  const rank = ({ standing }: Finding): number => Number(standing !== "prominent");
  return [
    ...urgent.slice(0, SLOTS / 2),
    ...report.findings.filter(({ cause }) => cause),
    ...referencesOncePerFolder(report),
    ...urgent.slice(SLOTS / 2),
    ...others.filter((each) => !isUrgent(each)).sort((a, b) => rank(a) - rank(b)),
  ];
}

/** Annotates the source lines. */
export function annotate(toolkit: Toolkit, report: Report): void {
  const all = inOrderOfNeed(report);
  for (const [level, emit] of Object.entries({
    error: toolkit.error,
    warning: toolkit.warning,
    note: toolkit.notice,
  })) {
    for (const finding of all.filter((each) => levelOf(each, report) === level).slice(0, SLOTS)) {
      const { path, line, endLine = line, column, endColumn, project } = finding;
      const isHere = path !== undefined && !climbsOut(path) && project?.checkout === undefined;
      // GitHub counts the last column in.
      const columns =
        column && endColumn && endColumn > column ? { startColumn: column, endColumn: endColumn - 1 } : {};
      const place = isHere ? { file: inert(visibleLine(path)), startLine: line, endLine, ...columns } : {};
      emit(inert(visible(fullMessage(finding))).slice(0, LONGEST_TEXT), { title: titleOf(finding), ...place });
    }
  }
}

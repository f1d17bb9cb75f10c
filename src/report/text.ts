import { type Diagnostic, type Frame, isError, placedMessage, type Severity } from "../core/diagnostic";
import { type DriftCause, fileLabel, type FileReport } from "../core/findings/drift";
import { isGap } from "../core/findings/not-checked";
import { plainText } from "../core/findings/phrase";
import { lineAdvice } from "../core/findings/reference";
import { diagnosticsIn, isStopped, passes, type Report } from "../core/report";
import { formatLocation } from "../core/text/origin";
import { visible, visibleLine } from "../core/text/visible";
import { listed, plural } from "../core/text/wording";
import { legendOf, notesOf, sameDiffs } from "./diffs";
import { groupByLoss, type LossGroup } from "./references";
import { summaryOf } from "./summary";
import { readableDiff } from "./unified";

const CODES = { bold: 1, dim: 2, red: 31, green: 32, yellow: 33, cyan: 36 };
export type Paint = (style: keyof typeof CODES, text: string) => string;

export const noColour: Paint = (_style, text) => text;
export const ansiColour: Paint = (style, text) => `\x1b[${CODES[style]}m${text}\x1b[0m`;

const SEVERITY_STYLES = { error: "red", warning: "yellow", note: "cyan" } as const satisfies Record<Severity, string>;
const DIFF_STYLES: Readonly<Record<string, keyof typeof CODES>> = { "+": "green", "-": "red", "@": "cyan" };
const MOST = { entriesWithDiffs: 25, diffsPerEntry: 8, changedLines: 200, wholeFileLines: 20, frames: 5, places: 50 };

function indented(text: string): string {
  return text.replace(/^(?=.)/gm, "  ");
}

function frameLines(frame: Frame, paint: (carets: string) => string = (carets) => carets): string[] {
  const gutter = String(frame.line);
  const shown = (text: string): string => visible(text.replaceAll("\t", " "));
  const lead = frame.text.slice(0, frame.column);
  const marked = frame.text.slice(frame.column, frame.column + frame.length);
  const carets = paint("^".repeat(Math.max(1, shown(marked).length)));
  return [
    `  ${gutter} | ${shown(frame.text)}`,
    `  ${" ".repeat(gutter.length)} | ${" ".repeat(shown(lead).length)}${carets}`,
  ];
}

export function formatDiagnostic(found: Diagnostic, paint: Paint = noColour): string {
  const { severity, remedy, path, line, frame, rule, namesRule } = found;
  const place = path === undefined ? "" : `${paint("bold", visibleLine(formatLocation({ path, line })))}: `;
  const lines = [
    `${place}${paint(SEVERITY_STYLES[severity], severity)}: ${visibleLine(placedMessage(found))}${namesRule ? ` [${rule}]` : ""}`,
  ];
  if (frame) lines.push(...frameLines(frame, (carets) => paint(SEVERITY_STYLES[severity], carets)));
  if (remedy) lines.push(indented(visible(remedy)));
  return `${lines.join("\n")}\n`;
}

export function formatDiagnostics(diagnostics: readonly Diagnostic[], paint: Paint = noColour): string {
  const ordered = Object.keys(SEVERITY_STYLES)
    .reverse()
    .flatMap((severity) => diagnostics.filter((found) => found.severity === severity));
  return ordered.map((found) => `${formatDiagnostic(found, paint)}\n`).join("");
}

function diffBlock({ status, diff }: FileReport, paint: Paint): string {
  const { lines, omitted } = readableDiff(
    diff(),
    status === "missing" || status === "orphan" ? MOST.wholeFileLines : MOST.changedLines,
  );
  const painted = lines.map((line) => {
    const style = DIFF_STYLES[line.charAt(0)];
    return style ? paint(style, line) : line;
  });
  return [...painted, ...(omitted > 0 ? [paint("dim", `… ${plural(omitted, "more line")}`)] : [])].join("\n");
}

function groupText(group: DriftCause, withDiffs: boolean, paint: Paint): string {
  const { files, headline, advice, namesFile, first } = group;
  const copies = withDiffs ? sameDiffs(group).slice(0, MOST.diffsPerEntry) : [];
  const otherSources =
    first.drift && !first.sourceMove
      ? [...new Set(files.flatMap(({ sources }) => sources.map(formatLocation)))].slice(1)
      : [];
  const details = [
    ...(namesFile ? [] : [listed(files.map(fileLabel), 100)]),
    ...(advice.length > 0 ? [plainText(advice)] : []),
    ...(otherSources.length > 0 ? [`See also ${visibleLine(listed(otherSources, 5))}.`] : []),
    ...(copies.length > 0 ? [legendOf(group) ?? []].flat() : []),
    ...notesOf(group).map(([note, paths]) =>
      visible(files.length > 1 ? `${visibleLine(listed(paths, 3))}: ${note}` : note),
    ),
  ];
  const diffs = copies.flatMap(([copy, ...others]) => {
    const title = copy && copies.length > 1 ? `${paint("dim", listed([copy, ...others].map(fileLabel), 5))}\n` : "";
    return copy ? [title + diffBlock(copy, paint)] : [];
  });
  return `${paint("bold", plainText(headline))}\n${indented([details.join("\n"), ...diffs].filter(Boolean).join("\n\n"))}\n\n`;
}

function lossText({ findings, first, headline }: LossGroup, paint: Paint): string {
  const style = findings.some(isError) ? "red" : "yellow";
  const lines = findings
    .slice(0, MOST.frames)
    .flatMap(({ reference, frame }) => [
      plainText([reference, ": ", ...lineAdvice(reference)]),
      ...(frame && !reference.resolution ? frameLines(frame, (carets) => paint(style, carets)) : []),
    ]);
  const rest = findings.slice(MOST.frames).map(({ reference }) => formatLocation(reference));
  const since = first.removedIn === undefined ? "" : ` (since commit ${first.removedIn.slice(0, 12)})`;
  const more = rest.length > 0 ? [`Also ${visibleLine(listed(rest, MOST.places))}.`] : [];
  return `${paint("bold", plainText(headline))}${since}\n${indented([...lines, ...more].join("\n"))}\n\n`;
}

/** The errors, and what the run itself has to say. These are messages, and `formatText` has the result. */
export function messagesOf(report: Report): Diagnostic[] {
  return diagnosticsIn(report).filter(({ check }) => check !== "lint");
}

/** Lint, the stale references and the drift, cause by cause, ending with the command to run. Minor findings may be only counted. */
export function formatText(report: Report, paint: Paint = noColour, minor: "counted" | "shown" = "counted"): string {
  if (isStopped(report)) return "";
  const { findings } = report;
  const lint = findings.filter(
    ({ check, standing }) => check === "lint" && (standing !== "minor" || minor === "shown"),
  );
  const losses = groupByLoss(report).map((group) => lossText(group, paint));
  const entries = findings
    .flatMap(({ cause }) => cause ?? [])
    .map((cause, index) => groupText(cause, index < MOST.entriesWithDiffs, paint));
  const isWarned = findings.some(
    (each) => !each.resolution && (isError(each) || isGap(each) || each.reference || each.standing === "prominent"),
  );
  const style = !passes(report) ? "red" : isWarned ? "yellow" : "green";
  return `${formatDiagnostics(lint, paint)}${losses.join("")}${entries.join("")}${paint(style, plainText(summaryOf(report)))}\n`;
}

import type { Diagnostic, Frame, Severity } from "../core/diagnostic";
import { type FileReport, isStopped, type Report } from "../core/report";
import { formatLocation } from "../core/text/origin";
import { listed, plural } from "../core/text/wording";
import { type CauseGroup, groupByCause, legendOf, notesOf, sameDiffs } from "./causes";
import { plainText } from "./phrase";
import { groupByLoss, lineAdvice, type LossGroup } from "./references";
import { summaryOf } from "./summary";
import { readableDiff } from "./unified";
import { visible, visibleLine } from "./visible";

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

export function formatDiagnostic(
  { severity, message, remedy, path, line, frame, rule, namesRule }: Diagnostic,
  paint: Paint = noColour,
): string {
  const place = path === undefined ? "" : `${paint("bold", visibleLine(formatLocation({ path, line })))}: `;
  const lines = [
    `${place}${paint(SEVERITY_STYLES[severity], severity)}: ${visibleLine(message)}${namesRule ? ` [${rule}]` : ""}`,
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

export function fileLabel({ path, status }: FileReport): string {
  return visibleLine(status === "missing" || status === "orphan" ? `${path} (${status})` : path);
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

function groupText(group: CauseGroup, withDiffs: boolean, paint: Paint): string {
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

function lossText({ references, first, headline }: LossGroup, paint: Paint): string {
  const style = first.isError ? "red" : "yellow";
  const lines = references
    .slice(0, MOST.frames)
    .flatMap((reference) => [
      plainText([reference, ": ", ...lineAdvice(reference)]),
      ...(reference.frame && !reference.resolution
        ? frameLines(reference.frame, (carets) => paint(style, carets))
        : []),
    ]);
  const rest = references.slice(MOST.frames).map(formatLocation);
  const since = first.removedIn === undefined ? "" : ` (since commit ${first.removedIn.slice(0, 12)})`;
  const more = rest.length > 0 ? [`Also ${visibleLine(listed(rest, MOST.places))}.`] : [];
  return `${paint("bold", plainText(headline))}${since}\n${indented([...lines, ...more].join("\n"))}\n\n`;
}

/** The stale references and the drift, cause by cause, ending with the command to run. Diagnostics are printed apart. */
export function formatText(report: Report, paint: Paint = noColour): string {
  if (isStopped(report)) return "";
  const losses = groupByLoss(report).map((group) => lossText(group, paint));
  const stale = report.references.filter(({ resolution }) => !resolution);
  const entries = groupByCause(report).map((group, index) => groupText(group, index < MOST.entriesWithDiffs, paint));
  const style =
    report.files.some(({ drift, resolution }) => drift && !resolution) || stale.some(({ isError }) => isError)
      ? "red"
      : stale.length > 0
        ? "yellow"
        : "green";
  return `${losses.join("")}${entries.join("")}${paint(style, plainText(summaryOf(report)))}\n`;
}

import { type Diagnostic, fullMessage, isError } from "../core/diagnostic";
import type { DriftCause, FileReport } from "../core/findings/drift";
import type { Finding } from "../core/findings/finding";
import { isGap } from "../core/findings/not-checked";
import type { Phrase } from "../core/findings/phrase";
import { lineAdvice } from "../core/findings/reference";
import { diagnosticsIn, type Report } from "../core/report";
import { listed, plural } from "../core/text/wording";
import { legendOf, notesOf, sameDiffs } from "./diffs";
import { headingOf } from "./heading";
import { Budget, code, fenced, folded, type LinkTo, noteMarkdown, phraseMarkdown, prose } from "./markup";
import { groupByLoss, type LossGroup } from "./references";
import { formatDiagnostic } from "./text";
import { readableDiff } from "./unified";

export interface MarkdownOptions {
  readonly maxBytes?: number;
  readonly linkTo?: LinkTo | undefined;
  /** Stands in for the verdict and its command, as Markdown. */
  readonly heading?: string | undefined;
  /** Markdown paragraphs below the verdict. */
  readonly remarks?: readonly string[] | undefined;
  /** Where the reader finds what did not fit, as Markdown. */
  readonly fullPatch?: string | undefined;
  /** Findings that the remarks already tell, or that this reader has no use for. */
  readonly leavesOut?: ((finding: Finding) => boolean) | undefined;
  /** How to get our command, for a reader who has never heard of it. */
  readonly install?: Phrase | undefined;
}

const MOST = { diffLines: 300, unfoldedLines: 24, diffsPerEntry: 8, names: 20, notes: 5, alerts: 10 };
const CLOSING_ROOM = 1000;

function fileNames(files: readonly FileReport[], most = MOST.names): string {
  return listed(
    files.map(({ path, status }) => code(path) + (status === "missing" || status === "orphan" ? ` (${status})` : "")),
    most,
  );
}

/** What the run itself must tell stands right below the verdict, and not folded away with the other warnings. */
function alertOn(found: Finding): string {
  const text = fullMessage(found);
  const isAboutFile = found.path !== undefined && !found.message.includes(found.path);
  return `⚠️ ${prose(isAboutFile ? `\`${found.path}\` ${text}` : text.charAt(0).toUpperCase() + text.slice(1))}`;
}

class Page {
  readonly budget: Budget;
  isCut = false;

  constructor(private readonly options: MarkdownOptions) {
    this.budget = new Budget((options.maxBytes ?? Infinity) - CLOSING_ROOM);
  }

  /** `reserve` is room kept for the entries that follow, so that one long diff cannot crowd them out. */
  addGroup(group: DriftCause, reserve: number): boolean {
    const { headline, advice, files, namesFile } = group;
    const { linkTo } = this.options;
    const blocks = [
      `#### ${phraseMarkdown(headline, linkTo)}`,
      namesFile ? "" : fileNames(files),
      phraseMarkdown(advice, linkTo),
      prose(legendOf(group) ?? ""),
      ...notesOf(group)
        .slice(0, MOST.notes)
        .map(([note, paths]) => `${listed(paths.map(code), 3)}: ${noteMarkdown(note)}`),
    ];
    if (!this.budget.add(blocks.filter(Boolean).join("\n\n"))) return false;
    this.isCut ||= files.length > MOST.names;
    const copies = this.budget.room > reserve ? sameDiffs(group) : undefined;
    this.isCut ||= !copies || copies.length > MOST.diffsPerEntry;
    copies
      ?.slice(0, MOST.diffsPerEntry)
      .forEach((same, index) => this.addDiff(same, copies.length > 1, index > 0, reserve));
    return true;
  }

  addLoss({ findings, first, headline }: LossGroup, reserve: number): boolean {
    const references = findings.map(({ reference }) => reference);
    const { linkTo } = this.options;
    const lines = references
      .slice(0, MOST.names)
      .map((reference) => `- ${phraseMarkdown([reference, ": ", ...lineAdvice(reference)], linkTo)}`);
    const rest = references.length > lines.length ? [`- … and ${references.length - lines.length} more`] : [];
    const since = first.removedIn === undefined ? [] : [`Since commit ${first.removedIn.slice(0, 12)}.`];
    return this.budget.add(
      [`#### ${phraseMarkdown(headline)}`, [...lines, ...rest].join("\n"), ...since].join("\n\n"),
      reserve,
    );
  }

  addDiagnostics(diagnostics: readonly Diagnostic[], title: string | undefined, room: number): void {
    if (diagnostics.length === 0) return;
    const inner = new Budget(Math.min(room, this.budget.room) - 300);
    const shown = diagnostics.filter((found) => {
      const { path, line } = found;
      const place =
        path === undefined || !this.options.linkTo?.({ path })
          ? ""
          : `${phraseMarkdown([{ path, line }], this.options.linkTo)}\n`;
      return inner.add(place + fenced(formatDiagnostic(found)));
    });
    const rest = diagnostics.length - shown.length;
    const body = [...inner.blocks, ...(rest > 0 ? [`… and ${rest} more, in the log.`] : [])].join("\n\n");
    this.budget.add(title === undefined ? body : folded(title, body));
  }

  private addDiff(same: readonly FileReport[], isNamed: boolean, isLater: boolean, reserve: number): void {
    const [file] = same;
    for (const most of file ? [MOST.diffLines, MOST.unfoldedLines] : []) {
      const { lines, omitted } = readableDiff(file?.diff() ?? { a: [], b: [], edits: [] }, most);
      if (lines.length === 0) return;
      const diff = fenced(lines.join("\n"), "diff") + (omitted > 0 ? `\n\n… ${plural(omitted, "more line")}` : "");
      const named = isNamed ? `${fileNames(same, 5)}\n\n${diff}` : diff;
      const title = `${isLater ? `The diff of ${plural(same.length, "more file")}` : "Diff"} (${plural(lines.length + omitted, "line")})`;
      const isAdded = this.budget.add(
        isLater || lines.length > MOST.unfoldedLines ? folded(title, named) : named,
        reserve,
      );
      this.isCut ||= omitted > 0 || !isAdded;
      if (isAdded) return;
    }
  }
}

/** The verdict and its command first, then one entry for each cause. It never exceeds `maxBytes`. */
export function formatMarkdown(report: Report, options: MarkdownOptions = {}): string {
  const page = new Page(options);
  const entries = report.findings.flatMap(({ cause }) => cause ?? []);
  const size = options.maxBytes ?? Infinity;
  const said = diagnosticsIn(report).filter((found) => !options.leavesOut?.(found));
  const alerts = said.filter(({ standing, about }) => standing === "prominent" && !about).slice(0, MOST.alerts);
  const isOpen = (found: Finding): boolean =>
    isError(found) ||
    (isGap(found) && !alerts.includes(found)) ||
    (found.standing === "prominent" && found.about !== undefined);
  const others = said.filter((found) => !isOpen(found) && !alerts.includes(found));
  page.budget.add(options.heading ?? headingOf(report, options.install));
  for (const remark of [...(options.remarks ?? []), ...alerts.map(alertOn)])
    page.budget.add(remark, size === Infinity ? 0 : size / 2);
  page.addDiagnostics(
    said.filter(isOpen),
    undefined,
    report.findings.some(({ cause, reference }) => cause ?? reference) ? size / 3 : size,
  );
  const forOthers = others.length > 0 && size !== Infinity ? size / 10 : 0;
  const losses = groupByLoss(report);
  const forLosses = losses.length > 0 && size !== Infinity ? size / 5 : 0;
  let shown = 0;
  for (const group of entries) {
    const reserve = Math.min((entries.length - shown - 1) * 500, size / 3) + forOthers + forLosses;
    if (page.budget.room < forOthers + forLosses || !page.addGroup(group, reserve)) break;
    shown++;
  }
  const unshown = entries.length - shown + losses.filter((group) => !page.addLoss(group, forOthers)).length;
  page.addDiagnostics(
    others,
    `${others.length} ${others.length === 1 ? "warning or note" : "warnings and notes"}`,
    size / 4,
  );
  const rest = unshown > 0 ? `${plural(unshown, "more cause")} did not fit. ` : "";
  const fullPatch = options.fullPatch ?? prose("`agloom-drift check --format patch` prints the full patch.");
  const closing = rest !== "" || page.isCut ? [`${rest}This report is shortened. ${fullPatch}`] : [];
  return `${[...page.budget.blocks, ...closing].join("\n\n")}\n`;
}

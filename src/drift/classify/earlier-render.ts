import { attempt, ignoreErrors } from "../../core/diagnostic";
import { formatOf } from "../../core/formats/parse";
import { groupBy, lazy, remember } from "../../core/lazy";
import { diffSequences, type Edit, splitLines } from "../../core/text/diff";
import { linesOf, type Origin } from "../../core/text/origin";
import { differences } from "../attribute/source-lines";
import { readCommitted } from "../compare/compare-file";
import type { ProjectComparison } from "../compare/compare-project";
import { isText, isTraceable } from "../compare/equivalence";
import { ignoreMatcher } from "../compare/exclusions";
import { logicalLines, withoutLineEnd } from "../compare/lines";
import type { Project } from "../project";
import { RedactedDiff } from "../redact/redacted-diff";

const WORDS = /[\p{L}\p{N}]+/gu;

function wordsOf(path: string, lines: readonly string[]): string[] {
  const text = lines.map(withoutLineEnd).join(" ");
  return (formatOf(path) ? text.replace(/\\[rt]/g, " ") : text).match(WORDS) ?? [];
}

/**
 * Tells a render that was never committed from a hand edit. People edit one copy; a generator leaves all outputs of a
 * source differing in the same way, and only where that source has uncommitted changes.
 */
export class EarlierRenders {
  private readonly verdicts = new Map<string, boolean>();
  private readonly changedLines = new Map<string, (line: number) => boolean>();
  private readonly bySource = lazy(() => {
    const { plan, links, unrendered, unchecked } = this.comparison;
    const isIgnored = ignoreMatcher(this.project.settings);
    const real = plan
      .paths()
      .filter((path) => !(plan.has(links.get(path) ?? "") || unrendered.has(path) || isIgnored(path)));
    const compared = real.filter((path) => !unchecked.has(path) || this.comparison.notable.has(path));
    return groupBy(compared, (path) => plan.inputPaths(path)[0]);
  });

  constructor(
    private readonly project: Project,
    private readonly comparison: ProjectComparison,
  ) {}

  includes(path: string): boolean {
    const [source = ""] = this.comparison.plan.inputPaths(path);
    return remember(this.verdicts, source, () => {
      const outputs = this.bySource().get(source) ?? [];
      const real = new Set(outputs.map((each) => this.comparison.links.get(each) ?? each));
      const ways = new Set(real.size < 2 ? [undefined] : outputs.map((each) => this.differenceOf(each)));
      return ways.size === 1 && !ways.has(undefined);
    });
  }

  /** The words in which the file differs. Nothing if it does not, or also where the sources are as committed. */
  private differenceOf(path: string): string | undefined {
    const compared = this.comparison.notable.get(path);
    const committed = readCommitted(this.project.current.outputs, path);
    if (compared?.status !== "changed" || !isText(committed) || !isTraceable(compared.expected)) return undefined;
    const rendered = compared.expected.traced();
    const typed = new RedactedDiff(this.comparison, { path, committed, renders: [] }, compared.expected).committed();
    const { lines, others, offsets, edits } = differences(path, rendered, typed);
    const inHead = lazy(() => new Set(logicalLines(path, this.textInHead(path) ?? "").map(withoutLineEnd)));
    const isFromChange = (index: number): boolean =>
      withoutLineEnd(lines[index] ?? "").trim() === "" ||
      rendered
        .slice(offsets[index] ?? 0, offsets[index + 1])
        .pieces.some(({ origin, via = [] }) => [origin ?? [], via].flat().some((each) => this.isUncommitted(each)));
    const isExplained = ({ aStart, aEnd, bStart, bEnd }: Edit): boolean =>
      aEnd > aStart
        ? Array.from({ length: aEnd - aStart }, (_, at) => aStart + at).every(isFromChange)
        : others.slice(bStart, bEnd).every((line) => inHead().has(withoutLineEnd(line)));
    if (edits.length === 0 || !edits.every(isExplained)) return undefined;
    const now = wordsOf(
      path,
      edits.flatMap(({ aStart, aEnd }) => lines.slice(aStart, aEnd)),
    );
    const then = wordsOf(
      path,
      edits.flatMap(({ bStart, bEnd }) => others.slice(bStart, bEnd)),
    );
    return JSON.stringify(
      diffSequences(now, then).map((edit) => [now.slice(edit.aStart, edit.aEnd), then.slice(edit.bStart, edit.bEnd)]),
    );
  }

  private isUncommitted(origin: Origin): boolean {
    const { source } = origin;
    const isChanged = remember(this.changedLines, source.path, () => {
      const bare = (text: string): string[] => splitLines(text).map((line) => line.trimEnd());
      const edits = source.pin ? [] : diffSequences(bare(this.textInHead(source.path) ?? ""), bare(source.text));
      return (line) => edits.some(({ bStart, bEnd }) => bStart < line && line <= bEnd);
    });
    const { line, endLine } = linesOf(origin);
    return Array.from({ length: endLine - line + 1 }, (_, at) => line + at).some(isChanged);
  }

  private textInHead(path: string): string | undefined {
    const { history } = this.project;
    return attempt(ignoreErrors, () =>
      history?.revisions([history.head]).get(history.head)?.sources.read(path)?.toString(),
    );
  }
}

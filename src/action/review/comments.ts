import { fullMessage } from "../../core/diagnostic";
import { type DriftCause, type FileReport, isEdited } from "../../core/findings/drift";
import type { Finding } from "../../core/findings/finding";
import { command, ownCommand, type Phrase, type ProjectCall } from "../../core/findings/phrase";
import type { InlineComment, LineRange } from "../../core/forge";
import { isWithin } from "../../core/paths";
import type { Report } from "../../core/report";
import type { Edit } from "../../core/text/diff";
import { fingerprint } from "../../core/text/hash";
import { listed } from "../../core/text/wording";
import { code, fenced, type LinkTo, phraseMarkdown, prose } from "../../report/markup";
import { groupByLoss } from "../../report/references";
import { type Anchors, withinHunk } from "./anchors";
import { onLoss } from "./losses";

const MOST_COMMENTS = 30;
const MOST_PER_CAUSE = 5;

export interface Placing {
  readonly anchors: Anchors;
  /** A source as it was checked. */
  readonly source: (path: string) => Buffer | undefined;
  /** An output as it was checked. */
  readonly output: (path: string) => Buffer | undefined;
  readonly linkTo: LinkTo | undefined;
  readonly bodyBytes: number;
  readonly hasSuggestions: boolean;
}

function commentAt(
  path: string,
  range: LineRange,
  checked: Buffer | undefined,
  { anchors }: Placing,
): (Omit<InlineComment, "body" | "key"> & { lines: LineRange; text: string }) | undefined {
  const file = anchors.files.get(path);
  if (!file) return undefined;
  if (file.isRemoved)
    return file.hunks.length > 0 ? { path, side: "LEFT", lines: { start: 1, end: 1 }, text: "" } : undefined;
  const inHead = anchors.inHead(path, checked, range);
  const lines = inHead && withinHunk(file, inHead.range);
  return lines && { path, side: "RIGHT", lines, text: inHead.lines.slice(lines.start - 1, lines.end).join("") };
}

/** A file that was only moved has no lines in the diff. */
function onMovedFile(
  path: string,
  { anchors }: Placing,
): (Omit<InlineComment, "body" | "key"> & { text: string }) | undefined {
  return anchors.files.get(path)?.movedFrom === undefined
    ? undefined
    : { path, side: "RIGHT", lines: undefined, text: "" };
}

function onSources({ files, first, advice }: DriftCause, call: ProjectCall, placing: Placing): InlineComment[] {
  const sources = [
    ...new Map(
      files.flatMap((file) => file.sources).map((source) => [`${source.path}:${source.line}`, source]),
    ).values(),
  ];
  const current = sources.filter(
    ({ path }) => first.sourceMove?.from === undefined || !isWithin(first.sourceMove.from, path),
  );
  return current.slice(0, first.sourceMove ? 1 : MOST_PER_CAUSE).flatMap(({ path, line = 1, endLine = line }) => {
    const range = { start: line, end: first.sourceMove ? line : endLine };
    const place = commentAt(path, range, placing.source(path), placing) ?? onMovedFile(path, placing);
    if (!place) return [];
    const stale = files
      .filter(
        (file) =>
          first.sourceMove !== undefined ||
          file.sources.some((source) => source.path === path && (source.line ?? 1) === line),
      )
      .map((file) => file.path);
    const lead =
      first.cause === "unknown"
        ? "These lines do not match"
        : place.side === "LEFT"
          ? "This file is gone, but that has not reached"
          : "This change has not reached";
    const regenerate = ownCommand(first.regenerate, call);
    const own = regenerate === undefined ? [] : [" or ", { command: regenerate }, ","];
    const todo = first.isOnlyInMerge
      ? advice
      : isEdited(first) || first.holdsOwnText
        ? []
        : ["Run ", command("fix", call), ...own, " and commit the result."];
    const body = `${lead} ${listed(stale.map(code), 10)}.\n\n${phraseMarkdown(todo)}`.trim();
    return [{ ...place, body, key: fingerprint(path, place.text, body) }];
  });
}

/** The lines to replace and their new text. A suggestion cannot insert, so it repeats a neighbour. */
function restoration(
  { diff }: FileReport,
  { aStart, aEnd, bStart, bEnd }: Edit,
): { range: LineRange; before: string[]; after: string[] } {
  const { a, b } = diff();
  const [start, end] = aEnd > aStart ? [aStart, aEnd] : aStart > 0 ? [aStart - 1, aEnd] : [aStart, aEnd + 1];
  return {
    range: { start: start + 1, end },
    before: a.slice(start, end),
    after: [...a.slice(start, aStart), ...b.slice(bStart, bEnd), ...a.slice(aEnd, end)],
  };
}

function onHandEdits({ first: file }: DriftCause, call: ProjectCall, placing: Placing): InlineComment[] {
  const { path, cause, status, patch, sources } = file;
  const { edits } = file.diff();
  const committed = placing.output(path);
  return edits.slice(0, MOST_PER_CAUSE).flatMap((edit, index) => {
    const { range, before, after } = restoration(file, edit);
    const place = commentAt(path, range, committed, placing);
    if (!place) return [];
    const source = sources.length === edits.length ? sources[index] : sources[0];
    const advice: Phrase = !source
      ? ["This file is generated, so this change will be lost. Make it in the sources."]
      : status === "missing"
        ? [
            "This file is generated from ",
            { path: source.path },
            ", so it will come back. To be rid of it, delete that instead.",
          ]
        : [
            `This file is generated, so this edit will be lost. It belongs in ${file.isRemote ? "the repository pinned at " : ""}`,
            source,
            ...(file.isAdoptable ? ["; ", command("adopt", call), " moves it there."] : ["."]),
          ];
    // What GitHub does with CRLF, a missing final newline and bytes that are not UTF-8 is not known.
    const isPlain =
      before.length > 0 && [...before, ...after].every((line) => line.endsWith("\n") && !/[\r\p{Cs}]/u.test(line));
    const isExact =
      place.side === "RIGHT" &&
      place.lines.start === range.start &&
      place.lines.end === range.end &&
      placing.anchors.isInHead(path, committed);
    const text = after.join("");
    const canSuggest =
      placing.hasSuggestions &&
      cause === "hand-edit" &&
      patch &&
      isPlain &&
      isExact &&
      Buffer.byteLength(text) < placing.bodyBytes / 3;
    const suggestion = canSuggest
      ? `\n\nTo drop the edit instead, restore the generated text:\n\n${fenced(text, "suggestion")}`
      : "";
    return [
      {
        ...place,
        body: phraseMarkdown(advice, placing.linkTo) + suggestion,
        key: fingerprint(path, place.text, status, source?.path, suggestion),
      },
    ];
  });
}

/** For a finding that is all said by its message, such as a new lint error. */
function onOwnLine(finding: Finding, placing: Placing): InlineComment[] {
  const { path, line, standing, about, key } = finding;
  if (standing !== "prominent" || !about || path === undefined || line === undefined) return [];
  const place = commentAt(path, { start: line, end: line }, placing.source(path), placing);
  const text = fullMessage(finding);
  return place
    ? [{ ...place, body: prose(text.charAt(0).toUpperCase() + text.slice(1)), key: fingerprint(key, place.text) }]
    : [];
}

/** Comments for the findings that this pull request caused, where the forge will accept them. */
export function inlineComments(report: Report, placing: Placing): InlineComment[] {
  const entries = report.findings.flatMap(({ cause, project = {} }) =>
    cause?.first.drift && !cause.first.inherited && cause.first.status !== "unmanaged"
      ? [{ group: cause, project }]
      : [],
  );
  const comments = new Map<string, InlineComment>();
  const seen = new Map<string, number>();
  for (const { group, project } of entries) {
    if (comments.size >= MOST_COMMENTS) break;
    const { first } = group;
    const found = [
      ...(first.cause === "hand-edit" ? [] : onSources(group, project, placing)),
      ...(isEdited(first) ? onHandEdits(group, project, placing) : []),
    ];
    for (const comment of found.filter(({ path, lines }) => !comments.has(`${path}:${lines?.end}`))) {
      // Equal lines at two places of a file get equal fingerprints.
      const count = seen.get(comment.key) ?? 0;
      seen.set(comment.key, count + 1);
      comments.set(`${comment.path}:${comment.lines?.end}`, {
        ...comment,
        key: count === 0 ? comment.key : `${comment.key}_${count}`,
      });
    }
  }
  const onLosses = groupByLoss(report).flatMap((group) => onLoss(group, placing.anchors.files, placing.linkTo));
  return [...comments.values(), ...onLosses, ...report.findings.flatMap((each) => onOwnLine(each, placing))].slice(
    0,
    MOST_COMMENTS,
  );
}

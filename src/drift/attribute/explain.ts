import { textOf } from "../../core/content";
import { fail, ignoreErrors } from "../../core/diagnostic";
import { diffSequences, splitLines } from "../../core/text/diff";
import { formatLocation, lineAt, type Location, locationOf, type Origin } from "../../core/text/origin";
import { plural } from "../../core/text/wording";
import { compareFile, readCommitted } from "../compare/compare-file";
import type { ProjectComparison } from "../compare/compare-project";
import { isText } from "../compare/equivalence";
import { offsetsOf, withoutLineEnd } from "../compare/lines";
import type { Project } from "../project";
import { RedactedDiff } from "../redact/redacted-diff";
import { substanceOf } from "./source-lines";

export interface Explanation {
  readonly source: Location | undefined;
  readonly details: readonly string[];
}

function describe(origin: Origin): string {
  const remote = origin.source.pin ? ` (${origin.source.path}:${lineAt(origin.source, origin.start)})` : "";
  return formatLocation(locationOf(origin)) + remote;
}

/** Where one line of a committed output came from. */
export function explain(project: Project, comparison: ProjectComparison, path: string, line: number): Explanation {
  const { outputs } = project.current;
  const compared = compareFile(comparison.plan, path, outputs, ignoreErrors);
  if (!("expected" in compared) || !isText(compared.expected)) {
    return fail(
      "usage",
      { path },
      "is not a text file that this project generates",
      "Name an output, such as CLAUDE.md:3.",
    );
  }
  const committed = readCommitted(outputs, path);
  const rendered = compared.expected.traced();
  const lines = splitLines(textOf(compared.expected));
  const shown = committed
    ? splitLines(new RedactedDiff(comparison, { path, committed, renders: [] }, compared.expected).committed())
    : lines;
  if (line > shown.length)
    fail("usage", { path }, `has only ${plural(shown.length, "line")}`, "Name a line of the file.");

  const edit = diffSequences(lines.map(withoutLineEnd), shown.map(withoutLineEnd)).findLast(
    ({ bStart }) => bStart < line,
  );
  const isEdited = edit !== undefined && line <= edit.bEnd;
  const shifted = edit
    ? isEdited
      ? Math.min(edit.aStart + line - 1 - edit.bStart, edit.aEnd)
      : edit.aEnd + line - 1 - edit.bEnd
    : line - 1;
  const index = Math.max(0, Math.min(shifted, lines.length - 1));
  const offsets = offsetsOf(lines);
  const text = rendered.slice(offsets[index] ?? 0, offsets[index + 1]);
  const [first] = substanceOf(text);
  if (!first?.origin)
    return {
      source: undefined,
      details: [
        comparison.plan.isAligned(path)
          ? "No source line fits this one, or several fit equally well."
          : "No source makes this line: it is part of the file that people wrote.",
      ],
    };

  const influences = text.pieces
    .flatMap(({ via = [] }) => via)
    .map((each) => `${each.kind === "variable" ? "variable" : "within"} ${each.note}: ${describe(each)}`);
  const definedElsewhere = text.pieces.flatMap(({ form, origin, via }) =>
    form === "reference" && origin && !via?.some(({ kind }) => kind === "variable")
      ? [`variable ${origin.source.text.slice(origin.start, origin.end)}`]
      : [],
  );
  const { line: start, endLine } = locationOf(text.origin ?? first.origin);
  const details = [
    ...(isEdited ? ["This line differs from the render; above is where it belongs."] : []),
    ...(first.origin.source.pin
      ? [`from ${first.origin.source.path}:${lineAt(first.origin.source, first.origin.start)}`]
      : []),
    ...(endLine !== start ? [`made from lines ${start} to ${endLine}`] : []),
    ...comparison.plan.writesTo(path).map(({ steps }) => `step: ${steps}`),
    ...definedElsewhere,
    ...influences,
  ];
  return { source: locationOf(first.origin), details: [...new Set(details)] };
}

import { type Content, textOf } from "../../core/content";
import { COMPLETE_THE_COPY } from "../../core/generator";
import { diffSequences, splitLines } from "../../core/text/diff";
import { listed } from "../../core/text/wording";
import type { ProjectComparison } from "../compare/compare-project";
import type { FileHistory } from "../history/file-history";

/** A line may be reworded only if the same incomplete copy gave the whole file from earlier sources. */
function removesText({ committed, baseline }: FileHistory, expected: Content | undefined): boolean {
  if (!committed) return false;
  const linesOf = (content: Content | undefined): string[] =>
    splitLines(textOf(content))
      .map((line) => line.trim().replace(/,$/, ""))
      .filter(Boolean);
  const edits = diffSequences(linesOf(committed), linesOf(expected));
  return edits.some(
    ({ aStart, aEnd, bStart, bEnd }) => aEnd - aStart > (baseline?.explainsCurrent ? bEnd - bStart : 0),
  );
}

/** Why a repair must leave a file, if a program ran without something that the text to be removed may have come from. */
export function whatCopyLacked(
  { plan }: ProjectComparison,
  history: FileHistory,
  expected: Content | undefined,
): string | undefined {
  const lacks = plan.program?.lacks ?? [];
  return lacks.length > 0 &&
    removesText(history, expected) &&
    (!plan.has(history.path) || plan.comesFromProgram(history.path))
    ? `Regenerating would remove text, and the generator ran without ${listed(lacks, 5)}, which that may come from. ${COMPLETE_THE_COPY}`
    : undefined;
}

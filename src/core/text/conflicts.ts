import { rememberingLast } from "../lazy";
import { splitLines } from "./diff";

export const CONFLICT_RULE = "conflict-markers";

const OPENING_OR_CLOSING = /^(?:<{7}|>{7})(?: |\r?$)/;
const MARKER = /^(?:(?:<{7}|>{7}|\|{7})(?: .*)?|={7})\r?\n?$/;
const FENCE = /^\s*(`{3,}|~{3,})/;

export function isConflictMarker(line: string): boolean {
  return MARKER.test(line);
}

/** A quick test that nearly every file fails. */
export const mayHoldConflict = rememberingLast(
  (content: Buffer | string): boolean => content.includes("<<<<<<<") || content.includes(">>>>>>> "),
);

/** The offset of the first line that opens or closes a conflict. In a code fence such a line may be an example. */
export function findConflict(text: string, where: "anywhere" | "outside-fences"): number | undefined {
  let [at, fence] = [0, ""];
  for (const line of mayHoldConflict(text) ? text.split("\n") : []) {
    if (OPENING_OR_CLOSING.test(line) && (fence === "" || where === "anywhere")) return at;
    const marks = FENCE.exec(line)?.[1] ?? "";
    fence = fence === "" ? marks : marks.startsWith(fence) ? "" : fence;
    at += line.length + 1;
  }
  return undefined;
}

/** The text with each conflict decided for our side, and for theirs. */
export function conflictSides(text: string): [ours: string, theirs: string] {
  const sides: [string, string] = ["", ""];
  let within = ">";
  for (const line of splitLines(text)) {
    if (isConflictMarker(line) && (within !== ">" || line.startsWith("<"))) within = line.charAt(0);
    else {
      if (within === ">" || within === "<") sides[0] += line;
      if (within === ">" || within === "=") sides[1] += line;
    }
  }
  return sides;
}

/** The commits that a cherry-pick or a revert names in its closing markers. */
export function labelledCommits(text: string): string[] {
  return Array.from(text.matchAll(/^>{7} (parent of )?([0-9a-f]{7,64})(?:\.{3})? /gm), ([, parent, id = ""]) =>
    parent ? `${id}^` : id,
  );
}

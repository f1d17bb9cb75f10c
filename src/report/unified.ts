import type { FileReport, LineDiff } from "../core/findings/drift";
import { commonEnds, type Edit } from "../core/text/diff";
import { visible } from "../core/text/visible";

const CONTEXT = 3;
const WIDEST = 400;
const LEAD = 80;

function range(start: number, end: number): string {
  return `${end > start ? start + 1 : start},${end - start}`;
}

/** The hunks of a unified diff, as lines with their line ends. */
export function hunkLines({ a, b, edits }: LineDiff): string[] {
  const hunks: Edit[][] = [];
  edits.forEach((edit, index) => {
    const isClose = index > 0 && edit.aStart - (edits[index - 1]?.aEnd ?? 0) <= 2 * CONTEXT;
    if (isClose) hunks.at(-1)?.push(edit);
    else hunks.push([edit]);
  });
  const lines: string[] = [];
  const add = (sign: string, from: readonly string[], start: number, end: number): void => {
    for (const line of from.slice(start, end)) {
      if (line.endsWith("\n")) lines.push(sign + line);
      else lines.push(`${sign}${line}\n`, "\\ No newline at end of file\n");
    }
  };
  for (const hunk of hunks) {
    const first = hunk[0];
    const last = hunk.at(-1);
    if (!first || !last) continue;
    const before = Math.min(CONTEXT, first.aStart);
    const after = Math.min(CONTEXT, a.length - last.aEnd);
    lines.push(
      `@@ -${range(first.aStart - before, last.aEnd + after)} +${range(first.bStart - before, last.bEnd + after)} @@\n`,
    );
    let at = first.aStart - before;
    for (const { aStart, aEnd, bStart, bEnd } of hunk) {
      add(" ", a, at, aStart);
      add("-", a, aStart, aEnd);
      add("+", b, bStart, bEnd);
      at = aEnd;
    }
    add(" ", a, at, at + after);
  }
  return lines;
}

/** A path as git writes it in a diff's header. */
export function headerPath(path: string): string {
  // eslint-disable-next-line no-control-regex -- git quotes exactly these
  const quoted = path.replace(/["\\\x00-\x1f\x7f]/g, (found) =>
    /["\\]/.test(found) ? `\\${found}` : `\\${found.charCodeAt(0).toString(8).padStart(3, "0")}`,
  );
  return quoted === path ? path : `"${quoted}"`;
}

/** The `---` and `+++` lines. A tab ends a name that holds a space. */
export function fileHeader(path: string, existed: boolean, exists: boolean): string {
  const side = (prefix: string, isThere: boolean): string =>
    isThere ? headerPath(prefix + path) + (path.includes(" ") ? "\t" : "") : "/dev/null";
  return `--- ${side("a/", existed)}\n+++ ${side("b/", exists)}\n`;
}

export function unifiedDiff({ path, status, diff }: FileReport): string {
  const hunks = hunkLines(diff()).join("");
  const { remark } = diff();
  if (hunks === "" && remark === undefined) return "";
  return (
    (remark === undefined ? "" : `${remark}\n`) + fileHeader(path, status !== "missing", status !== "orphan") + hunks
  );
}

/** A body that became one TOML string is a very long line, of which only the changed part is worth reading. */
function clipped(line: string, twin: string | undefined): string {
  if (line.length <= WIDEST) return line;
  const [same] = twin === undefined ? [0] : commonEnds(line.slice(1), twin.slice(1));
  const from = Math.max(1, same - LEAD);
  return `${line.charAt(0)}${from > 1 ? "…" : ""}${line.slice(from, from + WIDEST)}${from + WIDEST < line.length ? "…" : ""}`;
}

/** At most `most` lines of a diff for people to read, without line ends, and how many were left out. */
export function readableDiff(diff: LineDiff, most: number): { lines: string[]; omitted: number } {
  const all = hunkLines(diff);
  const isCrlf = [diff.a, diff.b].every((side) => side[0]?.endsWith("\r\n") ?? true);
  const shown = all.slice(0, most).map((line) => line.slice(0, isCrlf && line.endsWith("\r\n") ? -2 : -1));
  const twinOf = (index: number): string | undefined => {
    const [step, sign] = shown[index]?.startsWith("-") ? [1, "+"] : [-1, "-"];
    return [shown[index + step], shown[index + 2 * step]].find((line) => line?.startsWith(sign));
  };
  const lines = shown.map((line, index) => visible(clipped(line, twinOf(index))));
  return {
    lines: diff.remark === undefined ? lines : [diff.remark, ...lines],
    omitted: all.length - shown.length,
  };
}

import { type Diagnostic, warning } from "../../core/diagnostic";
import { notChecked } from "../../core/findings/not-checked";
import { commonEnds, diffSequences, splitLines } from "../../core/text/diff";
import { listed } from "../../core/text/wording";

/** For some lines of `from`: the line of `to` that stands in the place of each, if one does. */
function counterparts(
  from: readonly string[],
  to: readonly string[],
  wanted: ReadonlySet<number>,
): Map<number, number> {
  const found = new Map<number, number>();
  const edits = diffSequences(from, to);
  for (const at of wanted) {
    const edit = edits.findLast(({ aStart }) => aStart <= at);
    if (!edit || at >= edit.aEnd) found.set(at, edit ? at + edit.bEnd - edit.aEnd : at);
    else {
      // A stamp's digits differ, and its words do not.
      const shape = (line = ""): string => line.replace(/\d+/g, "0");
      const likeness = (index: number): number => commonEnds(shape(from[at]), shape(to[index])).reduce((a, b) => a + b);
      const taken = new Set(found.values());
      const [best] = Array.from({ length: edit.bEnd - edit.bStart }, (_, index) => edit.bStart + index)
        .filter((index) => !taken.has(index) && likeness(index) > Math.min(MOST_ALIKE, shape(from[at]).length / 4))
        .sort((a, b) => likeness(b) - likeness(a));
      if (best !== undefined) found.set(at, best);
    }
  }
  return found;
}

/** This many equal characters at a line's ends are enough, however long it is. */
const MOST_ALIKE = 8;
/** Past this many in one file, it is not a stamp that differs. Such a file stays drift. */
const MOST_STAMPS = 20;

/** The lines that differ between two runs of a program, as a time stamp does. */
export class Stamps {
  private readonly byPath = new Map<
    string,
    { readonly lines: readonly string[]; readonly stamps: ReadonlySet<number> }
  >();

  /** Takes one output as each run wrote it. A line that has only moved is no stamp. */
  add(path: string, first: string, second: string): void {
    const [lines, others] = [splitLines(first), splitLines(second)];
    const known = new Set(others);
    const stamps = diffSequences(lines, others)
      .filter(({ aStart, aEnd, bStart, bEnd }) => aEnd - aStart === bEnd - bStart)
      .flatMap(({ aStart, aEnd }) => Array.from({ length: aEnd - aStart }, (_, index) => aStart + index))
      .filter((at) => !known.has(lines[at] ?? ""));
    if (stamps.length > 0 && stamps.length <= MOST_STAMPS) this.byPath.set(path, { lines, stamps: new Set(stamps) });
  }

  /** Any run's text of an output, with the stamps that the committed file has. */
  settle(path: string, text: string, committed: () => string | undefined): string {
    const known = this.byPath.get(path);
    const held = known && committed();
    if (!known || held === undefined) return text;
    const [lines, others] = [splitLines(text), splitLines(held)];
    const own = new Set(counterparts(known.lines, lines, known.stamps).values());
    const theirs = counterparts(lines, others, own);
    const ending = (line: string): string => /\r?\n$/.exec(line)?.[0] ?? "";
    return lines
      .map((line, at) => {
        const other = others[theirs.get(at) ?? -1];
        return other === undefined ? line : other.slice(0, other.length - ending(other).length) + ending(line);
      })
      .join("");
  }

  warnings(): Diagnostic[] {
    const remedy = "Have the generator leave out its time stamp, or whatever else changes.";
    const isWhole = ([, { lines, stamps }]: [
      string,
      { lines: readonly string[]; stamps: ReadonlySet<number> },
    ]): boolean => stamps.size * 2 > lines.filter((line) => line.trim() !== "").length;
    const whole = [...this.byPath].filter(isWhole).map(([path]) => path);
    const places = [...this.byPath].flatMap(([path, { stamps }]) => Array.from(stamps, (at) => `${path}:${at + 1}`));
    return [
      ...(places.length > 0
        ? [
            warning(
              "generate-unstable",
              undefined,
              `the command writes other text on every run at ${listed(places)}, so those lines are not compared`,
              remedy,
            ),
          ]
        : []),
      ...(whole.length > 0
        ? [
            notChecked(
              undefined,
              `most of ${listed(whole, 5)} differs on every run, so little of it was compared`,
              remedy,
            ),
          ]
        : []),
    ];
  }
}

import { get, isContainer, isList } from "../../core/formats/data";
import { scalarText } from "../../core/formats/fit";
import { formatOf } from "../../core/formats/parse";
import { groupBy, remember } from "../../core/lazy";
import { diffSequences } from "../../core/text/diff";
import { withoutBom } from "../../core/text/encoding";
import {
  holdsUnknown,
  matchPlaceholders,
  replacePlaceholders,
  splitAtPlaceholders,
} from "../../core/text/placeholders";
import { parsedData, textFits } from "../compare/equivalence";
import { logicalLines, withoutLineEnd } from "../compare/lines";

const QUOTED = /"[^"\\]*(?:\\.[^"\\]*)*"/g;
/** A shorter one may be there by chance. */
const WHOLE_STRING = /^".{4,}"$/;
const MOST_PAIRINGS = 250_000;

/** A piece of a render that holds unknowns, and the committed text that stands in its place. */
type Pair = readonly [pattern: string, text: string, line?: number];

/** In each stretch where the two differ, a pattern takes the line that alone fits it, or the one at its own position. */
function linePairs(patterns: readonly string[], lines: readonly string[]): Pair[] {
  return diffSequences(patterns, lines).flatMap(({ aStart, aEnd, bStart, bEnd }) => {
    const ours = patterns.slice(aStart, aEnd);
    const theirs = lines.slice(bStart, bEnd);
    const isParallel = ours.length === theirs.length;
    const canSearch = ours.length * theirs.length <= MOST_PAIRINGS;
    return ours.flatMap((pattern, at): Pair[] => {
      if (!holdsUnknown(pattern)) return [];
      const fitsAt = (index: number): boolean => matchPlaceholders(pattern, theirs[index] ?? "") !== undefined;
      const [index, rival] = isParallel && fitsAt(at) ? [at] : canSearch ? [...theirs.keys()].filter(fitsAt) : [];
      return index === undefined || rival !== undefined ? [] : [[pattern, theirs[index] ?? "", bStart + index]];
    });
  });
}

/** In JSON a line gains or loses its comma when its neighbour changes, so that says nothing of which line it is. */
function jsonLinePairs(patterns: readonly string[], lines: readonly string[]): Pair[] {
  const bare = (all: readonly string[]): string[] => all.map((line) => line.replace(/,$/, ""));
  return linePairs(bare(patterns), bare(lines)).map(([pattern, text, line = 0]) => {
    const comma = lines[line]?.slice(text.length) ?? "";
    return [pattern + comma, text + comma, line];
  });
}

/** Data is paired by key, since one server's header line looks just like another's. */
function dataPairs(rendered: unknown, committed: unknown, spell: (value: unknown) => string): Pair[] {
  if (isContainer(rendered)) {
    if (isList(rendered) && !(isList(committed) && committed.length === rendered.length)) return [];
    return Object.keys(rendered).flatMap((key) => dataPairs(get(rendered, key), get(committed, key), spell));
  }
  if (typeof rendered !== "string" || !holdsUnknown(rendered) || committed === undefined || isContainer(committed))
    return [];
  if (!rendered.includes("\n")) return [[spell(rendered), spell(committed)]];
  const lines = (value: unknown): string[] =>
    scalarText(value)
      .split("\n")
      .map((line) => spell(line));
  return linePairs(lines(rendered), lines(committed)).map(([pattern, text]) => [pattern, text]);
}

/** Whether the text could also be split between the pattern's unknowns in another way. */
function isAmbiguous(pattern: string, values: readonly (readonly [string, string])[]): boolean {
  const between = splitAtPlaceholders(pattern).filter(
    (_, index, all) => index % 2 === 0 && index > 0 && index < all.length - 1,
  );
  return between.some((literal, index) => values[index + 1]?.[1].includes(literal));
}

/** The values that a committed file holds where its renders, now or earlier, have unknowns. */
export class CommittedValues {
  /** Each non-empty value, with its placeholder. */
  readonly seen = new Map<string, string>();
  /** The pattern that stands for a committed line. */
  readonly patternAt = new Map<number, string>();
  /** One of the renders accounts for every line. */
  readonly isExplained: boolean;
  private readonly values = new Map<string, Set<string>>();
  private readonly texts = new Map<string, string[]>();

  constructor(
    private readonly path: string,
    committed: string,
    renders: readonly string[],
    /** Those of the file's earlier versions. */
    earlier: () => readonly CommittedValues[] = () => [],
  ) {
    const whole = renders.find((render) => textFits(path, render, committed));
    this.isExplained = whole !== undefined;
    const lines = logicalLines(path, withoutBom(committed)).map(withoutLineEnd);
    const data = parsedData(path, committed);
    const pairLines = formatOf(path) === "json" ? jsonLinePairs : linePairs;
    const spell = formatOf(path) === "yaml" ? scalarText : (value: unknown): string => JSON.stringify(value);
    for (const render of (whole === undefined ? renders : [whole]).filter(holdsUnknown)) {
      const byLine = pairLines(logicalLines(path, withoutBom(render)).map(withoutLineEnd), lines);
      for (const [pattern, , line = 0] of byLine) if (!this.patternAt.has(line)) this.patternAt.set(line, pattern);
      const rendered = data && parsedData(path, render);
      this.learn(rendered ? dataPairs(rendered.data, data.data, spell) : byLine);
    }
    // In a list that has grown or shrunk, an item is known by the value that it had before.
    const former = this.isExplained ? [] : earlier().flatMap(({ texts }) => [...texts]);
    const pairs = former.flatMap(([pattern, texts]) => texts.map((text): Pair => [pattern, text]));
    this.learn(pairs.filter(([, text]) => WHOLE_STRING.test(text) && committed.includes(text)));
  }

  /** `render` with each unknown's committed value. A placeholder stays where there is none, or more than one. */
  fill(render: string): string {
    const uses = groupBy(this.piecesOf(render), (piece) => piece);
    const taken = new Map<string, number>();
    const textFor = (pattern: string): string | undefined => {
      const texts = this.texts.get(pattern) ?? [];
      const index = taken.get(pattern) ?? 0;
      taken.set(pattern, index + 1);
      return new Set(texts).size === 1
        ? texts[0]
        : texts.length === uses.get(pattern)?.length
          ? texts[index]
          : undefined;
    };
    const filled = logicalLines(this.path, render).map((line) => {
      if (!holdsUnknown(line)) return line;
      const whole = textFor(withoutLineEnd(line));
      return whole === undefined
        ? line.replace(QUOTED, (quoted) => textFor(quoted) ?? quoted)
        : whole + line.slice(withoutLineEnd(line).length);
    });
    return replacePlaceholders(filled.join(""), (placeholder) => {
      const [value, rival] = this.values.get(placeholder) ?? [];
      return value !== undefined && rival === undefined ? value : placeholder;
    });
  }

  /** Whether a committed text is already accounted for by an unknown inside it. */
  isWithin(text: string): boolean {
    return [...this.seen.keys()].some((value) => text.includes(value));
  }

  private piecesOf(render: string): string[] {
    return logicalLines(this.path, render)
      .filter(holdsUnknown)
      .flatMap((line) => [withoutLineEnd(line), ...(line.match(QUOTED) ?? [])]);
  }

  private learn(pairs: readonly Pair[]): void {
    const known = new Set(this.texts.keys());
    for (const [pattern, text] of pairs) {
      const values = matchPlaceholders(pattern, text);
      if (!values || known.has(pattern)) continue;
      remember(this.texts, pattern, () => []).push(text);
      const isSure = !isAmbiguous(pattern, values);
      for (const [placeholder, value] of values) {
        if (value !== "") this.seen.set(value, placeholder);
        if (isSure) remember(this.values, placeholder, () => new Set()).add(value);
      }
    }
  }
}

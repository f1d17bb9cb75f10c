import { isConflictMarker } from "../../core/text/conflicts";
import { diffSequences } from "../../core/text/diff";
import {
  holdsUnknown,
  matchPlaceholders,
  placeholderFor,
  placeholdersIn,
  splitAtPlaceholders,
} from "../../core/text/placeholders";
import { logicalLines, withoutLineEnd } from "../compare/lines";
import type { CommittedValues } from "./committed-values";
import { HIDDEN } from "./likely-secrets";

export interface Evidence {
  readonly path: string;
  /** The file's renders, now and earlier. */
  readonly renders: readonly string[];
  /** The same, made from nothing. All their text comes from sources, so it is public. */
  readonly freshRenders: readonly string[];
  readonly kept: CommittedValues;
  /** Values that this file held in earlier revisions, with their placeholders. */
  readonly formerValues: ReadonlyMap<string, string>;
  /** Values that any file of the project holds. */
  readonly secrets: ReadonlyMap<string, string>;
}

const WORD = /[^\s"',[\]{}]+/g;
// Shorter values turn up by chance, and hiding them there would garble the diff.
const SHORTEST = { here: 4, elsewhere: 8 };
const MOST_VALUES = 200;
const MOST_PATTERNS = 200;

function essence(line: string): string {
  return withoutLineEnd(line).trim().replace(/,$/, "");
}

function valueHider({ kept, formerValues, secrets }: Evidence): (line: string) => string {
  const here = [...kept.seen, ...formerValues].filter(([value]) => value.length >= SHORTEST.here);
  const values = new Map([...here, ...[...secrets].filter(([value]) => value.length >= SHORTEST.elsewhere)]);
  const longestFirst = [...values].slice(0, 10 * MOST_VALUES).sort(([a], [b]) => b.length - a.length);
  const outsidePlaceholders = (line: string, value: string, placeholder: string): string =>
    splitAtPlaceholders(line)
      .map((part, index) => (index % 2 === 0 ? part.replaceAll(value, placeholder) : part))
      .join("");
  return (line) =>
    longestFirst.reduce(
      (text, [value, placeholder]) => (text.includes(value) ? outsidePlaceholders(text, value, placeholder) : text),
      line,
    );
}

/** Puts placeholders where a committed text, or people's part of a render, may hold the value of an unknown. */
export class Redactor {
  private readonly hideValues: (line: string) => string;
  private readonly publicLines: ReadonlySet<string>;
  private readonly patterns: readonly string[];
  /** Set if some unknown's value could not be located, so that any word that no source wrote may be it. */
  private readonly publicWords: ReadonlySet<string> | undefined;

  constructor(private readonly evidence: Evidence) {
    const { path, renders, freshRenders, kept } = evidence;
    const linesOf = (texts: readonly string[]): string[] => [
      ...new Set(texts.flatMap((text) => logicalLines(path, text).map(essence))),
    ];
    const located = new Set([...kept.seen.values(), ...[...kept.patternAt.values()].flatMap(placeholdersIn)]);
    const isLost = (text: string): boolean => placeholdersIn(text).some((placeholder) => !located.has(placeholder));
    const patterns = linesOf(renders.filter(holdsUnknown)).filter(holdsUnknown);
    const isTooMany = patterns.length > MOST_PATTERNS || kept.seen.size + evidence.formerValues.size > MOST_VALUES;
    const saysEnough = (pattern: string): boolean =>
      splitAtPlaceholders(pattern).some((part, index) => index % 2 === 0 && /\w/.test(part));
    this.hideValues = valueHider(evidence);
    this.publicLines = new Set(linesOf(freshRenders));
    this.patterns = patterns.filter(saysEnough).slice(0, MOST_PATTERNS);
    // A line that is nothing but an unknown fits any other, so only a value that the file had before shows where it is.
    const unchanged = new Set(
      [...kept.seen].flatMap(([value, placeholder]) =>
        value.length >= SHORTEST.here && evidence.formerValues.get(value) === placeholder ? [placeholder] : [],
      ),
    );
    const isPlaced = (pattern: string): boolean =>
      saysEnough(pattern) ? !isLost(pattern) : placeholdersIn(pattern).every((each) => unchanged.has(each));
    const mustGuess = isTooMany || (!kept.isExplained && !patterns.every(isPlaced));
    this.publicWords = mustGuess
      ? new Set(
          freshRenders.flatMap((text) =>
            logicalLines(path, text).flatMap((line) => withoutLineEnd(line).match(WORD) ?? []),
          ),
        )
      : undefined;
  }

  committed(text: string): string {
    const hidden = this.continuations(text);
    return this.mapLines(
      text,
      (line, index) =>
        this.evidence.kept.patternAt.get(index) ?? (hidden.has(index) ? placeholderFor(HIDDEN) : this.redact(line)),
    );
  }

  /** Extra lines right below an unknown that ends its line. They may be the rest of a value of several lines. */
  continuations(text: string): Set<number> {
    const { path, kept, renders } = this.evidence;
    if (kept.isExplained || kept.patternAt.size === 0) return new Set();
    const lines = logicalLines(path, text).map((line, index) => kept.patternAt.get(index) ?? withoutLineEnd(line));
    const endsInUnknown = (line = ""): boolean => holdsUnknown(line) && splitAtPlaceholders(line).at(-1) === "";
    const suspects = renders
      .filter(holdsUnknown)
      .flatMap((render) =>
        diffSequences(lines, logicalLines(path, render).map(withoutLineEnd)).filter(
          ({ aStart, aEnd, bStart, bEnd }) => aEnd - aStart > bEnd - bStart && endsInUnknown(lines[aStart - 1]),
        ),
      );
    const indexes = suspects.flatMap(({ aStart, aEnd }) =>
      Array.from({ length: aEnd - aStart }, (_, at) => aStart + at),
    );
    const isPublic = (line = ""): boolean =>
      essence(line) === "" || this.publicLines.has(essence(line)) || isConflictMarker(line);
    return new Set(indexes.filter((index) => !isPublic(lines[index])));
  }

  rendered(text: string): string {
    return this.mapLines(text, (line) => (holdsUnknown(line) ? line : this.redact(line)));
  }

  private mapLines(text: string, change: (line: string, index: number) => string): string {
    return logicalLines(this.evidence.path, text)
      .map((line, index) => change(withoutLineEnd(line), index) + line.slice(withoutLineEnd(line).length))
      .join("");
  }

  private redact(line: string): string {
    const core = essence(line);
    if (core === "" || this.publicLines.has(core)) return line;
    const pattern = this.patterns.find((each) => matchPlaceholders(each, core));
    const hidden = pattern === undefined ? this.hideValues(line) : line.replace(core, () => pattern);
    const words = this.publicWords;
    if (!words || pattern !== undefined) return hidden;
    const unknown = placeholderFor(HIDDEN);
    return hidden.replace(WORD, (word) =>
      words.has(word) || /^\W*$/.test(word) || splitAtPlaceholders(word).join("|") === `|${word}|` ? word : unknown,
    );
  }
}

/** The text of a file that people edit. */
export interface Source {
  /** Relative to the project, or a label for a file of a remote plugin or mold. */
  readonly path: string;
  readonly text: string;
  /** For a remote file: the project's entry that pins it. */
  readonly pin?: (() => Origin | undefined) | undefined;
  /** Set if its lines are counted as an editor does and git does not. */
  readonly lineEnd?: "\r" | undefined;
}

const editorsSources = new WeakMap<Source, Source>();

/** The same text, with lines that end in a lone CR if it has no others. */
export function withEditorsLines(source: Source): Source {
  if (source.lineEnd || source.text.includes("\n") || !source.text.includes("\r")) return source;
  const own = editorsSources.get(source) ?? { ...source, lineEnd: "\r" };
  editorsSources.set(source, own);
  return own;
}

/** A range of characters in a source. */
export interface Origin {
  readonly source: Source;
  readonly start: number;
  readonly end: number;
}

/** A place as reports give it. Lines count from 1. */
export interface Location {
  readonly path: string;
  readonly line?: number;
  readonly endLine?: number;
  /** In UTF-16 units, from 1. The end is the first column after the place. */
  readonly column?: number;
  readonly endColumn?: number;
}

/** What a diagnostic is about. An origin also gives it a code frame. */
export type Place = Origin | Location | undefined;

const lineStartsBySource = new WeakMap<Source, number[]>();

function lineStarts(source: Source): number[] {
  let starts = lineStartsBySource.get(source);
  if (!starts) {
    starts = [0];
    const { lineEnd = "\n" } = source;
    for (let at = source.text.indexOf(lineEnd); at !== -1; at = source.text.indexOf(lineEnd, at + 1)) {
      if (at + 1 < source.text.length) starts.push(at + 1);
    }
    lineStartsBySource.set(source, starts);
  }
  return starts;
}

/** The index of the last of the ascending `offsets` that is at most `offset`. */
export function indexAt(offsets: readonly number[], offset: number): number {
  let low = 0;
  let high = offsets.length - 1;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((offsets[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return low;
}

export function lineAt(source: Source, offset: number): number {
  return indexAt(lineStarts(source), offset) + 1;
}

/** One whole line, with its line end. */
export function lineOrigin(source: Source, line: number): Origin {
  const starts = lineStarts(source);
  return { source, start: starts[line - 1] ?? source.text.length, end: starts[line] ?? source.text.length };
}

export function linesOf({ source, start, end }: Origin): { line: number; endLine: number } {
  return { line: lineAt(source, start), endLine: lineAt(source, Math.max(start, end - 1)) };
}

/** The place in the project that answers for `origin`: itself, or the pin of a remote file. */
export function inProject(origin: Origin): Origin {
  const pin = origin.source.pin?.();
  return pin ? inProject(pin) : origin;
}

export function locationOf(origin: Origin): Location {
  const local = inProject(origin);
  return { path: local.source.path, ...linesOf(local) };
}

/** The line on which a range starts, and its columns there. */
export function startOf({ source, start, end }: Origin): Required<Omit<Location, "endLine">> {
  const line = lineAt(source, start);
  const whole = lineOrigin(source, line);
  const first = whole.start + Number(whole.start === 0 && start > 0 && source.text.startsWith("\ufeff"));
  const last = whole.start + source.text.slice(whole.start, whole.end).replace(/\r?\n$|\r$/, "").length;
  return {
    path: source.path,
    line,
    column: start - first + 1,
    endColumn: Math.max(start, Math.min(end, last)) - first + 1,
  };
}

export function formatLocation({ path, line }: Location): string {
  return line === undefined ? path : `${path}:${line}`;
}

/** Replaces a range of a source. A source with no text may be a file that is yet to be made. */
export interface SourceEdit extends Origin {
  readonly text: string;
}

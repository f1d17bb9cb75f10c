import { indexAt, type Origin, type Source } from "./origin";

/** Something besides the text itself that put a piece in the output: a variable, a section tag, a condition. */
export interface Influence extends Origin {
  readonly kind: "variable" | "structure";
  readonly note: string;
}

/**
 * How a piece relates to its origin: the same characters, the value of the reference written there, computed from
 * it, or punctuation that a serialiser put beside it.
 */
export type Form = "verbatim" | "reference" | "derived" | "layout";

export interface Piece {
  readonly text: string;
  readonly form: Form;
  /** Absent for text that no source made, such as people's keys in a merged file. */
  readonly origin?: Origin | undefined;
  readonly via?: readonly Influence[] | undefined;
  /** Inside a double-quoted string, where new text would need escapes. */
  readonly quoted?: boolean | undefined;
}

/** Text that remembers where each part came from. The pieces are only worked out when someone asks. */
export class Traced {
  static readonly empty = new Traced("", () => []);
  private index: { pieces: readonly Piece[]; starts: number[] } | undefined;
  private encoded: Buffer | undefined;

  constructor(
    readonly text: string,
    private readonly trace: () => readonly Piece[],
  ) {}

  static of(source: Source, start = 0, end = source.text.length): Traced {
    const text = source.text.slice(start, end);
    return new Traced(text, () => [{ text, form: "verbatim", origin: { source, start, end } }]);
  }

  static plain(text: string): Traced {
    return new Traced(text, () => [{ text, form: "layout" }]);
  }

  static join(parts: readonly Traced[]): Traced {
    if (parts.length === 1 && parts[0]) return parts[0];
    let text = "";
    for (const part of parts) text += part.text;
    return new Traced(text, () => parts.flatMap((part) => part.pieces));
  }

  /** `text` as one piece that stands for all of `from`. */
  static derived(text: string, from: () => Traced | undefined, form: Form = "derived"): Traced {
    return new Traced(text, () => {
      const source = from();
      const via = form === "layout" ? undefined : source?.pieces.flatMap((piece) => piece.via ?? []);
      return [{ text, form, origin: source?.origin, via }];
    });
  }

  get pieces(): readonly Piece[] {
    return this.indexed().pieces;
  }

  get bytes(): Buffer {
    return (this.encoded ??= Buffer.from(this.text));
  }

  /** The stretch of its first source that this text came from. */
  get origin(): Origin | undefined {
    const substance = this.pieces.filter((piece) => piece.origin && piece.form !== "layout");
    let hull: Origin | undefined;
    for (const { origin } of substance.length > 0 ? substance : this.pieces) {
      if (!origin || (hull && hull.source !== origin.source)) continue;
      const [start, end] = [Math.min(origin.start, hull?.start ?? Infinity), Math.max(origin.end, hull?.end ?? 0)];
      hull = { source: origin.source, start, end };
    }
    return hull;
  }

  slice(start: number, end = this.text.length): Traced {
    if (start === 0 && end >= this.text.length) return this;
    return new Traced(this.text.slice(start, end), () => this.piecesBetween(start, end));
  }

  trim(): Traced {
    const start = this.text.length - this.text.trimStart().length;
    return this.slice(start, Math.max(start, this.text.trimEnd().length));
  }

  influencedBy(influences: () => readonly Influence[]): Traced {
    return new Traced(this.text, () => {
      const added = influences();
      return this.pieces.map((piece) => ({ ...piece, via: piece.via ? [...piece.via, ...added] : added }));
    });
  }

  private piecesBetween(start: number, end: number): Piece[] {
    const { pieces, starts } = this.indexed();
    const found: Piece[] = [];
    for (let at = indexAt(starts, start); at < pieces.length; at++) {
      const [piece, offset = 0] = [pieces[at], starts[at]];
      if (!piece || offset >= end) break;
      const [from, to] = [Math.max(0, start - offset), Math.min(piece.text.length, end - offset)];
      if (from < to || piece.text === "") found.push(cut(piece, from, to));
    }
    return found;
  }

  private indexed(): { pieces: readonly Piece[]; starts: number[] } {
    if (this.index) return this.index;
    // An empty reference stays: a variable that became empty is still the cause of a change.
    const pieces = this.trace().filter((piece) => piece.text !== "" || piece.form === "reference");
    let offset = 0;
    const starts = pieces.map((piece) => (offset += piece.text.length) - piece.text.length);
    return (this.index = { pieces, starts });
  }
}

function cut(piece: Piece, from: number, to: number): Piece {
  if (from === 0 && to === piece.text.length) return piece;
  const { origin, form } = piece;
  const narrowed =
    origin && form === "verbatim" ? { ...origin, start: origin.start + from, end: origin.start + to } : origin;
  return { ...piece, text: piece.text.slice(from, to), origin: narrowed };
}

/** The value of the reference written at `reference`. Where the value itself was written becomes an influence. */
export function substituted(reference: Traced, value: Traced): Traced {
  return new Traced(value.text, () => {
    const inherited = reference.pieces.flatMap((piece) => piece.via ?? []);
    const parts: readonly Piece[] = value.pieces.length > 0 ? value.pieces : [{ text: "", form: "derived" }];
    return parts.map(({ text, origin, via = [] }) => {
      const definition: Influence[] = origin ? [{ ...origin, kind: "variable", note: reference.text }] : [];
      return { text, form: "reference", origin: reference.origin, via: [...definition, ...via, ...inherited] };
    });
  });
}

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

/** A text inside another is traced only if the part that is asked about reaches into it. */
type Part = Piece | Traced;

/** Text that remembers where each part came from. The pieces are only worked out when someone asks. */
export class Traced {
  static readonly empty = new Traced("", () => []);
  private index: { parts: readonly Part[]; starts: number[] } | undefined;
  private encoded: Buffer | undefined;

  constructor(
    readonly text: string,
    private readonly trace: () => readonly Part[],
    /** Roughly how many pieces there will be, known without making them. */
    readonly weight = 1,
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
    let weight = 0;
    for (const part of parts) {
      text += part.text;
      weight += part.weight;
    }
    return new Traced(text, () => parts, weight);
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
    return this.piecesBetween(0, Infinity, []);
  }

  get bytes(): Buffer {
    return (this.encoded ??= Buffer.from(this.text));
  }

  /** The stretch of its first source that this text came from. */
  get origin(): Origin | undefined {
    const { pieces } = this;
    const substance = pieces.filter((piece) => piece.origin && piece.form !== "layout");
    let hull: Origin | undefined;
    for (const { origin } of substance.length > 0 ? substance : pieces) {
      if (!origin || (hull && hull.source !== origin.source)) continue;
      const start = Math.min(origin.start, hull?.start ?? Infinity);
      const end = Math.max(origin.end, hull?.end ?? 0);
      hull = { source: origin.source, start, end };
    }
    return hull;
  }

  slice(start: number, end = this.text.length): Traced {
    if (start === 0 && end >= this.text.length) return this;
    const text = this.text.slice(start, end);
    return new Traced(
      text,
      () => this.piecesBetween(start, end, []),
      Math.ceil((this.weight * text.length) / this.text.length),
    );
  }

  trim(): Traced {
    const start = this.text.length - this.text.trimStart().length;
    return this.slice(start, Math.max(start, this.text.trimEnd().length));
  }

  influencedBy(influences: () => readonly Influence[]): Traced {
    return new Traced(
      this.text,
      () => {
        const added = influences();
        return this.pieces.map((piece) => ({ ...piece, via: piece.via ? [...piece.via, ...added] : added }));
      },
      this.weight,
    );
  }

  private piecesBetween(start: number, end: number, found: Piece[]): Piece[] {
    const { parts, starts } = this.indexed();
    for (let at = start <= 0 ? 0 : indexAt(starts, start); at < parts.length; at++) {
      const part = parts[at];
      const offset = starts[at] ?? 0;
      if (!part || offset >= end) break;
      const from = Math.max(0, start - offset);
      const to = Math.min(part.text.length, end - offset);
      if (part instanceof Traced) part.piecesBetween(from, end - offset, found);
      // An empty reference stays: a variable that became empty is still the cause of a change.
      else if (from < to || (part.text === "" && part.form === "reference")) found.push(cut(part, from, to));
    }
    return found;
  }

  private indexed(): { parts: readonly Part[]; starts: number[] } {
    if (this.index) return this.index;
    const parts = this.trace();
    let offset = 0;
    return (this.index = { parts, starts: parts.map(({ text }) => (offset += text.length) - text.length) });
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
    const { pieces } = value;
    const parts: readonly Piece[] = pieces.length > 0 ? pieces : [{ text: "", form: "derived" }];
    return parts.map(({ text, origin, via = [] }): Piece => {
      const definition: Influence[] = origin ? [{ ...origin, kind: "variable", note: reference.text }] : [];
      return { text, form: "reference", origin: reference.origin, via: [...definition, ...via, ...inherited] };
    });
  });
}

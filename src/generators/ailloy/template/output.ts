import { markOf } from "../../../core/formats/data";
import { lazy } from "../../../core/lazy";
import { type Influence, Traced } from "../../../core/text/traced";
import type { Span } from "./syntax";

/** An entry of the data that a value came from. */
export type Read = readonly [container: object, key: string];

/** The blocks that some output lies in, with the data that decided them. */
export type Surroundings = () => readonly Influence[];

export const TOP_LEVEL: Surroundings = () => [];
const MOST_READS = 32;

/** What a template writes, with each part tied to its line and to the data behind it. */
export class Output {
  private readonly parts: Traced[] = [];
  length = 0;

  constructor(private readonly template: Traced) {}

  inside(outer: Surroundings, block: Span, reads: readonly Read[]): Surroundings {
    return lazy(() => [
      ...this.influenceOf(block),
      ...this.definitions(block, reads).map((each) => ({ ...each, kind: "structure" as const })),
      ...outer(),
    ]);
  }

  text(span: Span, surroundings: Surroundings): void {
    this.add(this.template.slice(span.start, span.end), surroundings);
  }

  value(text: string, action: Span, reads: readonly Read[], surroundings: Surroundings): void {
    const origin = (): Traced["origin"] => this.template.slice(action.start, action.end).origin;
    this.add(
      new Traced(text, () => [{ text, form: "reference", origin: origin(), via: this.definitions(action, reads) }]),
      surroundings,
    );
  }

  /** Text that a function made from sources of its own. */
  included(text: Traced, action: Span, reads: readonly Read[], surroundings: Surroundings): void {
    this.add(text, this.inside(surroundings, action, reads));
  }

  result(): Traced {
    return Traced.join(this.parts);
  }

  private add(part: Traced, surroundings: Surroundings): void {
    this.length += part.text.length;
    this.parts.push(surroundings === TOP_LEVEL ? part : part.influencedBy(surroundings));
  }

  private noteOf({ start, end }: Span): string {
    return this.template.text.slice(start, Math.min(end, start + 80));
  }

  private influenceOf(span: Span): Influence[] {
    const { origin } = this.template.slice(span.start, span.end);
    return origin ? [{ ...origin, kind: "structure", note: this.noteOf(span) }] : [];
  }

  private definitions(span: Span, reads: readonly Read[]): Influence[] {
    return reads.slice(0, MOST_READS).flatMap(([container, key]) => {
      const spelling = markOf(container, key)?.();
      const origin = spelling?.value.origin ?? spelling?.key.origin;
      return origin ? [{ ...origin, kind: "variable", note: this.noteOf(span) } as const] : [];
    });
  }
}

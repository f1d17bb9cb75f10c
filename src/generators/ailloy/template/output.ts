import { markOf } from "../../../core/formats/data";
import { lazy } from "../../../core/lazy";
import { type Influence, Traced } from "../../../core/text/traced";
import type { Span } from "./syntax";

/** An entry of the data that a value came from. */
export type Read = readonly [container: object, key: string];

/** The blocks that some output lies in, with the data that decided them. */
export type CastContext = () => readonly Influence[];

export const TOP_LEVEL: CastContext = () => [];
export const MOST_READS = 32;

/** What a template writes, with each part tied to its line and to the data behind it. */
export class Output {
  private readonly parts: Traced[] = [];
  length = 0;

  constructor(private readonly template: Traced) {}

  inside(outer: CastContext, block: Span, reads: readonly Read[]): CastContext {
    return lazy(() => [
      ...this.influenceOf(block),
      ...this.definitions(block, reads).map((each) => ({ ...each, kind: "structure" as const })),
      ...outer(),
    ]);
  }

  text(span: Span, castContext: CastContext): void {
    this.add(this.template.slice(span.start, span.end), castContext);
  }

  value(text: string, action: Span, reads: readonly Read[], castContext: CastContext): void {
    const origin = (): Traced["origin"] => this.template.slice(action.start, action.end).origin;
    this.add(
      new Traced(text, () => [{ text, form: "reference", origin: origin(), via: this.definitions(action, reads) }]),
      castContext,
    );
  }

  /** Text that a function made from sources of its own. */
  included(text: Traced, action: Span, reads: readonly Read[], castContext: CastContext): void {
    this.add(text, this.inside(castContext, action, reads));
  }

  result(): Traced {
    return Traced.join(this.parts);
  }

  private add(part: Traced, castContext: CastContext): void {
    this.length += part.text.length;
    this.parts.push(castContext === TOP_LEVEL ? part : part.influencedBy(castContext));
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

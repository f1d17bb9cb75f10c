import { retrace } from "../../../core/text/retrace";
import { Traced } from "../../../core/text/traced";
import type { Member } from "../yaml/node";

/** Collects a merged document's text, with each key and value tied to where it was written. */
export class Printer {
  private readonly parts: Traced[] = [];

  layout(text: string, { mark }: Member): void {
    this.parts.push(Traced.derived(text, () => mark?.()?.key.slice(0, 1), "layout"));
  }

  key(text: string, separator: string, member: Member): void {
    this.spelled(text, member, "key");
    this.layout(separator, member);
  }

  value(text: string, member: Member): void {
    this.spelled(text, member, "value");
  }

  finish(ending: string): Traced {
    return Traced.join([...this.parts, Traced.plain(ending)]);
  }

  private spelled(text: string, { mark }: Member, part: "key" | "value"): void {
    this.parts.push(
      new Traced(text, () => {
        const from = mark?.()?.[part];
        return (from ? retrace(text, from) : Traced.plain(text)).pieces;
      }),
    );
  }
}

import { copyOf, type Content } from "../../../core/content";
import type { Diagnostic, Reporter } from "../../../core/diagnostic";
import { readSource } from "../../../core/source";
import { Traced } from "../../../core/text/traced";
import type { File } from "../../../core/tree";
import { transformer } from "./transform";

interface Slot {
  readonly file: File;
  /** Told to every output of the source, since the first one may be git-ignored and have no listener. */
  readonly warnings: Diagnostic[];
  text?: Traced;
  copy?: Content;
  transform?: (adapterId: string) => Traced;
}

/**
 * Reads and parses a source once for all adapters. Outputs are rendered source by source, so remembering the last one
 * is enough, and a large project is never in memory at once.
 */
export class SourceReader {
  private last: Slot | undefined;

  text(file: File, report: Reporter): Traced {
    const slot = this.slot(file);
    slot.text ??= Traced.of(readSource(file, (found) => slot.warnings.push(found)));
    slot.warnings.forEach((found) => report(found));
    return slot.text;
  }

  copy(file: File): Content {
    return (this.slot(file).copy ??= copyOf(file));
  }

  transformed(file: File, adapterId: string, report: Reporter, allowedSections?: readonly string[]): Traced {
    const slot = this.slot(file);
    const note: Reporter = (found) => {
      slot.warnings.push(found);
      report(found);
    };
    const text = this.text(file, report);
    return (slot.transform ??= transformer(text, note, allowedSections))(adapterId);
  }

  private slot(file: File): Slot {
    return this.last?.file === file ? this.last : (this.last = { file, warnings: [] });
  }
}

import { type Content, copyOf } from "../../../core/content";
import type { Reporter } from "../../../core/diagnostic";
import { readSource } from "../../../core/source";
import { Traced } from "../../../core/text/traced";
import type { File } from "../../../core/tree";
import { transformer } from "./transform";

/**
 * Reads and parses a source once for all adapters. Outputs are rendered source by source, so remembering the last one
 * is enough, and a large project is never in memory at once.
 */
export class SourceReader {
  private last: { file: File; text?: Traced; copy?: Content; transform?: (adapterId: string) => Traced } | undefined;

  text(file: File, report: Reporter): Traced {
    return (this.slot(file).text ??= Traced.of(readSource(file, report)));
  }

  copy(file: File): Content {
    return (this.slot(file).copy ??= copyOf(file));
  }

  transformed(file: File, adapterId: string, report: Reporter, allowedSections?: readonly string[]): Traced {
    return (this.slot(file).transform ??= transformer(this.text(file, report), allowedSections))(adapterId);
  }

  private slot(file: File): NonNullable<SourceReader["last"]> {
    return this.last?.file === file ? this.last : (this.last = { file });
  }
}

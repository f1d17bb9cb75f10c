import type { Diagnostic } from "../../core/diagnostic";

/** What the bot did about the drift. */
export interface BotResult {
  /** The drifted paths that count as repaired. */
  readonly repaired: ReadonlySet<string>;
  readonly commit?: string | undefined;
  readonly pullRequest?: number | undefined;
  /** Why something was not repaired, and anything else worth a line. */
  readonly diagnostics: readonly Diagnostic[];
  /** What was done, as Markdown paragraphs. */
  readonly remarks: readonly string[];
}

export function nothingDone(...diagnostics: Diagnostic[]): BotResult {
  return { repaired: new Set(), diagnostics, remarks: [] };
}

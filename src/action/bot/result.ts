import type { Diagnostic } from "../../core/diagnostic";
import type { Outcome, Report } from "../../core/report";
import type { Phrase } from "../../report/phrase";

/** What the bot did about the drift. */
export interface BotResult {
  /** The drifted paths that count as repaired, and what became of each. */ readonly repaired: ReadonlyMap<
    string,
    Outcome
  >;
  readonly commit?: string | undefined;
  readonly pullRequest?: number | undefined;
  /** Why something was not repaired, and anything else worth a line. */
  readonly diagnostics: readonly Diagnostic[];
  /** What was done, as paragraphs. */ readonly remarks: readonly Phrase[];
}

export function nothingDone(...diagnostics: Diagnostic[]): BotResult {
  return { repaired: new Map(), diagnostics, remarks: [] };
}

export function withOutcomes(report: Report, repaired: BotResult["repaired"]): Report {
  return { ...report, files: report.files.map((file) => ({ ...file, outcome: repaired.get(file.path) })) };
}

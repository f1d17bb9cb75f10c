import type { Diagnostic } from "../../core/diagnostic";
import { driftOf, type Resolution, type Report } from "../../core/report";
import type { Phrase } from "../../report/phrase";
import type { Inputs } from "../inputs";
import { referenceKey } from "../projects";

/** What the bot did about the drift. */
export interface BotResult {
  /** The drifted paths and the keys of the references that count as repaired, and what became of each. */ readonly repaired: ReadonlyMap<
    string,
    Resolution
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

export function withResolutions(report: Report, repaired: BotResult["repaired"]): Report {
  return {
    ...report,
    files: report.files.map((file) => ({
      ...file,
      resolution: file.checkout === undefined ? repaired.get(file.path) : undefined,
    })),
    references: report.references.map((each) => ({ ...each, resolution: repaired.get(referenceKey(each)) })),
  };
}

/** What the bot is there to repair: the drifted paths, and with `follow-renames` the keys of references. */
export function workIn(report: Report, { followRenames }: Inputs): string[] {
  const references = followRenames ? report.references.filter(({ isFollowable }) => isFollowable) : [];
  return [...driftOf(report).map(({ path }) => path), ...references.map(referenceKey)];
}

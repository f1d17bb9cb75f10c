import { amended } from "../../checks/report";
import type { Diagnostic } from "../../core/diagnostic";
import type { Resolution } from "../../core/findings/drift";
import type { Phrase } from "../../core/findings/phrase";
import { isFollowable, repairKeyOf } from "../../core/findings/reference";
import { driftOf, referencesOf, type Report } from "../../core/report";
import type { Inputs } from "../inputs";

/** What the bot did about the drift. */
export interface BotResult {
  /** The drifted paths and the keys of the references that count as repaired, and what became of each. */
  readonly repaired: ReadonlyMap<string, Resolution>;
  readonly commit?: string | undefined;
  readonly pullRequest?: number | undefined;
  /** Why something was not repaired, and anything else worth a line. */
  readonly diagnostics: readonly Diagnostic[];
  /** What was done, as paragraphs. */
  readonly remarks: readonly Phrase[];
}

export function nothingDone(...diagnostics: Diagnostic[]): BotResult {
  return { repaired: new Map(), diagnostics, remarks: [] };
}

export function withResolutions(report: Report, repaired: BotResult["repaired"]): Report {
  if (repaired.size === 0) return report;
  return amended(report, {
    file: ({ path }, { checkout }) => ({ resolution: checkout === undefined ? repaired.get(path) : undefined }),
    reference: ({ reference, project }) => ({
      resolution: reference && project?.checkout === undefined ? repaired.get(repairKeyOf(reference)) : undefined,
    }),
  });
}

/** What the bot is there to repair: the drifted paths, and with `follow-renames` the keys of references. */
export function workIn(report: Report, { followRenames }: Inputs): string[] {
  const references = followRenames ? referencesOf(report).filter(isFollowable) : [];
  return [...driftOf(report).map(({ path }) => path), ...references.map(repairKeyOf)];
}

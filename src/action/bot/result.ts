import { amended } from "../../checks/report";
import type { Diagnostic } from "../../core/diagnostic";
import type { Resolution } from "../../core/findings/drift";
import type { Phrase } from "../../core/findings/phrase";
import { isFollowable } from "../../core/findings/reference";
import { driftOf, type Report } from "../../core/report";
import type { Inputs } from "../inputs";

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
  if (repaired.size === 0) return report;
  return amended(report, {
    file: ({ path }, { checkout }) => ({ resolution: checkout === undefined ? repaired.get(path) : undefined }),
    reference: ({ key, project }) => ({ resolution: project?.checkout === undefined ? repaired.get(key) : undefined }),
  });
}

/** What the bot is there to repair: the drifted paths, and with `follow-renames` the keys of references. */
export function workIn(report: Report, { followRenames }: Inputs): string[] {
  const references = followRenames
    ? report.findings.filter(({ reference }) => reference && isFollowable(reference))
    : [];
  return [...driftOf(report).map(({ path }) => path), ...references.map(({ key }) => key)];
}

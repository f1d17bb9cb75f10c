import type { Diagnostic } from "../diagnostic";
import type { Level } from "../settings";
import type { Location } from "../text/origin";
import type { DriftCause, Resolution } from "./drift";
import type { ProjectCall } from "./phrase";
import type { StaleReference } from "./reference";

/** What a rule is for, whichever finding has it. */
export interface RuleDescription {
  readonly summary: string;
  /** The page of the manual that has more. */
  readonly page: string;
  /** A verdict's heading, where this is the worst that was found. */
  readonly heading?: string | undefined;
}

/** The project that a finding is about, as the reader of the report reaches it. */
export interface ReportedProject extends ProjectCall {
  /** Its folder, as the paths of the report start with it. */
  readonly prefix: string;
  /** Where its checkout lies in the workspace, if that is a second one. */
  readonly checkout?: string | undefined;
}

/** Replaces some columns of a line in the finding's file. */
export interface LineEdit extends Required<Pick<Location, "line" | "column" | "endColumn">> {
  readonly text: string;
}

/** Drift, a stale reference, a lint problem, or a warning about the run. `message` and `remedy` say all of it in plain text. */
export interface Finding extends Diagnostic {
  /** The check that found it. None for what the run itself has to say. */
  readonly check?: string | undefined;
  readonly about?: RuleDescription | undefined;
  readonly project?: ReportedProject | undefined;
  readonly related: readonly Location[];
  /** The same from one commit to the next, though its line may move. */
  readonly key: string;
  readonly fix?: readonly LineEdit[] | undefined;
  /** A prominent finding is worth a review by itself. Of minor ones, a count is enough for a terminal. */
  readonly standing?: "prominent" | "minor" | undefined;
  /** Its own level, which goes before that of its check. */
  readonly level?: Level | undefined;
  /** `fail-on` decides whether it fails the run. Any other error always does. */
  readonly obeysFailOn?: boolean | undefined;
  /** The names by which a comment can silence it. Without any, none can. */
  readonly silencedAs?: readonly string[] | undefined;
  /** The base had it too. */
  readonly isInherited?: boolean | undefined;
  readonly resolution?: Resolution | undefined;
  /** For the formats that show more than a message: the files and their diffs, or the name and what became of it. */
  readonly cause?: DriftCause | undefined;
  readonly reference?: StaleReference | undefined;
}

export function findingOf(found: Diagnostic, more: Partial<Finding> = {}): Finding {
  return { ...found, related: [], key: JSON.stringify([found.rule, found.path, found.message]), ...more };
}

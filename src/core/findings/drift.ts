import type { Change } from "../content";
import type { Edit } from "../text/diff";
import type { Location } from "../text/origin";
import { visibleLine } from "../text/visible";
import type { Phrase } from "./phrase";

export const STATUSES = ["missing", "changed", "orphan", "formatting", "unmanaged"] as const;
export const CAUSES = ["source", "hand-edit", "both", "unknown"] as const;
export type Status = (typeof STATUSES)[number];
export type Cause = (typeof CAUSES)[number];

/** What the bot did: it pushed the repair, proposed it, moved the edit into its source, or found the branch already repaired. */
export type Resolution = "regenerated" | "proposed" | "adopted" | "settled";

/** The committed file (`a`) against the render (`b`). Unknown values stand as their references on both sides. */
export interface LineDiff {
  readonly a: readonly string[];
  readonly b: readonly string[];
  readonly edits: readonly Edit[];
  /** A difference that lines cannot show, such as the mode or binary content. */
  readonly remark?: string | undefined;
}

/** One file that is not in sync. */
export interface FileReport {
  readonly path: string;
  readonly status: Status;
  readonly cause: Cause;
  readonly inherited: boolean;
  readonly drift: boolean;
  /** The lines to look at, the most useful first. */
  readonly sources: readonly Location[];
  /** Its source is in a remote plugin or mold, so `sources` is the entry that pins that. */
  readonly isRemote: boolean;
  readonly diff: () => LineDiff;
  /** The exact repair. Absent if it would hold an unknown value, or is not ours to make. */
  readonly patch: { readonly before: Change; readonly after: Change } | undefined;
  /** `adopt` is known to move its hand edit. */
  readonly isAdoptable: boolean;
  /** Regenerating may drop text that only this file has, so a person must look first. */
  readonly holdsOwnText: boolean;
  /** Set if its main source is new, or was renamed. */
  readonly sourceMove?:
    { readonly from: string | undefined; readonly to: string; readonly isEdited?: boolean } | undefined;
  /** The generator's own command, if running that repairs the file. */
  readonly regenerate?: string | undefined;
  /** The pull request's own head is in sync here, and its merge with the base is not. */
  readonly isOnlyInMerge?: boolean | undefined;
  readonly resolution?: Resolution | undefined;
  /** More that the reader should know, as sentences. */
  readonly notes: readonly string[];
}

/** One cause of drift, however many files it made stale. */
export interface DriftCause {
  readonly files: readonly FileReport[];
  readonly first: FileReport;
  readonly headline: Phrase;
  readonly advice: Phrase;
  /** Whether the headline already names the only file. */
  readonly namesFile: boolean;
}

export function isEdited({ status, cause }: FileReport): boolean {
  return status !== "unmanaged" && (cause === "hand-edit" || cause === "both");
}

export function fileLabel({ path, status }: FileReport): string {
  return visibleLine(status === "missing" || status === "orphan" ? `${path} (${status})` : path);
}

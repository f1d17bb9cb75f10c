import type { Change } from "./content";
import { type Diagnostic, type Frame, isError } from "./diagnostic";
import { byBytes } from "./paths";
import type { Edit } from "./text/diff";
import type { Location } from "./text/origin";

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
  /** The project's folder, as a command needs it, if that is not the current one. */
  readonly folder?: string | undefined;
  /** Where its checkout lies in the workspace, if that is a second one. */
  readonly checkout?: string | undefined;
  /** The commit that a command needs as its `--base` to see this drift. */
  readonly base?: string | undefined;
  /** `adopt` is known to move its hand edit. */
  readonly isAdoptable: boolean;
  /** Regenerating may drop text that only this file has, so a person must look first. */
  readonly holdsOwnText: boolean;
  /** The command that ours needs as its `--generate`. */
  readonly generate?: string | undefined;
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

/** A line that names something which the repository has lost. */
export interface StaleReference {
  readonly path: string;
  readonly line: number;
  readonly kind: string;
  readonly text: string;
  readonly replacement: string | undefined;
  readonly removedIn: string | undefined;
  /** What is gone: the thing named, or the folder that it went with. */
  readonly gone: {
    readonly name: string;
    /** What to call it, such as "script". A file needs no word. */
    readonly noun: string | undefined;
    /** Whether the name and its successor are paths. */
    readonly isPath: boolean;
    readonly successor: string | undefined;
    /** A file that the loss shows in: the moved or deleted one, or the manifest. */
    readonly file: Location;
  };
  readonly frame: Frame | undefined;
  /** It fails the check like drift. */
  readonly isError: boolean;
  /** `--follow-renames` can write the replacement. */
  readonly isFollowable: boolean;
  /** The project's folder, as a command needs it, if that is not the current one. */
  readonly folder?: string | undefined;
  readonly generate?: string | undefined;
  readonly resolution?: Resolution | undefined;
}

export interface Report {
  /** How many generated files were compared. */
  readonly checked: number;
  /** Set for a plain project, where nothing is generated: how many agent files it has, and what they were checked for. */
  readonly plain?: { readonly files: number; readonly checks: readonly string[] } | undefined;
  /** Sorted by path and line. */
  readonly references: readonly StaleReference[];
  /** What is not in sync, sorted by path. */
  readonly files: readonly FileReport[];
  readonly diagnostics: readonly Diagnostic[];
}

export function driftOf({ files }: Pick<Report, "files">): FileReport[] {
  return files.filter(({ drift }) => drift);
}

export const FAIL_ON = ["drift", "new-drift", "never"] as const;

/** Whether a file fails the check. */
export function fails({ drift, inherited }: FileReport, failOn: (typeof FAIL_ON)[number]): boolean {
  return drift && (failOn === "drift" || (failOn === "new-drift" && !inherited));
}

export function referenceFails({ isError, resolution }: StaleReference, failOn: (typeof FAIL_ON)[number]): boolean {
  return isError && !resolution && failOn !== "never";
}

/** Whether errors kept the check from looking at any file. */
export function isStopped(report: Report): boolean {
  return hasErrors(report) && report.checked === 0 && !report.plain;
}

export function hasErrors({ diagnostics }: Pick<Report, "diagnostics">): boolean {
  return diagnostics.some(isError);
}

export function reportOfProblems(diagnostics: readonly Diagnostic[]): Report {
  return { checked: 0, files: [], references: [], diagnostics };
}

export function byPlace(a: StaleReference, b: StaleReference): number {
  return byBytes(a.path, b.path) || a.line - b.line;
}

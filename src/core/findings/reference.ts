import { folderOf } from "../paths";
import type { Location, SourceEdit } from "../text/origin";
import type { Resolution } from "./drift";
import type { Phrase } from "./phrase";

export const REFERENCE_RULE = "stale-reference";

/** For a loss that is more than a removal or a rename. */
export interface LossWording {
  /** What stands before the name. */
  readonly lead: string;
  /** What follows it, if it has no successor. */
  readonly lost: string;
  /** What stands between it and its successor. */
  readonly succeeded?: string;
  /** What a stale line is said to name, if not "it". */
  readonly subject?: string;
}

/** A line that names something which the repository has lost. */
export interface StaleReference {
  /** Tells its line from others of that file with the same name, in any commit. */
  readonly lineHash: string;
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
    /** That line is counted in the file as it was before the loss. */
    readonly isOldLine?: boolean;
    readonly wording?: LossWording | undefined;
  };
  /** What `--follow-renames` writes into the source. None if it cannot. */
  readonly edits: readonly SourceEdit[];
  readonly resolution?: Resolution | undefined;
}

export function lossOf({ gone: { name, isPath, successor, noun, wording } }: StaleReference): Phrase {
  const lead = wording?.lead ?? (noun === undefined ? "" : `The ${noun} `);
  if (successor === undefined) return [lead, { code: name }, wording?.lost ?? " was removed"];
  const verb = !isPath || folderOf(name) === folderOf(successor) ? " was renamed to " : " was moved to ";
  return [lead, { code: name }, wording?.succeeded ?? verb, { code: successor }];
}

/** What is wrong with one line, or what was done to it. */
export function lineAdvice({ text, replacement, resolution, gone }: StaleReference): Phrase {
  const todo =
    gone.successor === undefined ? " is gone. Update or delete the line." : " is there no longer. Update the line.";
  if (replacement === undefined) return [{ code: text }, resolution ? " is named no longer." : todo];
  return [{ code: text }, resolution ? " becomes " : " should now be ", { code: replacement }, "."];
}

export function isFollowable({ edits }: StaleReference): boolean {
  return edits.length > 0;
}

/** By this a reference that the bot mended on a branch is known again in the checkout. */
export function repairKeyOf({ path, kind, text, lineHash }: StaleReference): string {
  return JSON.stringify([path, kind, text, lineHash]);
}

/** How a verdict names this check. */
export const STALE_REFERENCES = "stale references";

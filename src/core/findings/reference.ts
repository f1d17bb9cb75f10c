import { folderOf } from "../paths";
import type { Location, SourceEdit } from "../text/origin";
import type { Resolution } from "./drift";
import type { Phrase } from "./phrase";

export const REFERENCE_RULE = "stale-reference";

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
  /** What `--follow-renames` writes into the source. None if it cannot. */
  readonly edits: readonly SourceEdit[];
  readonly resolution?: Resolution | undefined;
}

export function lossOf({ gone: { name, isPath, successor, noun: word } }: StaleReference): Phrase {
  const noun = word === undefined ? "" : `The ${word} `;
  if (successor === undefined) return [noun, { code: name }, " was removed"];
  return [
    noun,
    { code: name },
    !isPath || folderOf(name) === folderOf(successor) ? " was renamed to " : " was moved to ",
    { code: successor },
  ];
}

/** What is wrong with one line, or what was done to it. */
export function lineAdvice({ text, replacement, resolution }: StaleReference): Phrase {
  if (replacement === undefined)
    return [{ code: text }, resolution ? " is named no longer." : " is gone. Update or delete the line."];
  return [{ code: text }, resolution ? " becomes " : " should now be ", { code: replacement }, "."];
}

export function isFollowable({ edits }: StaleReference): boolean {
  return edits.length > 0;
}

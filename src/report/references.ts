import { groupBy } from "../core/lazy";
import { folderOf } from "../core/paths";
import type { Report, StaleReference } from "../core/report";
import { formatLocation } from "../core/text/origin";
import { figure, listed, plural } from "../core/text/wording";
import { isEdited } from "./causes";
import { command, type Phrase, plainText } from "./phrase";

/** One thing that is gone, however many lines name it. */
export interface LossGroup {
  readonly references: readonly StaleReference[];
  readonly first: StaleReference;
  readonly headline: Phrase;
}

export const REFERENCE_RULE = "stale-reference";

function lossOf({ gone: { name, isPath, successor, noun: word } }: StaleReference): Phrase {
  const noun = word === undefined ? "" : `The ${word} `;
  if (successor === undefined) return [noun, { code: name }, " was removed"];
  return [
    noun,
    { code: name },
    !isPath || folderOf(name) === folderOf(successor) ? " was renamed to " : " was moved to ",
    { code: successor },
  ];
}

function consequence({ resolution }: StaleReference, count: number): string {
  const lines = plural(count, "line");
  if (resolution === "proposed") return `, so the pull request updates ${lines}`;
  return resolution ? `, so the bot updated ${lines}` : `, but ${lines} still ${count === 1 ? "names" : "name"} it`;
}

export function groupByLoss({ references }: Pick<Report, "references">): LossGroup[] {
  const groups = groupBy(references, ({ kind, gone, resolution }) => JSON.stringify([kind, gone.name, resolution]));
  return [...groups.values()].flatMap((same) =>
    same.slice(0, 1).map((first) => {
      const lines = new Set(same.map(formatLocation)).size;
      return { references: same, first, headline: [...lossOf(first), consequence(first, lines)] };
    }),
  );
}

/** What is wrong with one line, or what was done to it. */
export function lineAdvice({ text, replacement, resolution }: StaleReference): Phrase {
  if (replacement === undefined)
    return [{ code: text }, resolution ? " is named no longer." : " is gone. Update or delete the line."];
  return [{ code: text }, resolution ? " becomes " : " should now be ", { code: replacement }, "."];
}

export function followCommand(reference: StaleReference): Phrase[number] {
  return command("fix --follow-renames", reference);
}

/** After the words on the loss, which may have given both names already. */
function markAdvice(reference: StaleReference): Phrase {
  const { text, replacement, gone, resolution } = reference;
  if (resolution || text !== gone.name || replacement !== gone.successor) return lineAdvice(reference);
  return [replacement === undefined ? "Update or delete this line." : "Write the new name on this line."];
}

/** What marks the lines: one mark for a whole folder, and otherwise one for each line. */
export function referenceMarks(
  report: Report,
): { readonly at: StaleReference; readonly others: readonly StaleReference[]; readonly text: string }[] {
  return groupByLoss(report).flatMap(({ references, first, headline }) => {
    if (first.gone.noun !== "folder" || references.length === 1)
      return references.map((at) => ({ at, others: [], text: plainText([...lossOf(at), ". ", ...markAdvice(at)]) }));
    const places = listed([...new Set(references.map(formatLocation))], 20);
    return [
      { at: first, others: references.slice(1), text: plainText([...headline, `: ${places}. `, ...lineAdvice(first)]) },
    ];
  });
}

/** The count, and the command to run. Empty if no reference is stale. */
export function referenceSummary({ references, files }: Report): Phrase {
  const open = references.filter(({ resolution }) => !resolution);
  if (open.length === 0) {
    const isProposed = references.some(({ resolution }) => resolution === "proposed");
    return references.length === 0
      ? []
      : [
          `${plural(references.length, "reference")} ${isProposed ? (references.length === 1 ? "is" : "are") : references.length === 1 ? "was" : "were"} stale.`,
        ];
  }
  // That command regenerates too, so it is not offered while it would overwrite a hand edit.
  const holdsEdits = files.some((file) => file.status === "changed" && isEdited(file) && !file.resolution);
  const followable = holdsEdits ? [] : open.filter(({ isFollowable }) => isFollowable);
  const count = `${plural(open.length, "reference")} ${open.length === 1 ? "is" : "are"} stale.`;
  const which =
    followable.length < open.length ? `${figure(followable.length)} of them` : open.length === 1 ? "it" : "them";
  return followable[0] ? [`${count} `, followCommand(followable[0]), ` updates ${which}.`] : [count];
}

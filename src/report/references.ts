import { isEdited } from "../core/findings/drift";
import type { Finding } from "../core/findings/finding";
import { command, type Phrase } from "../core/findings/phrase";
import { isFollowable, lossOf, type StaleReference } from "../core/findings/reference";
import { groupBy } from "../core/lazy";
import { filesOf, type Report } from "../core/report";
import { formatLocation } from "../core/text/origin";
import { figure, plural } from "../core/text/wording";

const MOST_COMMANDS = 5;

export type ReferenceFinding = Finding & { readonly reference: StaleReference };

/** One thing that is gone, however many lines name it. */
export interface LossGroup {
  readonly findings: readonly ReferenceFinding[];
  readonly first: StaleReference;
  readonly headline: Phrase;
}

export function referenceFindings({ findings }: Report): ReferenceFinding[] {
  return findings.filter((finding): finding is ReferenceFinding => finding.reference !== undefined);
}

function consequence({ resolution, gone }: StaleReference, count: number): string {
  const lines = plural(count, "line");
  if (resolution === "proposed") return `, so the pull request updates ${lines}`;
  return resolution
    ? `, so the bot updated ${lines}`
    : `, but ${lines} still ${count === 1 ? "names" : "name"} ${gone.wording?.subject ?? "it"}`;
}

export function groupByLoss(report: Report): LossGroup[] {
  const groups = groupBy(referenceFindings(report), ({ reference: { kind, gone, resolution } }) =>
    JSON.stringify([kind, gone.name, gone.successor, resolution]),
  );
  return [...groups.values()].flatMap((findings) =>
    findings.slice(0, 1).map(({ reference: first }) => {
      const lines = new Set(findings.map(({ reference }) => formatLocation(reference))).size;
      return { findings, first, headline: [...lossOf(first), consequence(first, lines)] };
    }),
  );
}

export function followCommand({ project }: Finding): Phrase[number] {
  return command("fix --follow-renames", project ?? {});
}

/** The count, and the command to run. Empty if no reference is stale. */
export function referenceSummary(report: Report): Phrase {
  const all = referenceFindings(report);
  const open = all.filter(({ resolution }) => !resolution);
  if (all.length === 0) return [];
  if (open.length === 0) {
    const [one, many] = all.some(({ resolution }) => resolution === "proposed") ? ["is", "are"] : ["was", "were"];
    return [`${plural(all.length, "reference")} ${all.length === 1 ? one : many} stale.`];
  }
  // That command regenerates too, so it is not offered while it would overwrite a hand edit.
  const holdsEdits = filesOf(report).some((file) => file.status === "changed" && isEdited(file) && !file.resolution);
  const followable = holdsEdits ? [] : open.filter(({ reference }) => isFollowable(reference));
  const count = `${plural(open.length, "reference")} ${open.length === 1 ? "is" : "are"} stale.`;
  const which =
    followable.length < open.length ? `${figure(followable.length)} of them` : open.length === 1 ? "it" : "them";
  const commands = [...groupBy(followable, ({ project }) => project).values()].flatMap((same) =>
    same.slice(0, 1).map(followCommand),
  );
  const shown = commands.slice(0, MOST_COMMANDS).flatMap((each, index) => [index > 0 ? " and " : " ", each]);
  const rest = commands.length > MOST_COMMANDS ? ", with the same for the other folders," : "";
  return commands.length > 0
    ? [count, ...shown, `${rest} ${commands.length > 1 ? "update" : "updates"} ${which}.`]
    : [count];
}

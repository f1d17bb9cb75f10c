import { groupBy } from "../core/lazy";
import { driftOf, type FileReport, type Report } from "../core/report";
import { figure, plural } from "../core/text/wording";
import { isEdited } from "./causes";
import { command, ownCommand, type Phrase } from "./phrase";
import { referenceSummary } from "./references";

const UPDATE_BRANCH = "Update the branch from its base, and then regenerate: the drift shows once the two are merged.";

const STALE_BASE = "The base has this drift, and the branch has not.";

function plainSummary({ plain, checked }: Report): Phrase {
  if (!plain) return [];
  const files = plural(plain.files, "agent file");
  const done =
    plain.checks.length === 0
      ? `${files} ${plain.files === 1 ? "was" : "were"} found. References were not checked.`
      : `${files} ${plain.files === 1 ? "was" : "were"} checked for ${plain.checks.join(" and ")}.`;
  return [`${checked === 0 ? "Nothing is generated here" : "Where nothing is generated"}: ${done}`];
}

/** The verdict in a few sentences, ending with the command to run. */
export function summaryOf(report: Report): Phrase {
  const drift = report.plain && report.checked === 0 ? [] : driftSummary(report);
  const parts = [
    plainSummary(report),
    ...(driftOf(report).length > 0 ? [referenceSummary(report), drift] : [drift, referenceSummary(report)]),
  ];
  return parts.filter((part) => part.length > 0).flatMap((part, index) => (index > 0 ? [" ", ...part] : part));
}

function driftSummary(report: Report): Phrase {
  const drift = driftOf(report);
  if (drift.length === 0) {
    return [
      report.checked === 0
        ? "No generated file was compared."
        : report.checked === 1
          ? "The 1 generated file is in sync."
          : `All ${plural(report.checked, "generated file")} are in sync.`,
    ];
  }
  const total = report.checked + drift.filter(({ status }) => status === "orphan" || status === "unmanaged").length;
  const count = `${figure(drift.length)} of ${plural(Math.max(total, drift.length), "generated file")}`;
  const open = drift.filter(({ resolution }) => !resolution);
  const isPast = drift.every(({ resolution }) => resolution && resolution !== "proposed");
  const verdict = `${count} ${isPast ? "had" : drift.length === 1 ? "has" : "have"} drifted.`;
  const rest = open.length < drift.length ? ` The bot left ${figure(open.length)}.` : "";
  if (open.length === 0) return [verdict];
  const own = open.filter(({ isOnlyInMerge }) => !isOnlyInMerge);
  return [
    `${verdict}${rest} `,
    ...(own.length === open.length
      ? nextStep(own)
      : [open.every(({ inherited }) => inherited) ? STALE_BASE : UPDATE_BRANCH]),
  ];
}

/** Never `fix` where that would overwrite a hand edit. `adopt` regenerates the rest too, and leaves what it cannot move. */
function nextStep(drift: readonly FileReport[]): Phrase {
  const projects = [...groupBy(drift, ({ folder }) => folder)].map(([folder, files]) => {
    const edits = files.filter((file) => (isEdited(file) && file.status === "changed") || file.holdsOwnText);
    const name = edits.length === 0 ? "fix" : edits.some(({ isAdoptable }) => isAdoptable) ? "adopt" : undefined;
    return {
      name,
      folder,
      base: files.find(({ base }) => base)?.base,
      generate: files[0]?.generate,
      byHand: edits.filter(({ isAdoptable }) => !isAdoptable).length,
    };
  });
  const commands = projects.flatMap(({ name, ...where }) => (name ? [command(name, where)] : [])).slice(0, 5);
  const byHand = projects.reduce((sum, each) => sum + each.byHand, 0);
  const run = commands.flatMap((each, index) => [index > 0 ? " and " : "Run ", each]);
  const why = projects.some(({ name }) => name === "adopt") ? " to keep the hand edits and regenerate the rest." : ".";
  const move = !drift.some(isEdited)
    ? `Move what you want to keep into the ${byHand === 1 ? "source" : "sources"}`
    : byHand === 1
      ? "Move the hand edit into its source"
      : `Move ${byHand} hand edits into their sources`;
  return [
    ...run,
    ...(run.length > 0 ? [why] : []),
    ...(byHand > 0 ? [`${run.length > 0 ? " " : ""}${move} yourself, before you regenerate.`] : []),
  ];
}

/** How to repair the drift without our command, where that loses nothing. */
export function withoutOurCommand(report: Report): Phrase {
  const open = driftOf(report).filter(({ resolution, isOnlyInMerge }) => !resolution && !isOnlyInMerge);
  const [orphans, stale] = [
    open.filter(({ status }) => status === "orphan"),
    open.filter(({ status }) => status !== "orphan"),
  ];
  const commands = [...new Set(stale.map(ownCommand))];
  const steps: Phrase[] = [
    ...(open.some((file) => isEdited(file) || file.holdsOwnText) ? [["make each hand edit in its source"]] : []),
    ...commands.flatMap((each) => (each === undefined ? [] : [["run ", { command: each }]])),
    ...(orphans.length > 0 ? [["delete the files marked as orphans"]] : []),
    ...(commands.includes(undefined) ? [["change the remaining files as their diffs show"]] : []),
  ];
  return steps.flatMap((step, index) => [index === 0 ? "" : index === steps.length - 1 ? ", and " : ", ", ...step]);
}

import { type FileReport, isEdited } from "../core/findings/drift";
import { isGap } from "../core/findings/not-checked";
import { command, ownCommand, type Phrase, type ProjectCall } from "../core/findings/phrase";
import { groupBy } from "../core/lazy";
import { driftOf, type Report } from "../core/report";
import { figure, inWords, plural } from "../core/text/wording";
import { referenceSummary } from "./references";

const UPDATE_BRANCH = "Update the branch from its base, and then regenerate: the drift shows once the two are merged.";

const STALE_BASE = "The base has this drift, and the branch has not.";

type ProjectFile = FileReport & { readonly project: ProjectCall };

/** The drift that the bot has not dealt with. */
function openDrift({ findings }: Report): ProjectFile[] {
  return findings.flatMap(({ cause, project = {}, resolution }) =>
    cause?.first.drift && !resolution ? cause.files.map((file) => ({ ...file, project })) : [],
  );
}

/** What was looked at, and what for. */
function scopeSummary({ plainFiles, checked, lookedFor }: Report): Phrase {
  if (plainFiles === undefined) return [`Checked for ${inWords(["drift", ...lookedFor])}.`];
  if (plainFiles === 0 && checked === 0) return ["No agent file was found, so nothing was checked."];
  const files = plural(plainFiles, "hand-written agent file");
  const done =
    lookedFor.length === 0 ? `Found ${files}, and made no check on that` : `Checked ${files} for ${inWords(lookedFor)}`;
  return [checked === 0 ? `${done} (nothing is generated, so nothing can drift).` : `${done}.`];
}

function gapSummary({ findings }: Report): Phrase {
  const gaps = findings.filter(isGap).length;
  return gaps === 0
    ? []
    : [`Some of that could not be done, as ${gaps === 1 ? "a warning says" : `${figure(gaps)} warnings say`}.`];
}

function lintSummary({ findings }: Report): Phrase {
  const found = findings.filter(({ check }) => check === "lint");
  const minor = found.find(({ standing }) => standing === "minor");
  if (found.length === 0) return [];
  const count = `Lint has ${plural(found.length, "finding")}`;
  return minor
    ? [`${count}, which `, command("lint", { ...minor.project, base: undefined }), " shows in full."]
    : [`${count}.`];
}

/** The verdict in a few sentences. It starts with what was checked, and ends with the command to run. */
export function summaryOf(report: Report): Phrase {
  const drift =
    report.plainFiles !== undefined && report.checked === 0 && driftOf(report).length === 0 ? [] : driftSummary(report);
  const others = [lintSummary(report), referenceSummary(report)];
  const parts = [
    scopeSummary(report),
    gapSummary(report),
    ...(driftOf(report).length > 0 ? [...others, drift] : [drift, ...others]),
  ];
  return parts.filter((part) => part.length > 0).flatMap((part, index) => (index > 0 ? [" ", ...part] : part));
}

function driftSummary(report: Report): Phrase {
  const drift = driftOf(report);
  if (drift.length === 0) {
    if (report.findings.some((each) => isGap(each) && each.check === undefined))
      return report.checked === 0 ? [] : ["No drift was seen."];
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
  const open = openDrift(report);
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
function nextStep(drift: readonly ProjectFile[]): Phrase {
  const projects = [...groupBy(drift, ({ project }) => project)].map(([project, files]) => {
    const edits = files.filter((file) => (isEdited(file) && file.status === "changed") || file.holdsOwnText);
    const name = edits.length === 0 ? "fix" : edits.some(({ isAdoptable }) => isAdoptable) ? "adopt" : undefined;
    return {
      name,
      project,
      byHand: edits.filter(({ isAdoptable }) => !isAdoptable).length,
    };
  });
  const commands = projects.flatMap(({ name, project }) => (name ? [command(name, project)] : [])).slice(0, 5);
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
  const open = openDrift(report).filter(({ isOnlyInMerge }) => !isOnlyInMerge);
  const [orphans, stale] = [
    open.filter(({ status }) => status === "orphan"),
    open.filter(({ status }) => status !== "orphan"),
  ];
  const commands = [...new Set(stale.map(({ regenerate, project }) => ownCommand(regenerate, project)))];
  const steps: Phrase[] = [
    ...(open.some((file) => isEdited(file) || file.holdsOwnText) ? [["make each hand edit in its source"]] : []),
    ...commands.flatMap((each) => (each === undefined ? [] : [["run ", { command: each }]])),
    ...(orphans.length > 0 ? [["delete the files marked as orphans"]] : []),
    ...(commands.includes(undefined)
      ? [[`change the ${commands.length > 1 ? "remaining" : "generated"} files as their diffs show`]]
      : []),
  ];
  return steps.flatMap((step, index) => [index === 0 ? "" : index === steps.length - 1 ? ", and " : ", ", ...step]);
}

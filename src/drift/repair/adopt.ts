import { type Change, committedContent, type Content, losslessContent, textOf } from "../../core/content";
import { attempt, ignoreErrors, isError } from "../../core/diagnostic";
import { commandText } from "../../core/findings/phrase";
import { groupBy } from "../../core/lazy";
import { climbsOut, isAbsolutePath } from "../../core/paths";
import { splitLines } from "../../core/text/diff";
import { encodeLossless } from "../../core/text/encoding";
import { formatLocation, type Location, locationOf, type SourceEdit } from "../../core/text/origin";
import { splitAtPlaceholders } from "../../core/text/placeholders";
import { Traced } from "../../core/text/traced";
import type { Drift } from "../check";
import { losesEdits } from "../classify/lost-edits";
import { compareContent, compareFile, passes } from "../compare/compare-file";
import { isText, isTraceable, modeDiffers, sameLines } from "../compare/equivalence";
import { offsetsOf } from "../compare/lines";
import type { DriftedFile } from "../drifted-file";
import type { OutputPlan } from "../plan/output-plan";
import type { Planner, Project } from "../project";
import { candidatesFor } from "./candidates";
import { CannotAdopt, HOLDS_SECRET, IGNORED_SOURCE } from "./cannot-adopt";
import { prove, proveTogether, Trial } from "./proof";
import { changesFor, conflictsAmong } from "./source-changes";
import { typedText } from "./typed-text";

export interface Adopted {
  readonly path: string;
  readonly into: readonly Location[];
}

export interface Adoption {
  /** The changes to the sources. */
  readonly changes: readonly Change[];
  readonly adopted: readonly Adopted[];
  /** Why each of the other edited files cannot be adopted. */
  readonly declined: ReadonlyMap<string, string>;
}

/** A changed file that may hold something which no source has. */
export function mayHoldEdits({ status, cause, drift }: DriftedFile): boolean {
  return drift && status === "changed" && cause !== "source";
}

function trialFor(project: Project, plan: OutputPlan, finding: DriftedFile): Trial {
  const { path, committed, expected } = finding;
  if (!committed || !expected || !isText(committed) || !isTraceable(expected))
    throw new CannotAdopt("it is not a text file of a size that can be traced");
  if (modeDiffers(expected, () => committed.executable?.())) throw new CannotAdopt("its executable bit was changed");
  const typed = typedText(finding);
  // People's own part of a merged file may hold secrets, which are hidden on both sides alike.
  const rendered = expected.shared ? withHidden(expected, finding.redacted.rendered()) : expected;
  // A line that only looks like one with an unknown would be adopted as a second reference to it.
  if (splitAtPlaceholders(typed).length > splitAtPlaceholders(textOf(rendered)).length)
    throw new CannotAdopt(HOLDS_SECRET);
  return new Trial(project, plan, path, rendered, typed, candidatesFor(plan, path, rendered.traced(), typed));
}

/** `content` with the lines of `hidden` where the two differ. */
function withHidden(content: Content, hidden: string): Content {
  if (textOf(content) === hidden) return content;
  const lines = splitLines(textOf(content));
  const offsets = offsetsOf(lines);
  const parts = splitLines(hidden).map((line, at) =>
    line === lines[at] ? content.traced().slice(offsets[at] ?? 0, offsets[at + 1]) : Traced.plain(line),
  );
  return { ...content, ...losslessContent(Traced.join(parts)) };
}

/** Edits that are each fine alone may, together, break a source for another tool or undo one another. Why, by file. */
async function objectionsTo(
  project: Project,
  planner: Planner,
  trials: readonly Trial[],
): Promise<Map<string, string>> {
  const editsOf = (some: readonly Trial[]): SourceEdit[] => some.flatMap(({ edits = [] }) => edits);
  const revision = project.withChanges(changesFor(project, editsOf(trials)));
  const plan = await planner(revision);
  const edited = groupBy(editsOf(trials), ({ source }) => source.path);
  const readers = plan.paths().filter((path) => plan.inputPaths(path).some((input) => edited.has(input)));
  const inputs = new Set(readers.flatMap((path) => plan.inputPaths(path)));
  const found = [...plan.diagnostics];
  // A source that is no output's own input, such as an ingot, may be read by any.
  for (const path of [...edited.keys()].every((source) => inputs.has(source)) ? readers : plan.paths())
    attempt(ignoreErrors, () => compareFile(plan, path, revision.outputs, (each) => found.push(each)));
  const broken = new Set(found.filter(isError).map(({ path }) => path));
  const culprits = trials.filter((trial) => editsOf([trial]).some(({ source }) => broken.has(source.path)));
  if (broken.size > 0) {
    const reason = "with the edit in its source, other files would no longer render";
    return new Map((culprits.length > 0 ? culprits : trials).map(({ path }) => [path, reason]));
  }
  const isUndone = ({ path, rendered, typed, reads, edits = [] }: Trial): boolean => {
    if (![...reads].some((source) => edited.get(source)?.some((edit) => !edits.includes(edit)))) return false;
    const compared = compareContent(
      plan,
      path,
      committedContent(() => encodeLossless(typed)),
      ignoreErrors,
    );
    return (
      !passes(compared) &&
      (!("expected" in compared) || losesEdits(path, textOf(rendered), typed, textOf(compared.expected)))
    );
  };
  return new Map(trials.filter(isUndone).map(({ path }) => [path, "the edit to another file would undo it"]));
}

/** Works out how to move hand edits into the sources. Nothing is written here. */
export async function planAdoption(project: Project, { files, comparison }: Drift): Promise<Adoption> {
  const { plan, planner } = comparison;
  const declined = new Map<string, string>();
  // A link to another output is adopted as that one.
  const edited = files.filter(
    (file) =>
      mayHoldEdits(file) && file.realPath !== undefined && !(file.realPath !== file.path && plan.has(file.realPath)),
  );
  const trials = edited.flatMap((finding) => {
    try {
      return [trialFor(project, plan, finding)];
    } catch (thrown) {
      if (!(thrown instanceof CannotAdopt)) throw thrown;
      declined.set(finding.path, thrown.message);
      return [];
    }
  });
  // Git is asked once which sources it ignores, and not for each edit.
  project.ignoredByGit(
    trials.flatMap(({ reads }) => [...reads]).filter((path) => !climbsOut(path) && !isAbsolutePath(path)),
  );
  const accepted = (): Trial[] => trials.filter(({ path }) => !declined.has(path));
  const decline = (reasons: Iterable<readonly [string, string]>): void => {
    for (const [path, reason] of reasons) declined.set(path, reason);
  };
  if (plan.isCheap) await prove(project, planner, trials);
  else for (const trial of trials) trial.advance();
  decline(trials.flatMap(({ path, edits, reason }) => (edits ? [] : [[path, reason] as const])));
  decline(conflictsAmong(new Map(accepted().map(({ path, edits = [] }) => [path, edits]))));

  for (let isOpen = true; isOpen && accepted().length > 0;) {
    const objections = await (plan.isCheap ? objectionsTo : proveTogether)(project, planner, accepted()).catch(
      (thrown: unknown) => {
        if (!(thrown instanceof CannotAdopt)) throw thrown;
        return new Map(accepted().map(({ path }) => [path, thrown.message]));
      },
    );
    decline(objections);
    isOpen = plan.isCheap && objections.size > 0;
  }
  let changes: Change[] = [];
  try {
    changes = changesFor(
      project,
      accepted().flatMap(({ edits = [] }) => edits),
    );
  } catch (thrown) {
    // Someone has saved a source since the proof read it.
    if (!(thrown instanceof CannotAdopt)) throw thrown;
    decline(accepted().map(({ path }) => [path, thrown.message]));
  }
  return {
    changes,
    adopted: accepted().map(({ path, edits = [] }) => ({ path, into: edits.map(locationOf) })),
    declined,
  };
}

/** Tells, of each hand edit, whether `adopt` would move it, so that advice offers that only where it works. */
export async function withAdoptionAdvice(project: Project, verdict: Drift): Promise<Drift> {
  const files = verdict.files.filter((file) => mayHoldEdits(file) && file.cause !== "unknown");
  if (files.length === 0) return verdict;
  const { adopted, declined } = await planAdoption(project, { ...verdict, files });
  const paths = new Set(adopted.map(({ path }) => path));
  const advised = (file: DriftedFile): DriftedFile => {
    const reason = file.isRemote ? undefined : declined.get(file.path);
    const notes = reason === undefined ? file.notes : [...file.notes, `The edit cannot be moved for you: ${reason}.`];
    return {
      ...file,
      notes,
      isAdoptable: paths.has(verdict.comparison.links.get(file.path) ?? file.path) || paths.has(file.path),
    };
  };
  return { ...verdict, files: verdict.files.map(advised) };
}

/** What a person can do about an edit that stays where it is. */
export function cureByHand({ call }: Project, { sources: [source], isRemote }: DriftedFile): string {
  if (isRemote) return "Change it in that repository, or list the file under `ignore`.";
  return `Make the edit ${source ? `at ${formatLocation(source)}` : "in its source"} yourself, then run ${commandText("fix --discard-edits", call)}.`;
}

/** Why `adopt`, or the bot when it adopts, leaves a file. Nothing if it does not. */
export function notAdopted(project: Project, { declined }: Adoption, finding: DriftedFile): string | undefined {
  const reason = declined.get(finding.path);
  const unignore = `Change .gitignore so that git keeps that file, and run ${commandText("adopt", project.call)} again. A pattern for outputs should start with a slash.`;
  return (
    reason && `Not adopted: ${reason}. ${reason.startsWith(IGNORED_SOURCE) ? unignore : cureByHand(project, finding)}`
  );
}

/** The verdict on the adopted sources. An adopted file holds no edit any more, and gets the render's last line end. */
export function afterAdoption(verdict: Drift, { adopted }: Adoption): Drift {
  const paths = new Set(adopted.map(({ path }) => path));
  const settled = (file: DriftedFile): DriftedFile => {
    const { path, expected, committed } = file;
    return {
      ...file,
      cause: "source",
      drift: file.drift || Boolean(expected?.shared && committed && sameLines(path, expected, committed)),
    };
  };
  return { ...verdict, files: verdict.files.map((file) => (paths.has(file.path) ? settled(file) : file)) };
}

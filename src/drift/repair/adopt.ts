import { type Change, textOf } from "../../core/content";
import { attempt, ignoreErrors } from "../../core/diagnostic";
import { groupBy } from "../../core/lazy";
import { climbsOut, isAbsolutePath } from "../../core/paths";
import { hasErrors } from "../../core/report";
import { decodeLossless, encodeLossless } from "../../core/text/encoding";
import { formatLocation, type Location, locationOf } from "../../core/text/origin";
import { splitAtPlaceholders } from "../../core/text/placeholders";
import type { Verdict } from "../check";
import { compareContent, passes } from "../compare/compare-file";
import { compareProject } from "../compare/compare-project";
import { isText, isTraceable, sameLines } from "../compare/equivalence";
import type { Finding } from "../finding";
import type { Project } from "../project";
import type { LeftFile } from "./repair";
import { CannotAdopt, type Side, type SourceEdit, sourceEditsFor } from "./source-edits";

export interface Adopted {
  readonly path: string;
  readonly into: readonly Location[];
}

export interface Adoption {
  /** The changes to the sources. */
  readonly changes: readonly Change[];
  readonly adopted: readonly Adopted[];
  readonly left: readonly LeftFile[];
}

const SIDES: readonly Side[] = ["previous", "next"];
const keyOf = ({ source, start, end, text }: SourceEdit): string => JSON.stringify([source.path, start, end, text]);

/** A changed file that may hold something which no source has. */
export function mayHoldEdits({ status, cause, drift }: Finding): boolean {
  return drift && status === "changed" && cause !== "source";
}

function changesFor({ current: { sources } }: Project, edits: readonly SourceEdit[]): Change[] {
  const unique = [...new Map(edits.map((edit) => [keyOf(edit), edit])).values()];
  return Array.from(
    groupBy(unique, ({ source }) => source.path),
    ([label, own]) => {
      const isInside = !climbsOut(label) && !isAbsolutePath(label);
      const [path, bytes] = isInside
        ? [sources.resolve(label).path, attempt(ignoreErrors, () => sources.read(label))]
        : [label];
      if (!bytes || climbsOut(path)) throw new CannotAdopt(`its source ${label} lies outside the project`);
      const original = decodeLossless(bytes);
      if (original !== own[0]?.source.text) throw new CannotAdopt(`its source ${label} is not UTF-8`);
      let at = 0;
      let text = "";
      for (const edit of own.sort((a, b) => a.start - b.start || a.end - b.end)) {
        if (edit.start < at)
          throw new CannotAdopt(`two of its edits belong on the same text, at ${formatLocation(locationOf(edit))}`);
        text = text + original.slice(at, edit.start) + edit.text;
        at = edit.end;
      }
      return { path, bytes: encodeLossless(text + original.slice(at)), executable: sources.executable(label) ?? false };
    },
  );
}

/** Edits that provably make the file come out as it was typed. */
async function provenEdits(
  project: Project,
  { comparison: { planner } }: Verdict,
  finding: Finding,
): Promise<SourceEdit[]> {
  const { path, committed, expected, redacted, cause } = finding;
  // Without git there is no baseline, but a render that `fix` itself wrote shows that the sources have not moved on.
  const isKnownEdit =
    cause === "hand-edit" ||
    (!project.history && expected && project.writeLog?.wroteLast(path, redacted.filled(expected)));
  if (cause === "both") throw new CannotAdopt("its source changed too, so the edit cannot be told from stale text");
  if (!isKnownEdit) throw new CannotAdopt("no revision shows it in sync, so an edit cannot be told from stale text");
  if (!committed || !expected || !isText(committed) || !isTraceable(expected))
    throw new CannotAdopt("it is not a text file of a size that can be traced");
  for (const side of SIDES) {
    const edits = sourceEditsFor(path, expected.traced(), redacted.committed(), side);
    const plan = await planner(project.withChanges(changesFor(project, edits)));
    const compared = compareContent(plan, path, committed, ignoreErrors);
    if (!plan.isUsable || !passes(compared) || !("expected" in compared)) continue;
    // A typed `${env:X}` would become a live reference, whose unknown matches the very text that was typed.
    const addsUnknown =
      splitAtPlaceholders(textOf(compared.expected)).length > splitAtPlaceholders(redacted.committed()).length;
    if (!addsUnknown && sameLines(path, compared.expected, committed)) return edits;
  }
  throw new CannotAdopt("with the edit in its source, it would not come out as typed");
}

/** The files whose edits touch a source line that another file edits differently. */
function conflictsAmong(proven: ReadonlyMap<string, readonly SourceEdit[]>): Map<string, string> {
  const claims = [...proven].flatMap(([path, edits]) => edits.map((edit) => ({ path, edit, at: locationOf(edit) })));
  const lineKeys = ({ at: { path, line = 0, endLine = line }, edit }: (typeof claims)[number]): string[] =>
    edit.start === edit.end && edit.text.endsWith("\n")
      ? [`${path}:before ${line}`]
      : Array.from({ length: endLine - line + 1 }, (_, index) => `${path}:${line + index}`);
  const conflicts = new Map<string, string>();
  for (const rivals of groupBy(
    claims.flatMap((claim) => lineKeys(claim).map((key) => ({ key, ...claim }))),
    ({ key }) => key,
  ).values()) {
    const versions = new Map(
      Array.from(
        groupBy(rivals, ({ path }) => path),
        ([path, own]) => [path, own.map(({ edit }) => keyOf(edit)).join()],
      ),
    );
    for (const { path, at } of rivals) {
      const other = [...versions].find(([, version]) => version !== versions.get(path))?.[0];
      if (other !== undefined)
        conflicts.set(path, `its edit conflicts with the one in ${other}: both change ${formatLocation(at)}`);
    }
  }
  return conflicts;
}

/** Works out how to move hand edits into the sources. Nothing is written here. */
export async function planAdoption(project: Project, verdict: Verdict): Promise<Adoption> {
  const proven = new Map<string, readonly SourceEdit[]>();
  const declined = new Map<string, string>();
  const candidates = verdict.files.filter(
    (finding) => mayHoldEdits(finding) && !verdict.comparison.links.has(finding.path),
  );
  const declineOn = (paths: readonly string[], thrown: unknown): void => {
    if (!(thrown instanceof CannotAdopt)) throw thrown;
    for (const path of paths) declined.set(path, thrown.message);
  };
  for (const finding of candidates) {
    await provenEdits(project, verdict, finding).then(
      (edits) => proven.set(finding.path, edits),
      (thrown: unknown) => declineOn([finding.path], thrown),
    );
  }
  for (const [path, reason] of conflictsAmong(proven)) declined.set(path, reason);

  let changes: Change[] = [];
  const accepted = (): [string, readonly SourceEdit[]][] => [...proven].filter(([path]) => !declined.has(path));
  try {
    const all = changesFor(
      project,
      accepted().flatMap(([, edits]) => edits),
    );
    const { planner } = verdict.comparison;
    const current = project.withChanges(all);
    // An edit that is fine for one tool can break the source for another.
    const after = all.length > 0 ? compareProject({ ...project, current }, await planner(current), planner) : undefined;
    if (after && hasErrors(after))
      throw new CannotAdopt("with the edit in its source, other files would no longer render");
    changes = all;
  } catch (thrown) {
    declineOn(
      accepted().map(([path]) => path),
      thrown,
    );
  }
  const left = candidates.flatMap(({ path, sources: [source], isRemote }) => {
    const reason = declined.get(path);
    const cure = isRemote
      ? "Change it in that repository, or list the file under `ignore`."
      : source
        ? `Make the edit at ${formatLocation(source)} yourself, then run \`agloom-drift fix --discard-edits\`.`
        : "";
    return reason === undefined ? [] : [{ path, reason: `Not adopted: ${reason}. ${cure}`.trim() }];
  });
  return { changes, left, adopted: accepted().map(([path, edits]) => ({ path, into: edits.map(locationOf) })) };
}

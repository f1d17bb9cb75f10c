import { committedContent, type Content, textOf } from "../../core/content";
import { ignoreErrors } from "../../core/diagnostic";
import { encodeLossless } from "../../core/text/encoding";
import { sha256 } from "../../core/text/hash";
import type { SourceEdit } from "../../core/text/origin";
import { splitAtPlaceholders } from "../../core/text/placeholders";
import { compareContent, passes } from "../compare/compare-file";
import { partKey, partsOf } from "../compare/parts";
import type { OutputPlan } from "../plan/output-plan";
import type { Planner, Project } from "../project";
import type { Candidate } from "./candidates";
import { CannotAdopt, HOLDS_SECRET } from "./cannot-adopt";
import { changesFor } from "./source-changes";

const NOT_AS_TYPED = "with the edit in its source, it would not come out as typed";

/** One file's search for edits to the sources that make it come out as typed. */
export class Trial {
  /** The edits that are being tried, or that were proved. */
  edits: readonly SourceEdit[] | undefined;
  private refusal: string | undefined;
  private readonly tried = new Set<string>();
  /** The sources that its render reads. */
  readonly reads: ReadonlySet<string>;

  constructor(
    private readonly project: Project,
    plan: OutputPlan,
    readonly path: string,
    readonly rendered: Content,
    readonly typed: string,
    private readonly candidates: Candidate[],
  ) {
    this.reads = new Set([
      ...plan.inputPaths(path),
      ...rendered.traced().pieces.flatMap(({ origin }) => origin?.source.path ?? []),
    ]);
  }

  get reason(): string {
    return this.refusal ?? NOT_AS_TYPED;
  }

  /** Takes up the next candidate that can be written. Whether there was one. */
  advance(): boolean {
    this.edits = undefined;
    for (let next = this.candidates.shift(); next; next = this.candidates.shift()) {
      try {
        const edits = next();
        const key =
          edits &&
          JSON.stringify(changesFor(this.project, edits).map(({ path, bytes }) => [path, bytes && sha256(bytes)]));
        if (!key || this.tried.has(key)) continue;
        this.tried.add(key);
        this.edits = edits;
        return true;
      } catch (thrown) {
        if (!(thrown instanceof CannotAdopt)) throw thrown;
        if (thrown.isFinal || thrown.message === HOLDS_SECRET) this.refusal = thrown.message;
        if (thrown.isFinal) return false;
      }
    }
    return false;
  }

  holdsIn(plan: OutputPlan): boolean {
    const { path, typed, rendered } = this;
    const compared = compareContent(
      plan,
      path,
      committedContent(() => encodeLossless(typed)),
      ignoreErrors,
    );
    if (!passes(compared) || !("expected" in compared)) return false;
    // A typed `${env:X}` would become a live reference, whose unknown matches the very text that was typed.
    if (splitAtPlaceholders(textOf(compared.expected)).length > splitAtPlaceholders(typed).length) return false;
    if (!rendered.shared) return true;
    // A merged file also passes if the sources have stopped rendering some of it, which then seems to be people's.
    const ours = new Set(
      partsOf(path, rendered)
        .filter(({ isOurs }) => isOurs)
        .map(partKey),
    );
    return partsOf(
      path,
      plan.render(
        path,
        committedContent(() => encodeLossless(typed)),
        "preserving",
      ).content,
    ).every((part) => part.isOurs || !ours.has(partKey(part)));
  }
}

/** Groups in which no file's edits touch what another one reads, so that one plan can prove them all. */
function batchesOf(trials: readonly Trial[]): Trial[][] {
  const batches: { members: Trial[]; read: Set<string>; written: Set<string> }[] = [];
  for (const trial of trials) {
    const writes = (trial.edits ?? []).map(({ source }) => source.path);
    let batch = batches.find(
      ({ read, written }) =>
        !writes.some((path) => read.has(path)) && ![...trial.reads, ...writes].some((path) => written.has(path)),
    );
    if (!batch) batches.push((batch = { members: [], read: new Set(), written: new Set() }));
    batch.members.push(trial);
    for (const path of trial.reads) batch.read.add(path);
    for (const path of writes) batch.written.add(path);
  }
  return batches.map(({ members }) => members);
}

/** Leaves each trial with proved edits, or with none. The sources are planned once for many files. */
export async function prove(project: Project, planner: Planner, trials: readonly Trial[]): Promise<void> {
  const failuresIn = async (batch: readonly Trial[]): Promise<Trial[]> => {
    const plan = await planner(
      project.withChanges(
        changesFor(
          project,
          batch.flatMap(({ edits = [] }) => edits),
        ),
      ),
    );
    if (plan.isUsable) return batch.filter((trial) => !trial.holdsIn(plan));
    if (batch.length === 1) return [...batch];
    const half = batch.length >> 1;
    return [...(await failuresIn(batch.slice(0, half))), ...(await failuresIn(batch.slice(half)))];
  };
  for (let open = trials; (open = open.filter((trial) => trial.advance())).length > 0;) {
    const failed: Trial[][] = [];
    for (const batch of batchesOf(open)) failed.push(await failuresIn(batch));
    open = failed.flat();
  }
}

/** One plan for all edits. Gives why each trial failed. One whose source a failed one edits too is not proved either. */
export async function proveTogether(
  project: Project,
  planner: Planner,
  trials: readonly Trial[],
): Promise<Map<string, string>> {
  const plan = await planner(
    project.withChanges(
      changesFor(
        project,
        trials.flatMap(({ edits = [] }) => edits),
      ),
    ),
  );
  const sourcesOf = ({ edits = [] }: Trial): string[] => edits.map(({ source }) => source.path);
  const failed = new Set(trials.filter((trial) => !plan.isUsable || !trial.holdsIn(plan)));
  const doubted = new Set([...failed].flatMap(sourcesOf));
  const reasonFor = (trial: Trial): string =>
    failed.has(trial) ? trial.reason : "it shares a source with an edit that cannot be moved";
  return new Map(
    trials
      .filter((trial) => failed.has(trial) || sourcesOf(trial).some((path) => doubted.has(path)))
      .map((trial) => [trial.path, reasonFor(trial)]),
  );
}

import { type Change, type Content, textOf } from "../../core/content";
import { type Diagnostic, ignoreErrors, isError } from "../../core/diagnostic";
import { commandText } from "../../core/findings/phrase";
import { remember } from "../../core/lazy";
import { byBytes } from "../../core/paths";
import { decodeLossless } from "../../core/text/encoding";
import { type Unknown, unknownsIn } from "../../core/text/placeholders";
import type { Drift } from "../check";
import { compareContent, type FileComparison, passes, readCommitted } from "../compare/compare-file";
import type { ProjectComparison } from "../compare/compare-project";
import { hasUnknowns } from "../compare/equivalence";
import { ignoreMatcher } from "../compare/exclusions";
import { writablePath } from "../compare/links";
import { renderUntilStable } from "../compare/stable-render";
import type { DriftedFile } from "../drifted-file";
import type { OutputPlan } from "../plan/output-plan";
import type { Project } from "../project";
import { RedactedDiff } from "../redact/redacted-diff";
import { droppedDenyRules } from "./deny-rules";

export interface LeftFile {
  readonly path: string;
  readonly reason: string;
}

export interface Repair {
  /** Outputs at their real paths, then the tools' own records of them. */
  readonly changes: readonly Change[];
  /** The outputs alone, under the paths that reports give them. */
  readonly outputs: readonly Change[];
  readonly left: readonly LeftFile[];
  readonly warnings: readonly Diagnostic[];
  /** The unknowns that were filled from the real environment, by file. */
  readonly revealed: ReadonlyMap<string, readonly Unknown[]>;
}

export interface RepairPolicy {
  /** Why a file is to be left as it is, if so. */
  spare(finding: DriftedFile): string | undefined;
  /** A local repair also writes git-ignored outputs, and takes from the environment what no file holds. */
  readonly local: boolean;
  readonly discardsOwnText?: boolean | undefined;
}

/** What a repair needs to know of one file. */
type Target = Pick<DriftedFile, "path" | "committed" | "expected" | "basis" | "fill">;

const UNMANAGED = "No source renders it, and it is never deleted. Move it into the sources, delete it, or `ignore` it.";

function missingValue({ call }: Project, unknowns: readonly Unknown[], local: boolean): string {
  const names = [...new Set(unknowns.flatMap((unknown) => unknown.names))].join(", ");
  const cure = local
    ? `Set ${names} and run again.`
    : `Run ${commandText("fix", call)} where the value is known, or list it in allow-env if it is no secret.`;
  return `It needs ${unknowns.map(({ reference }) => reference).join(", ")}, and holds no value to keep. ${cure}`;
}

class RepairPlanner {
  readonly outputs: Change[] = [];
  readonly left: LeftFile[] = [];
  readonly warnings: Diagnostic[] = [];
  readonly revealed = new Map<string, readonly Unknown[]>();
  /** The files that were left for want of a value, by the reference that asks for it. */
  readonly wanting = new Map<string, string>();
  private readonly revealing = new Map<string, Promise<OutputPlan>>();

  constructor(
    private readonly project: Project,
    private readonly comparison: ProjectComparison,
    private readonly isLocal: boolean,
  ) {}

  async write(target: Target): Promise<void> {
    const { path, committed, fill } = target;
    const unfilled = (content: Content | undefined): Unknown[] =>
      content && hasUnknowns(content) ? unknownsIn(decodeLossless(fill(content))) : [];
    // A git-ignored file has no committed value to keep, so whatever is set wins.
    const wanted =
      this.comparison.ignored.has(path) && hasUnknowns(target.expected)
        ? unknownsIn(textOf(target.expected))
        : unfilled(target.expected);
    const expected = this.isLocal && wanted.length > 0 ? await this.reveal(target, wanted) : target.expected;
    const missing = unfilled(expected);
    for (const { reference } of missing) this.wanting.set(reference, path);
    if (missing.length > 0) this.left.push({ path, reason: missingValue(this.project, missing, this.isLocal) });
    else
      this.outputs.push({
        path,
        bytes: expected && fill(expected),
        executable: expected?.executable?.() ?? committed?.executable?.() ?? false,
      });
  }

  /** An output that the check has nothing against, but that the real environment may make stale, or first make at all. */
  async refresh(path: string, compared: FileComparison): Promise<void> {
    const { comparison, project } = this;
    const committed = readCommitted(project.current.outputs, path);
    const known = "expected" in compared ? compared.expected : undefined;
    if (compared.status === "invalid") {
      const [fault] = comparison.plan.render(path, committed, "as-tool").diagnostics.filter(isError);
      this.left.push({ path, reason: `It ${fault?.message ?? "cannot be rendered"}. ${fault?.remedy ?? ""}` });
    }
    if (compared.status === "uncompared" ? committed && !comparison.ignored.has(path) : !hasUnknowns(known)) return;
    const real = compareContent(await this.planWith(undefined), path, committed, ignoreErrors);
    if (passes(real) || !("expected" in real) || real.obstacle) {
      if (!committed)
        this.left.push({
          path,
          reason: `It needs environment variables that are not set. ${commandText("check", project.call)} names them.`,
        });
      return;
    }
    const redacted = new RedactedDiff(comparison, { path, committed, renders: [] }, known);
    this.revealed.set(path, []);
    await this.write({
      path,
      committed,
      expected: real.expected,
      basis: committed,
      fill: (content) => redacted.filled(content),
    });
  }

  private async reveal(target: Target, wanted: readonly Unknown[]): Promise<Content | undefined> {
    const plan = await this.planWith(wanted);
    const { expected, obstacle } = renderUntilStable(plan, target.path, target.basis);
    // A real value may break a file where its placeholder did not.
    const told = new Set(this.comparison.diagnostics.map(({ message }) => message));
    this.warnings.push(
      ...plan
        .render(target.path, target.basis, "as-tool")
        .diagnostics.filter((each) => !isError(each) && !told.has(each.message)),
    );
    if (!obstacle) this.revealed.set(target.path, wanted);
    return obstacle ? target.expected : expected;
  }

  /** The plan with these unknowns, or with all, filled from the real environment. */
  private planWith(wanted: readonly Unknown[] | undefined): Promise<OutputPlan> {
    const references = wanted?.map(({ reference }) => reference).sort();
    const isWanted = ({ reference }: Unknown): boolean => references?.includes(reference) ?? true;
    return remember(this.revealing, String(references), () => this.comparison.planner(this.project.current, isWanted));
  }
}

/** The changes that bring a project in sync. Nothing is written here. */
export async function planRepair(
  project: Project,
  { comparison, files }: Drift,
  policy: RepairPolicy,
): Promise<Repair> {
  const { plan, unchecked, ignored } = comparison;
  const { outputs: tree } = project.current;
  const planner = new RepairPlanner(project, comparison, policy.local);
  const isIgnored = ignoreMatcher(project.settings);
  // A link to another output comes right when that one does.
  const isOwnFile = (path: string): boolean => {
    const real = writablePath(tree, path);
    return real === path || (real !== undefined && (!plan.has(real) || isIgnored(real)));
  };
  const drifted = files.filter(({ drift }) => drift);
  // Orphans come last, when it is known which values no other file can get.
  for (const finding of drifted.toSorted((a, b) => Number(a.status === "orphan") - Number(b.status === "orphan"))) {
    const { path, status, obstacle } = finding;
    const reason =
      status === "unmanaged"
        ? UNMANAGED
        : (obstacle ??
          (isOwnFile(path)
            ? ((policy.discardsOwnText ? undefined : finding.ownText) ??
              policy.spare(finding) ??
              lastHolder(finding, planner.wanting))
            : undefined));
    if (reason !== undefined) planner.left.push({ path, reason });
    else if (isOwnFile(path)) await planner.write(finding);
  }
  const handled = new Set(drifted.map(({ path }) => path));
  for (const [path, compared] of policy.local ? new Map([...unchecked, ...ignored]) : [])
    if (!handled.has(path) && isOwnFile(path)) await planner.refresh(path, compared);

  // Deletions go first, since one may make room for a file or a folder.
  const outputs = planner.outputs.sort((a, b) => Number(a.bytes !== undefined) - Number(b.bytes !== undefined));
  const real = new Map(outputs.map((change) => [writablePath(tree, change.path) ?? change.path, change]));
  const written = new Set(outputs.map(({ path }) => path));
  return {
    changes: [...Array.from(real, ([path, change]) => ({ ...change, path })), ...recordChanges(project, plan, outputs)],
    outputs,
    left: planner.left.sort((a, b) => byBytes(a.path, b.path)),
    warnings: [...planner.warnings, ...drifted.filter(({ path }) => written.has(path)).flatMap(droppedDenyRules)],
    revealed: planner.revealed,
  };
}

/** Why an orphan stays: it may be the only file with a value that its successor needs, as after a rename of the source. */
function lastHolder({ status, redacted }: DriftedFile, wanting: ReadonlyMap<string, string>): string | undefined {
  const held = status === "orphan" && wanting.size > 0 ? unknownsIn(redacted.committed()) : [];
  const needed = held.find(({ reference }) => wanting.has(reference))?.reference;
  return (
    needed &&
    `It holds the value of ${needed}, which ${wanting.get(needed) ?? ""} still needs. It goes once that file is written.`
  );
}

function recordChanges({ current }: Project, plan: OutputPlan, changes: readonly Change[]): Change[] {
  const written = new Map(changes.map(({ path, bytes }) => [path, bytes]));
  return plan.plans
    .flatMap((each) => each.records ?? [])
    .flatMap((record) => {
      const before =
        written.size > 0 && !current.sources.resolve(record.path).linked
          ? current.sources.read(record.path)
          : undefined;
      const bytes = before && record.update(before, written);
      return before && bytes && !bytes.equals(before) ? [{ path: record.path, bytes, executable: false }] : [];
    });
}

import type { Change, Content } from "../../core/content";
import { remember } from "../../core/lazy";
import { decodeLossless } from "../../core/text/encoding";
import { type Unknown, unknownsIn } from "../../core/text/placeholders";
import type { Verdict } from "../check";
import { readCommitted } from "../compare/compare-file";
import { hasUnknowns } from "../compare/equivalence";
import { renderUntilStable } from "../compare/stable-render";
import type { Finding } from "../finding";
import type { OutputPlan } from "../plan/output-plan";
import type { Project } from "../project";
import { RedactedDiff } from "../redact/redacted-diff";

/** What a repair needs to know of one file. */
export type RepairTarget = Pick<Finding, "path" | "committed" | "expected" | "basis" | "redacted">;

export interface LeftFile {
  readonly path: string;
  readonly reason: string;
}

export interface Repair {
  /** Outputs first, then the tools' own records of them. */
  readonly changes: readonly Change[];
  readonly left: readonly LeftFile[];
  /** The unknowns that were filled from the real environment, by file. */
  readonly revealed: ReadonlyMap<string, readonly Unknown[]>;
}

export interface RepairPolicy {
  /** Why a file is to be left as it is, if so. */
  spare(finding: Finding): string | undefined;
  /** A local repair also writes git-ignored outputs, and takes from the environment what no file holds. */
  readonly local: boolean;
}

/** Stale outputs that are not compared: git-ignored ones, and missing ones whose shape depends on an unknown. */
function uncheckedTargets(project: Project, { comparison }: Verdict): RepairTarget[] {
  return [...comparison.unchecked].flatMap(([path, compared]) => {
    const committed = readCommitted(project.current.outputs, path);
    const isStale =
      compared.status === "uncompared" ? !committed : compared.status === "missing" || compared.status === "changed";
    if (!isStale || comparison.links.has(path) || ("obstacle" in compared && compared.obstacle)) return [];
    const expected = "expected" in compared ? compared.expected : undefined;
    return [
      {
        path,
        committed,
        expected,
        basis: committed,
        redacted: new RedactedDiff(comparison, { path, committed, renders: [] }, expected),
      },
    ];
  });
}

function missingValue(unknowns: readonly Unknown[], local: boolean): string {
  const names = [...new Set(unknowns.flatMap((unknown) => unknown.names))].join(", ");
  const cure = local
    ? `Set ${names} and run again.`
    : "Run `agloom-drift fix` where the value is known, or list it in allow-env if it is no secret.";
  return `It needs ${unknowns.map(({ reference }) => reference).join(", ")}, and holds no value to keep. ${cure}`;
}

/** The changes that bring a project in sync. Nothing is written here. */
export async function planRepair(project: Project, verdict: Verdict, policy: RepairPolicy): Promise<Repair> {
  const { plan, planner, links } = verdict.comparison;
  const changes: Change[] = [];
  const left: LeftFile[] = [];
  const revealed = new Map<string, readonly Unknown[]>();
  const revealing = new Map<string, Promise<OutputPlan>>();
  const unfilled = ({ redacted }: RepairTarget, content: Content | undefined): Unknown[] =>
    content && hasUnknowns(content) ? unknownsIn(decodeLossless(redacted.filled(content))) : [];

  /** `wanted` is absent where no render could say which unknowns the file needs. */
  const reveal = async (target: RepairTarget, wanted: readonly Unknown[] | undefined): Promise<Content | undefined> => {
    const references = wanted?.map(({ reference }) => reference).sort();
    const isWanted = ({ reference }: Unknown): boolean => references?.includes(reference) ?? true;
    const real = await remember(revealing, String(references), () => planner(project.current, isWanted));
    const { expected, obstacle } = renderUntilStable(real, target.path, target.basis);
    if (!obstacle) revealed.set(target.path, wanted ?? []);
    return obstacle ? target.expected : expected;
  };

  const repair = async (target: RepairTarget, isUncompared: boolean): Promise<void> => {
    const { path, committed, redacted } = target;
    const wanted = unfilled(target, target.expected);
    const expected =
      isUncompared || (policy.local && wanted.length > 0)
        ? await reveal(target, isUncompared ? undefined : wanted)
        : target.expected;
    const missing = unfilled(target, expected);
    if (missing.length > 0) left.push({ path, reason: missingValue(missing, policy.local) });
    else if (isUncompared && !expected)
      left.push({ path, reason: "It needs environment variables that are not set. `agloom-drift check` names them." });
    else
      changes.push({
        path,
        bytes: expected && redacted.filled(expected),
        executable: expected?.executable?.() ?? committed?.executable?.() ?? false,
      });
  };

  for (const finding of verdict.files.filter(({ drift }) => drift)) {
    const unmanaged =
      finding.status === "unmanaged"
        ? "No source renders it, and it is never deleted. Move it into the sources, delete it, or `ignore` it."
        : undefined;
    const reason = unmanaged ?? finding.obstacle ?? (links.has(finding.path) ? undefined : policy.spare(finding));
    if (reason !== undefined) left.push({ path: finding.path, reason });
    else if (!links.has(finding.path)) await repair(finding, false);
  }
  for (const target of policy.local ? uncheckedTargets(project, verdict) : []) await repair(target, !target.expected);
  // Deletions go first, since one may make room for a file or a folder.
  changes.sort((a, b) => Number(a.bytes !== undefined) - Number(b.bytes !== undefined));
  return { changes: [...changes, ...recordChanges(project, plan, changes)], left, revealed };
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

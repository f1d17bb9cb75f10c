import type { Change } from "../../core/change";
import type { Content } from "../../core/content";
import { remember } from "../../core/lazy";
import { decodeLossless } from "../../core/text/encoding";
import { type Unknown, unknownsIn } from "../../core/text/placeholders";
import type { Verdict } from "../check";
import { readCommitted } from "../compare/compare-file";
import { hasUnknowns } from "../compare/equivalence";
import { type Finding, settle } from "../finding";
import type { Blueprint } from "../plan/output-plan";
import type { Project } from "../project";
import { View } from "../redact/redacted-diff";

/** What a repair needs to know of one file. */
export type Target = Pick<Finding, "path" | "committed" | "expected" | "basis" | "view">;

export interface Left {
  readonly path: string;
  readonly reason: string;
}

export interface Repair {
  /** Outputs first, then the tools' own records of them. */
  readonly changes: readonly Change[];
  readonly left: readonly Left[];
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
function uncheckedTargets(project: Project, { survey }: Verdict): Target[] {
  return [...survey.unchecked].flatMap(([path, judgement]) => {
    const committed = readCommitted(project.current.outputs, path);
    const isStale =
      judgement.status === "uncompared" ? !committed : judgement.status === "missing" || judgement.status === "changed";
    if (!isStale || survey.links.has(path) || ("obstacle" in judgement && judgement.obstacle)) return [];
    const expected = "expected" in judgement ? judgement.expected : undefined;
    return [
      {
        path,
        committed,
        expected,
        basis: committed,
        view: new View(survey, { path, committed, renders: [] }, expected),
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
  const { blueprint, dialect, links } = verdict.survey;
  const changes: Change[] = [];
  const left: Left[] = [];
  const revealed = new Map<string, readonly Unknown[]>();
  const revealing = new Map<string, Promise<Blueprint>>();
  const unfilled = ({ view }: Target, content: Content | undefined): Unknown[] =>
    content && hasUnknowns(content) ? unknownsIn(decodeLossless(view.filled(content))) : [];

  /** `wanted` is absent where no render could say which unknowns the file needs. */
  const reveal = async (target: Target, wanted: readonly Unknown[] | undefined): Promise<Content | undefined> => {
    const references = wanted?.map(({ reference }) => reference).sort();
    const isWanted = ({ reference }: Unknown): boolean => references?.includes(reference) ?? true;
    const real = await remember(revealing, String(references), () =>
      project.blueprint(project.current, dialect, isWanted),
    );
    const { expected, obstacle } = settle(real, target.path, target.basis);
    if (!obstacle) revealed.set(target.path, wanted ?? []);
    return obstacle ? target.expected : expected;
  };

  const repair = async (target: Target, isUncompared: boolean): Promise<void> => {
    const { path, committed, view } = target;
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
        bytes: expected && view.filled(expected),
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
  return { changes: [...changes, ...ledgerChanges(project, blueprint, changes)], left, revealed };
}

function ledgerChanges({ current }: Project, blueprint: Blueprint, changes: readonly Change[]): Change[] {
  const written = new Map(changes.map(({ path, bytes }) => [path, bytes]));
  return blueprint.plans
    .flatMap((plan) => plan.ledgers ?? [])
    .flatMap((ledger) => {
      const before =
        written.size > 0 && !current.sources.resolve(ledger.path).linked
          ? current.sources.read(ledger.path)
          : undefined;
      const bytes = before && ledger.update(before, written);
      return before && bytes && !bytes.equals(before) ? [{ path: ledger.path, bytes, executable: false }] : [];
    });
}

import { committedContent, type Content, textOf } from "../core/content";
import { attempt, type Diagnostic, ignoreErrors, warning } from "../core/diagnostic";
import { lazy } from "../core/lazy";
import type { Cause, FileReport, Status } from "../core/report";
import { type Location, locationOf } from "../core/text/origin";
import { holdsUnknown } from "../core/text/placeholders";
import { whatChanged, whereEditsBelong } from "./attribute/source-lines";
import { losesEdits } from "./classify/lost-edits";
import { notesOn } from "./classify/notes";
import { compareContent, passes } from "./compare/compare-file";
import type { ProjectComparison } from "./compare/compare-project";
import { isText, isTraceable, sameMeaning } from "./compare/equivalence";
import { removeParts } from "./compare/parts";
import { type FileAtRevision, type FileHistory, inputPaths } from "./history/file-history";
import type { OutputPlan } from "./plan/output-plan";
import type { Project } from "./project";
import { RedactedDiff } from "./redact/redacted-diff";

/** A file that is not in sync, with all that a repair or an adoption needs. */
export interface Finding extends FileReport {
  readonly committed: Content | undefined;
  /** Absent if a repair deletes the file. */
  readonly expected: Content | undefined;
  /** What a repair renders over: the committed file without our stale keys. */
  readonly basis: Content | undefined;
  readonly redacted: RedactedDiff;
  /** Why a repair must leave the file. */
  readonly obstacle: string | undefined;
  /** History shows that the committed content was rendered. */
  readonly wasRendered: boolean;
  readonly lastCommit: string | undefined;
}

interface Classified {
  readonly status: Status;
  readonly expected: Content | undefined;
  readonly basis: Content | undefined;
  readonly obstacle?: Diagnostic | undefined;
}

const MOST_SETTLING_RUNS = 3;
const LONG_VALUE =
  "The extra lines below an unknown may be the rest of its value. List a value of several lines in allow-env, or delete the lines.";

/** Renders over `basis` until the result passes, since one patch can undo the conditions of another. */
export function renderUntilStable(
  plan: OutputPlan,
  path: string,
  basis: Content | undefined,
): Pick<Classified, "expected" | "obstacle"> {
  let compared = compareContent(plan, path, basis, ignoreErrors);
  let expected: Content | undefined;
  for (let run = 0; run < MOST_SETTLING_RUNS && "expected" in compared; run++) {
    const candidate = compared.expected;
    if (compared.obstacle || !candidate.shared) return compared;
    expected = candidate;
    compared = compareContent(plan, path, committedContent(candidate.bytes, basis?.executable), ignoreErrors);
    if (compared.status === "in-sync") return { expected };
  }
  const message = "its overlays or patches give a different result on every run, or fail on their own result";
  return {
    expected: expected ?? basis,
    obstacle: warning("unsettled", { path }, message, "Use $set, so that they do not depend on the file."),
  };
}

function outcomeOf(
  { plan, notable }: ProjectComparison,
  inquiry: FileHistory,
  isUnmanaged: boolean,
): Classified | undefined {
  const { path, committed, stale, baseline, renders } = inquiry;
  const compared = notable.get(path);
  const basis = committed && stale.length > 0 ? removeParts(path, committed, stale) : committed;
  if (compared) {
    const status = stale.length > 0 ? "changed" : compared.status;
    if (status === "in-sync") return undefined;
    // Broken by our own earlier render, so it holds nothing of people's.
    const isOursAlone = compared.obstacle && baseline?.fresh && committed?.bytes().equals(baseline.fresh.bytes());
    if (isOursAlone) return { status, basis: undefined, ...renderUntilStable(plan, path, undefined) };
    return { ...(compared.expected.shared ? renderUntilStable(plan, path, basis) : compared), status, basis };
  }
  if (baseline || (stale.length > 0 && !basis)) return { status: "orphan", expected: undefined, basis: undefined };
  if (stale.length > 0) return { status: "changed", expected: basis, basis };
  const wasEditedSince = renders.some(({ rendered }) => !rendered?.shared);
  return isUnmanaged || wasEditedSince ? { status: "unmanaged", expected: committed, basis } : undefined;
}

function causeOf(
  project: Project,
  comparison: ProjectComparison,
  inquiry: FileHistory,
  { status, expected }: Classified,
  redacted: RedactedDiff,
): Cause {
  const { path, committed, baseline, stale } = inquiry;
  if (status === "unmanaged") return inquiry.renders.length > 0 ? "both" : "unknown";
  const compared = comparison.notable.get(path);
  if (!compared || (stale.length > 0 && passes(compared))) return "source";
  if (!baseline) return "unknown";
  const then = compareContent(comparison.plan, path, baseline.committed, ignoreErrors);
  const isSameRender = stale.length === 0 && (status === "formatting" ? then.status === "in-sync" : passes(then));
  const isLossless = (): boolean =>
    !committed ||
    baseline.explainsCurrent ||
    (isText(committed) &&
      !losesEdits(path, redacted.otherVersion(baseline.committed), redacted.committed(), redacted.rendered()));
  const cause = isSameRender ? "hand-edit" : isLossless() ? "source" : "both";
  const { writeLog } = project;
  if (cause === "source" || !writeLog || !committed || isInHead(project, path, committed.bytes())) return cause;
  if (writeLog.wrote(path, committed.bytes())) return "source";
  return expected && writeLog.wroteLast(path, redacted.filled(expected)) ? "hand-edit" : cause;
}

export function isInHead({ history }: Project, path: string, bytes: Buffer): boolean {
  const outputs = history?.revisions([history.head]).get(history.head)?.outputs;
  return attempt(ignoreErrors, () => outputs?.holds(path, bytes)) ?? false;
}

function sourcesOf(
  project: Project,
  { plan }: ProjectComparison,
  inquiry: FileHistory,
  { expected, status }: Classified,
  cause: Cause,
  redacted: RedactedDiff,
): Location[] {
  const { path, committed, baseline, staleSince, renders } = inquiry;
  const rendered = plan.has(path) && isTraceable(expected) ? expected?.traced() : undefined;
  const inputs = [...new Set([...inputPaths(plan, path), ...((baseline ?? renders[0])?.inputs ?? [])])];
  const changedSince = (then: FileAtRevision | undefined): Location[] => {
    if (!then || cause === "hand-edit" || cause === "unknown") return [];
    return whatChanged({
      path,
      committed: isText(committed) ? redacted.committed() : "",
      now: { rendered, sources: project.current.sources },
      then: { rendered: isTraceable(then.rendered) ? then.rendered?.traced() : undefined, sources: then.sources },
      inputs,
      configPaths: plan.configPaths,
    });
  };
  const changed = [...changedSince(status === "unmanaged" ? renders[0] : baseline), ...changedSince(staleSince)];
  const isEdited = rendered && committed && isText(committed) && (cause !== "source" || changed.length === 0);
  const found = [...changed, ...(isEdited ? whereEditsBelong(path, rendered, redacted.committed()) : [])];
  const exists = (input: string): boolean =>
    attempt(ignoreErrors, () => project.current.sources.kind(input)) === "file";
  const pin = plan.inputsOf(path)[0]?.tree.pin?.();
  const fallback = inputs
    .slice(0, 1)
    .map((input) => (pin ? locationOf(pin) : exists(input) ? { path: input, line: 1, endLine: 1 } : { path: input }));
  return found.length > 0
    ? [...new Map(found.map((location) => [`${location.path}:${location.line}`, location])).values()]
    : fallback;
}

/** The base had the same file and the same render, so it had the same drift. */
function isInherited({ plan }: ProjectComparison, { path, committed, atBase }: FileHistory): boolean {
  if (!atBase) return false;
  const same = (a: Content | undefined, b: Content | undefined): boolean =>
    a && b ? a.bytes().equals(b.bytes()) && (a.executable?.() ?? false) === (b.executable?.() ?? false) : a === b;
  const fresh = plan.render(path, undefined, "as-tool").content;
  const compared = compareContent(plan, path, committed, ignoreErrors);
  const rendered = "expected" in compared ? compared.expected : undefined;
  const sameRender = (a: Content | undefined, b: Content | undefined): boolean =>
    same(a, b) || Boolean(a?.shared && b && sameMeaning(path, a, b));
  return same(committed, atBase.committed) && same(fresh, atBase.fresh) && sameRender(rendered, atBase.rendered);
}

function obstacleOf({ links, plan }: ProjectComparison, path: string, { obstacle }: Classified): string | undefined {
  const target = links.get(path);
  if (target === undefined)
    return obstacle && `It ${obstacle.message.replace(/^its /, "cannot be repaired: its ")}. ${obstacle.remedy ?? ""}`;
  return plan.has(target)
    ? undefined
    : `It is a link to ${target}, and nothing is written through a link. Remove the link, or \`ignore\` it.`;
}

export function describeFile(
  project: Project,
  comparison: ProjectComparison,
  inquiry: FileHistory,
  isUnmanaged: boolean,
): Finding | undefined {
  const classified = outcomeOf(comparison, inquiry, isUnmanaged);
  if (!classified) return undefined;
  const { path, committed, baseline, lastCommit } = inquiry;
  const { status, expected, basis } = classified;
  const redacted = new RedactedDiff(comparison, inquiry, expected);
  const cause = causeOf(project, comparison, inquiry, classified, redacted);
  const obstacle = obstacleOf(comparison, path, classified) ?? (redacted.mayHoldLongValue() ? LONG_VALUE : undefined);
  const isSecret = redacted.isRedacted() || (isText(expected) && holdsUnknown(textOf(expected)));
  const isPatchable = status !== "unmanaged" && !obstacle && !isSecret && !comparison.links.has(path);
  const wasExecutable = committed?.executable?.() ?? false;
  const before = { path, bytes: committed?.bytes(), executable: wasExecutable };
  const after = { path, bytes: expected?.bytes(), executable: expected?.executable?.() ?? wasExecutable };
  const drift = project.settings.strict || (status !== "formatting" && status !== "unmanaged");
  const finding = {
    path,
    status,
    cause,
    drift,
    committed,
    expected,
    basis,
    redacted,
    obstacle,
    lastCommit,
    isRemote: comparison.plan.inputsOf(path)[0]?.tree.pin !== undefined,
    inherited: drift && isInherited(comparison, inquiry),
    sources: sourcesOf(project, comparison, inquiry, classified, cause, redacted),
    diff: lazy(() => redacted.diff()),
    patch: isPatchable ? { before, after } : undefined,
    wasRendered: status === "orphan" || Boolean(baseline?.explainsCurrent && !baseline.rendered?.shared),
  };
  return { ...finding, notes: notesOn(finding, comparison, isSecret) };
}

import { committedContent, type Content, textOf } from "../core/content";
import { attempt, type Diagnostic, keepQuiet, warning } from "../core/diagnostic";
import { lazy } from "../core/lazy";
import type { Cause, FileReport, Status } from "../core/report";
import { type Location, locationOf } from "../core/text/origin";
import { holdsUnknown } from "../core/text/placeholders";
import { whatChanged, whereEditsBelong } from "./attribute/source-lines";
import { losesEdits } from "./classify/lost-edits";
import { notesOn } from "./classify/notes";
import { judgeContent, passes } from "./compare/compare-file";
import type { Survey } from "./compare/compare-project";
import { isText, isTraceable, sameMeaning } from "./compare/equivalence";
import { withdraw } from "./compare/parts";
import { inputPaths, type Inquiry, type Snapshot } from "./history/file-history";
import type { Blueprint } from "./plan/output-plan";
import type { Project } from "./project";
import { View } from "./redact/redacted-diff";

/** A file that is not in sync, with all that a repair or an adoption needs. */
export interface Finding extends FileReport {
  readonly committed: Content | undefined;
  /** Absent if a repair deletes the file. */
  readonly expected: Content | undefined;
  /** What a repair renders over: the committed file without our stale keys. */
  readonly basis: Content | undefined;
  readonly view: View;
  /** Why a repair must leave the file. */
  readonly obstacle: string | undefined;
  /** History shows that the committed content was rendered. */
  readonly wasRendered: boolean;
  readonly lastCommit: string | undefined;
}

interface Outcome {
  readonly status: Status;
  readonly expected: Content | undefined;
  readonly basis: Content | undefined;
  readonly obstacle?: Diagnostic | undefined;
}

const MOST_SETTLING_RUNS = 3;
const LONG_VALUE =
  "The extra lines below an unknown may be the rest of its value. List a value of several lines in allow-env, or delete the lines.";

/** Renders over `basis` until the result passes, since one patch can undo the conditions of another. */
export function settle(
  blueprint: Blueprint,
  path: string,
  basis: Content | undefined,
): Pick<Outcome, "expected" | "obstacle"> {
  let judgement = judgeContent(blueprint, path, basis, keepQuiet);
  let expected: Content | undefined;
  for (let run = 0; run < MOST_SETTLING_RUNS && "expected" in judgement; run++) {
    const candidate = judgement.expected;
    if (judgement.obstacle || !candidate.shared) return judgement;
    expected = candidate;
    judgement = judgeContent(blueprint, path, committedContent(candidate.bytes, basis?.executable), keepQuiet);
    if (judgement.status === "in-sync") return { expected };
  }
  const message = "its overlays or patches give a different result on every run, or fail on their own result";
  return {
    expected: expected ?? basis,
    obstacle: warning("unsettled", { path }, message, "Use $set, so that they do not depend on the file."),
  };
}

function outcomeOf({ blueprint, notable }: Survey, inquiry: Inquiry, isUnmanaged: boolean): Outcome | undefined {
  const { path, committed, stale, baseline, renders } = inquiry;
  const judgement = notable.get(path);
  const basis = committed && stale.length > 0 ? withdraw(path, committed, stale) : committed;
  if (judgement) {
    const status = stale.length > 0 ? "changed" : judgement.status;
    if (status === "in-sync") return undefined;
    // Broken by our own earlier render, so it holds nothing of people's.
    const isOursAlone = judgement.obstacle && baseline?.fresh && committed?.bytes().equals(baseline.fresh.bytes());
    if (isOursAlone) return { status, basis: undefined, ...settle(blueprint, path, undefined) };
    return { ...(judgement.expected.shared ? settle(blueprint, path, basis) : judgement), status, basis };
  }
  if (baseline || (stale.length > 0 && !basis)) return { status: "orphan", expected: undefined, basis: undefined };
  if (stale.length > 0) return { status: "changed", expected: basis, basis };
  const wasEditedSince = renders.some(({ rendered }) => !rendered?.shared);
  return isUnmanaged || wasEditedSince ? { status: "unmanaged", expected: committed, basis } : undefined;
}

function causeOf(project: Project, survey: Survey, inquiry: Inquiry, { status, expected }: Outcome, view: View): Cause {
  const { path, committed, baseline, stale } = inquiry;
  if (status === "unmanaged") return inquiry.renders.length > 0 ? "both" : "unknown";
  const judgement = survey.notable.get(path);
  if (!judgement || (stale.length > 0 && passes(judgement))) return "source";
  if (!baseline) return "unknown";
  const then = judgeContent(survey.blueprint, path, baseline.committed, keepQuiet);
  const isSameRender = stale.length === 0 && (status === "formatting" ? then.status === "in-sync" : passes(then));
  const isLossless = (): boolean =>
    !committed ||
    baseline.explainsCurrent ||
    (isText(committed) && !losesEdits(path, view.concealed(baseline.committed), view.committed(), view.rendered()));
  const cause = isSameRender ? "hand-edit" : isLossless() ? "source" : "both";
  const { journal } = project;
  if (cause === "source" || !journal || !committed || isInHead(project, path, committed.bytes())) return cause;
  if (journal.wrote(path, committed.bytes())) return "source";
  return expected && journal.wroteLast(path, view.filled(expected)) ? "hand-edit" : cause;
}

export function isInHead({ history }: Project, path: string, bytes: Buffer): boolean {
  const outputs = history?.revisions([history.head]).get(history.head)?.outputs;
  return attempt(keepQuiet, () => outputs?.holds(path, bytes)) ?? false;
}

function sourcesOf(
  project: Project,
  { blueprint }: Survey,
  inquiry: Inquiry,
  { expected, status }: Outcome,
  cause: Cause,
  view: View,
): Location[] {
  const { path, committed, baseline, staleSince, renders } = inquiry;
  const rendered = blueprint.has(path) && isTraceable(expected) ? expected?.traced() : undefined;
  const inputs = [...new Set([...inputPaths(blueprint, path), ...((baseline ?? renders[0])?.inputs ?? [])])];
  const changedSince = (then: Snapshot | undefined): Location[] => {
    if (!then || cause === "hand-edit" || cause === "unknown") return [];
    return whatChanged({
      path,
      committed: isText(committed) ? view.committed() : "",
      now: { rendered, sources: project.current.sources },
      then: { rendered: isTraceable(then.rendered) ? then.rendered?.traced() : undefined, sources: then.sources },
      inputs,
      controls: blueprint.controls,
    });
  };
  const changed = [...changedSince(status === "unmanaged" ? renders[0] : baseline), ...changedSince(staleSince)];
  const isEdited = rendered && committed && isText(committed) && (cause !== "source" || changed.length === 0);
  const found = [...changed, ...(isEdited ? whereEditsBelong(path, rendered, view.committed()) : [])];
  const exists = (input: string): boolean => attempt(keepQuiet, () => project.current.sources.kind(input)) === "file";
  const pin = blueprint.inputsOf(path)[0]?.tree.pin?.();
  const fallback = inputs
    .slice(0, 1)
    .map((input) => (pin ? locationOf(pin) : exists(input) ? { path: input, line: 1, endLine: 1 } : { path: input }));
  return found.length > 0
    ? [...new Map(found.map((location) => [`${location.path}:${location.line}`, location])).values()]
    : fallback;
}

/** The base had the same file and the same render, so it had the same drift. */
function isInherited({ blueprint }: Survey, { path, committed, atBase }: Inquiry): boolean {
  if (!atBase) return false;
  const same = (a: Content | undefined, b: Content | undefined): boolean =>
    a && b ? a.bytes().equals(b.bytes()) && (a.executable?.() ?? false) === (b.executable?.() ?? false) : a === b;
  const fresh = blueprint.render(path, undefined, "exact").content;
  const judgement = judgeContent(blueprint, path, committed, keepQuiet);
  const rendered = "expected" in judgement ? judgement.expected : undefined;
  const sameRender = (a: Content | undefined, b: Content | undefined): boolean =>
    same(a, b) || Boolean(a?.shared && b && sameMeaning(path, a, b));
  return same(committed, atBase.committed) && same(fresh, atBase.fresh) && sameRender(rendered, atBase.rendered);
}

function obstacleOf({ links, blueprint }: Survey, path: string, { obstacle }: Outcome): string | undefined {
  const target = links.get(path);
  if (target === undefined)
    return obstacle && `It ${obstacle.message.replace(/^its /, "cannot be repaired: its ")}. ${obstacle.remedy ?? ""}`;
  return blueprint.has(target)
    ? undefined
    : `It is a link to ${target}, and nothing is written through a link. Remove the link, or \`ignore\` it.`;
}

export function findingOf(
  project: Project,
  survey: Survey,
  inquiry: Inquiry,
  isUnmanaged: boolean,
): Finding | undefined {
  const outcome = outcomeOf(survey, inquiry, isUnmanaged);
  if (!outcome) return undefined;
  const { path, committed, baseline, lastCommit } = inquiry;
  const { status, expected, basis } = outcome;
  const view = new View(survey, inquiry, expected);
  const cause = causeOf(project, survey, inquiry, outcome, view);
  const obstacle = obstacleOf(survey, path, outcome) ?? (view.mayHoldLongValue() ? LONG_VALUE : undefined);
  const isSecret = view.isConcealed() || (isText(expected) && holdsUnknown(textOf(expected)));
  const isPatchable = status !== "unmanaged" && !obstacle && !isSecret && !survey.links.has(path);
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
    view,
    obstacle,
    lastCommit,
    isRemote: survey.blueprint.inputsOf(path)[0]?.tree.pin !== undefined,
    inherited: drift && isInherited(survey, inquiry),
    sources: sourcesOf(project, survey, inquiry, outcome, cause, view),
    comparison: lazy(() => view.comparison()),
    patch: isPatchable ? { before, after } : undefined,
    wasRendered: status === "orphan" || Boolean(baseline?.explainsCurrent && !baseline.rendered?.shared),
  };
  return { ...finding, notes: notesOn(finding, survey, isSecret) };
}

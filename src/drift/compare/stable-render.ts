import { committedContent, type Content } from "../../core/content";
import { type Diagnostic, ignoreErrors, warning } from "../../core/diagnostic";
import type { OutputPlan } from "../plan/output-plan";
import { compareContent } from "./compare-file";

const MOST_RUNS = 3;

export interface StableRender {
  readonly expected: Content | undefined;
  /** Why a repair must leave the file to a person. */
  readonly obstacle?: Diagnostic | undefined;
}

/** Renders over `basis` until the result passes, since one patch can undo the conditions of another. */
export function renderUntilStable(plan: OutputPlan, path: string, basis: Content | undefined): StableRender {
  let compared = compareContent(plan, path, basis, ignoreErrors);
  let expected: Content | undefined;
  for (let run = 0; run < MOST_RUNS && "expected" in compared; run++) {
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

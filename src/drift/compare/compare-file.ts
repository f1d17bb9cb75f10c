import { committedContent, type Content, textOf } from "../../core/content";
import { type Diagnostic, isError, type Reporter } from "../../core/diagnostic";
import { formatOf } from "../../core/formats/parse";
import { lazy } from "../../core/lazy";
import { conflictSides, findConflict } from "../../core/text/conflicts";
import { encodeLossless } from "../../core/text/encoding";
import type { Tree } from "../../core/tree";
import type { OutputPlan, Rendered } from "../plan/output-plan";
import { fits, hasUnknowns, modeDiffers, parsedData, sameMeaning } from "./equivalence";

/** How one committed file stands to its render. */
export type FileComparison =
  | { readonly status: "unrendered" | "invalid" | "uncompared" }
  | {
      readonly status: "in-sync" | "missing" | "changed" | "formatting";
      /** What the file is, or what a repair would make it. */
      readonly expected: Content;
      /** The file holds something that the render from nothing lacks. */
      readonly extended?: boolean;
      /** Why a repair must leave the file to a person. */
      readonly obstacle?: Diagnostic | undefined;
    };

export type ComparedFile = Extract<FileComparison, { expected: Content }>;

export function readCommitted(outputs: Tree, path: string): Content | undefined {
  const bytes = outputs.read(path);
  return (
    bytes &&
    committedContent(
      () => bytes,
      lazy(() => outputs.executable(path)),
    )
  );
}

function failure({ diagnostics }: Rendered): FileComparison {
  return { status: diagnostics.some(isError) ? "invalid" : "uncompared" };
}

function compare(plan: OutputPlan, path: string, expected: Content, committed: Content): FileComparison {
  const isSound = !modeDiffers(expected, () => committed.executable?.()) && plan.arrange(path, committed) === committed;
  if (isSound && fits(path, expected, committed)) return { status: "in-sync", expected };
  return {
    status: isSound && !expected.changesData && sameMeaning(path, expected, committed) ? "formatting" : "changed",
    expected,
  };
}

/** For a file that is merged with, patched or appended to. */
function compareShared(plan: OutputPlan, path: string, committed: Content, report: Reporter): FileComparison {
  const asTool = plan.render(path, committed, "as-tool");
  asTool.diagnostics.forEach(report);
  if (asTool.failed) return failure(asTool);
  if (!asTool.content) return { status: "unrendered" };
  const preserving = plan.render(path, committed, "preserving");
  if (preserving.failed || !preserving.content) {
    return { status: "changed", expected: asTool.content, obstacle: preserving.diagnostics.at(-1) };
  }
  const expected = plan.arrange(path, preserving.content);
  const { status } = compare(plan, path, expected, committed);
  if (status === "in-sync" || expected !== preserving.content) return { status, expected, extended: true };
  const isOtherRun = fits(path, asTool.content, committed) || expected.alternative?.()?.equals(committed.bytes());
  // How YAML quotes and folds a value depends on the value, so with an unknown only the data can be compared.
  const isUnknownLayout = status === "formatting" && formatOf(path) === "yaml" && hasUnknowns(expected);
  return { status: isOtherRun || isUnknownLayout ? "in-sync" : status, expected, extended: true };
}

/** Data with conflict markers does not parse. Until history has had its say, our side of it stands in. */
function compareConflicted(
  plan: OutputPlan,
  path: string,
  committed: Content,
  report: Reporter,
): FileComparison | undefined {
  const text = textOf(committed);
  if (!formatOf(path) || findConflict(text, "anywhere") === undefined || parsedData(path, text)) return undefined;
  const side = conflictSides(text).find((each) => parsedData(path, each));
  const compared = compareContent(
    plan,
    path,
    side === undefined ? undefined : committedContent(() => encodeLossless(side)),
    report,
  );
  return "expected" in compared ? { status: "changed", expected: compared.expected } : compared;
}

function compareRendered(
  plan: OutputPlan,
  path: string,
  fresh: Rendered,
  committed: Content | undefined,
  report: Reporter,
): FileComparison {
  const { content, failed } = fresh;
  const isAsFresh = !failed && content && committed && fits(path, content, committed);
  if (committed && !isAsFresh && (failed || content?.shared))
    return compareConflicted(plan, path, committed, report) ?? compareShared(plan, path, committed, report);
  fresh.diagnostics.forEach(report);
  if (failed) return failure(fresh);
  if (!content) return { status: "unrendered" };
  return committed ? compare(plan, path, content, committed) : { status: "missing", expected: content };
}

/** Compares any content as if it were the committed file. */
export function compareContent(
  plan: OutputPlan,
  path: string,
  committed: Content | undefined,
  report: Reporter,
): FileComparison {
  return compareRendered(plan, path, plan.render(path, undefined, "as-tool"), committed, report);
}

export function compareFile(plan: OutputPlan, path: string, outputs: Tree, report: Reporter): FileComparison {
  const fresh = plan.render(path, undefined, "as-tool");
  const expected = fresh.failed ? undefined : fresh.content;
  if (expected && outputs.holds(path, expected.bytes()) && !modeDiffers(expected, () => outputs.executable(path))) {
    fresh.diagnostics.forEach(report);
    return { status: "in-sync", expected };
  }
  return compareRendered(plan, path, fresh, readCommitted(outputs, path), report);
}

export function passes({ status }: FileComparison): boolean {
  return status === "in-sync" || status === "formatting";
}

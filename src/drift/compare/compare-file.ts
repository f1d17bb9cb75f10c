import { committedContent, type Content } from "../../core/content";
import { type Complain, type Diagnostic, isError } from "../../core/diagnostic";
import { formatOf } from "../../core/formats/parse";
import { lazy } from "../../core/lazy";
import type { Tree } from "../../core/tree";
import type { Blueprint, Rendered } from "../plan/output-plan";
import { fits, hasUnknowns, modeDiffers, sameMeaning } from "./equivalence";

/** How one committed file stands to its render. */
export type Judgement =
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

function failure({ diagnostics }: Rendered): Judgement {
  return { status: diagnostics.some(isError) ? "invalid" : "uncompared" };
}

function compare(blueprint: Blueprint, path: string, expected: Content, committed: Content): Judgement {
  const isSound =
    !modeDiffers(expected, () => committed.executable?.()) && blueprint.arrange(path, committed) === committed;
  if (isSound && fits(path, expected, committed)) return { status: "in-sync", expected };
  return {
    status: isSound && !expected.changesData && sameMeaning(path, expected, committed) ? "formatting" : "changed",
    expected,
  };
}

/** For a file that is merged with, patched or appended to. */
function judgeShared(blueprint: Blueprint, path: string, committed: Content, complain: Complain): Judgement {
  const exact = blueprint.render(path, committed, "exact");
  exact.diagnostics.forEach(complain);
  if (exact.failed) return failure(exact);
  if (!exact.content) return { status: "unrendered" };
  const settled = blueprint.render(path, committed, "settled");
  if (settled.failed || !settled.content) {
    return { status: "changed", expected: exact.content, obstacle: settled.diagnostics.at(-1) };
  }
  const expected = blueprint.arrange(path, settled.content);
  const { status } = compare(blueprint, path, expected, committed);
  if (status === "in-sync" || expected !== settled.content) return { status, expected, extended: true };
  const isOtherRun = fits(path, exact.content, committed) || expected.alternative?.()?.equals(committed.bytes());
  // How YAML quotes and folds a value depends on the value, so with an unknown only the data can be compared.
  const isUnknownLayout = status === "formatting" && formatOf(path) === "yaml" && hasUnknowns(expected);
  return { status: isOtherRun || isUnknownLayout ? "in-sync" : status, expected, extended: true };
}

function judgeRendered(
  blueprint: Blueprint,
  path: string,
  fresh: Rendered,
  committed: Content | undefined,
  complain: Complain,
): Judgement {
  const { content, failed } = fresh;
  const isAsFresh = !failed && content && committed && fits(path, content, committed);
  if (committed && !isAsFresh && (failed || content?.shared)) return judgeShared(blueprint, path, committed, complain);
  fresh.diagnostics.forEach(complain);
  if (failed) return failure(fresh);
  if (!content) return { status: "unrendered" };
  return committed ? compare(blueprint, path, content, committed) : { status: "missing", expected: content };
}

/** Judges any content as if it were the committed file. */
export function judgeContent(
  blueprint: Blueprint,
  path: string,
  committed: Content | undefined,
  complain: Complain,
): Judgement {
  return judgeRendered(blueprint, path, blueprint.render(path, undefined, "exact"), committed, complain);
}

export function judge(blueprint: Blueprint, path: string, outputs: Tree, complain: Complain): Judgement {
  const fresh = blueprint.render(path, undefined, "exact");
  const expected = fresh.failed ? undefined : fresh.content;
  if (expected && outputs.holds(path, expected.bytes()) && !modeDiffers(expected, () => outputs.executable(path))) {
    fresh.diagnostics.forEach(complain);
    return { status: "in-sync", expected };
  }
  return judgeRendered(blueprint, path, fresh, readCommitted(outputs, path), complain);
}

export function passes({ status }: Judgement): boolean {
  return status === "in-sync" || status === "formatting";
}

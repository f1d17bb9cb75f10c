import { type Diagnostic, warning } from "../../core/diagnostic";
import { driftOf, type FileReport, type Report } from "../../core/report";
import { listed } from "../../core/text/wording";
import { isAncestor } from "../../git/commit";
import type { Checkout } from "../event/checkout";
import type { Job } from "../job";
import { notPushed } from "./push";

/** A repair of the branch says nothing about a checkout that is neither its tip nor the run's own commit on it. */
export function offBranch(
  { event }: Job,
  { repository, head }: Checkout,
  branch: string,
  tip: string,
): Diagnostic | undefined {
  if (tip === head || ([head, ""].includes(event.sha) && isAncestor(repository, head, tip))) return undefined;
  return notPushed(
    `the commit that is checked out is not on ${branch}, the branch of this run`,
    "Check out that branch, and push earlier steps' commits first.",
  );
}

function changedLines({ diff }: FileReport): string[] {
  const { a, b, edits } = diff();
  return edits.flatMap(({ aStart, aEnd, bStart, bEnd }) => [
    ...a.slice(aStart, aEnd).map((line) => `-${line}`),
    ...b.slice(bStart, bEnd).map((line) => `+${line}`),
  ]);
}

/** The files with drift that the checkout has and the branch itself has not, even if only in some of their lines. */
export function beyondBranch(found: Report, onBranch: Report | undefined): string[] {
  const twins = new Map(onBranch ? driftOf(onBranch).map((file) => [file.path, file]) : []);
  const isBeyond = (file: FileReport): boolean => {
    const twin = twins.get(file.path);
    const known = new Set(twin ? changedLines(twin) : []);
    return !twin || changedLines(file).some((line) => !known.has(line));
  };
  return driftOf(found)
    .filter(isBeyond)
    .map(({ path }) => path);
}

export function beyondBranchWarning({ isTestMerge }: Checkout, paths: readonly string[]): Diagnostic[] {
  if (paths.length === 0) return [];
  const [where, cure] = isTestMerge
    ? ["in the merge with the base", "Update the branch from its base, and the next run will regenerate them."]
    : ["with the work tree's sources", "Commit the sources that an earlier step changed."];
  return [
    warning(
      "not-pushed",
      undefined,
      `some drift of ${listed(paths, 5)} shows only ${where}, so no commit on this branch can repair it`,
      cure,
    ),
  ];
}

import { type Diagnostic, warning } from "../../core/diagnostic";
import type { FileReport } from "../../core/findings/drift";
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
  if (
    tip === head ||
    (([head, ""].includes(event.sha) || event.ref !== `refs/heads/${branch}`) && isAncestor(repository, head, tip))
  )
    return undefined;
  return notPushed(
    `the commit that is checked out is not on ${branch}, the branch of this run`,
    "Check out that branch, and push earlier steps' commits first.",
  );
}

export function beyondBranchWarning({ isTestMerge }: Checkout, files: readonly FileReport[]): Diagnostic[] {
  if (files.length === 0) return [];
  const [where, cure] = !isTestMerge
    ? ["with the work tree's sources", "Commit the sources that an earlier step changed."]
    : files.every(({ inherited }) => inherited)
      ? ["in the base", "Regenerate there, or update the branch from its base."]
      : ["in the merge with the base", "Update the branch from its base, and the next run will regenerate them."];
  const paths = listed(
    files.map(({ path }) => path),
    5,
  );
  return [
    warning(
      "not-pushed",
      undefined,
      `some drift of ${paths} shows only ${where}, so no commit on this branch can repair it`,
      cure,
    ),
  ];
}

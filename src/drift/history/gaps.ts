import type { Diagnostic } from "../../core/diagnostic";
import { notChecked } from "../../core/findings/not-checked";
import { groupBy } from "../../core/lazy";
import { formatLocation } from "../../core/text/origin";
import type { FileSearch } from "./file-search";

/** Errors that come from today's machine or network. A revision with any other error did not render in its day either. */
const PASSING_FAULTS = new Set(
  "fetch-failed env-unset git outside limit plugin mold lfs-pointer source-missing link".split(" "),
);
const MOST_WARNINGS = 3;

/** The revisions that were needed and do not render. */
export class HistoryGaps {
  private readonly gaps: { commit: string; reason: Diagnostic; matters: () => boolean }[] = [];

  note(commit: string, errors: readonly Diagnostic[], searches: readonly FileSearch[], isBase: boolean): void {
    const lost = errors.find(({ rule }) => PASSING_FAULTS.has(rule));
    const reason = lost ?? errors[0];
    if (!reason) return;
    if (lost) for (const search of searches) search.giveUp();
    this.gaps.push({
      commit,
      reason,
      matters: () => lost !== undefined || isBase || searches.some(({ lacksBaseline }) => lacksBaseline),
    });
  }

  warnings(): Diagnostic[] {
    const byReason = groupBy(
      this.gaps.filter(({ matters }) => matters()),
      ({ reason }) => reason.message,
    );
    return [...byReason.values()].slice(0, MOST_WARNINGS).flatMap((same) =>
      same.slice(0, 1).map(({ commit, reason: { path, line, message, remedy } }) => {
        const why = `${path === undefined ? "" : `${formatLocation({ path, line })}: `}${message}`;
        const text = `commit ${commit.slice(0, 12)} does not render (${why}), so causes may be unknown and left-over outputs unseen`;
        return notChecked(undefined, text, remedy);
      }),
    );
  }
}

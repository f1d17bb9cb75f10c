import type { Change } from "../../core/content";
import type { Diagnostic } from "../../core/diagnostic";
import { notChecked } from "../../core/findings/not-checked";
import type { ProgramRun } from "../../core/generator";
import { listed } from "../../core/text/wording";
import type { Tree } from "../../core/tree";

const wordsOf = (bytes: Buffer | undefined): string[] => bytes?.toString().match(/[\p{L}\p{N}]+/gu) ?? [];

/** A file that was deleted comes back without people's own part of it, so only new words show that it was stale. */
function hasNewWords({ path, bytes }: Change, tree: Tree): boolean {
  const committed = tree.read(path);
  if (committed === undefined || bytes?.equals(committed)) return false;
  const known = new Set(wordsOf(committed));
  return wordsOf(bytes).some((word) => !known.has(word));
}

/** For a command that wrote no file. `listing` is its run without the agent files, unless that failed. */
export function doubtsOn(listing: ProgramRun | undefined, tree: Tree): Diagnostic[] {
  const back = listing?.written ?? [];
  if (back.length + (listing?.rewritten.length ?? 0) === 0) {
    const again = listing ? "wrote none either" : "failed";
    const remedy =
      "Check that the command writes below its current folder. If an agent file is its source, list that under `sources`.";
    return [
      notChecked(
        undefined,
        `the command wrote no file, and with the agent files deleted it ${again}, so nothing was compared`,
        remedy,
      ),
    ];
  }
  const differing = back.filter((change) => hasNewWords(change, tree)).map(({ path }) => path);
  const message = `the command leaves ${listed(differing, 5)} alone, but writes other text once that is deleted, so it may have passed over a stale file`;
  return differing.length === 0
    ? []
    : [notChecked(undefined, message, "Have it write every output, whatever their dates or its cache say.")];
}

const BY_DATES = /\s-(?:nt|ot|newer)\s|\b(?:cp|rsync)\s+(?:-\S+\s+)*?(?:-[a-z]*u[a-z]*|--update)(?=\s)/i;

/** A checkout's dates say nothing of what is fresh, and neither do the copy's. `scripts` is the text of the command and its scripts. */
export function doubtsOnDates(scripts: string): Diagnostic[] {
  const [found] = BY_DATES.exec(scripts.replace(/(?:^|\s)#.*/g, "")) ?? [];
  const message = `the command goes by the dates of files (\`${found?.trim() ?? ""}\`), so it may have passed over a stale one`;
  return found === undefined ? [] : [notChecked(undefined, message, "Have it write every output, whatever its date.")];
}

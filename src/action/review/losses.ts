import { lineAdvice, type StaleReference } from "../../core/findings/reference";
import type { InlineComment, PullFile } from "../../core/forge";
import { fingerprint } from "../../core/text/hash";
import { type LinkTo, phraseMarkdown } from "../../report/markup";
import type { LossGroup } from "../../report/references";

const MOST_LINES = 10;

/** The line of the diff that is nearest to the loss. */
function lineNear({ file: { line = 0 }, isOldLine }: StaleReference["gone"], { hunks }: PullFile): number | undefined {
  const startOf = (hunk: PullFile["hunks"][number]): number => (isOldLine ? hunk.startInBase : hunk.start);
  const hunk = hunks.findLast((each) => startOf(each) <= line) ?? hunks[0];
  return hunk && Math.min(hunk.start + Math.max(line - startOf(hunk), 0), hunk.end);
}

/** The stale line is rarely in the diff, so the comment goes on what was moved or removed, and links to the line. */
export function onLoss(
  { findings, first, headline }: LossGroup,
  files: ReadonlyMap<string, PullFile>,
  linkTo: LinkTo | undefined,
): InlineComment[] {
  const { path: gone } = first.gone.file;
  const path = files.has(gone) ? gone : [...files].find(([, { movedFrom }]) => movedFrom === gone)?.[0];
  const file = path === undefined ? undefined : files.get(path);
  if (path === undefined || !file || first.resolution) return [];
  const line = lineNear(first.gone, file);
  const textWith = (links: LinkTo | undefined): string => {
    const lines = findings
      .slice(0, MOST_LINES)
      .map(({ reference: each }) => `- ${phraseMarkdown([each, ": ", ...lineAdvice(each)], links)}`);
    return `${phraseMarkdown(headline)}:\n\n${lines.join("\n")}`;
  };
  return [
    {
      path,
      side: file.isRemoved ? "LEFT" : "RIGHT",
      lines: line === undefined ? undefined : { start: line, end: line },
      body: textWith(linkTo),
      key: fingerprint(path, textWith(undefined)),
    },
  ];
}

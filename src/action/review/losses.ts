import { lineAdvice } from "../../core/findings/reference";
import type { InlineComment, PullFile } from "../../core/forge";
import { fingerprint } from "../../core/text/hash";
import { type LinkTo, phraseMarkdown } from "../../report/markup";
import type { LossGroup } from "../../report/references";

const MOST_LINES = 10;

/** The stale line is rarely in the diff, so the comment goes on what was moved or removed, and links to the line. */
export function onLoss(
  { findings, first, headline }: LossGroup,
  files: ReadonlyMap<string, PullFile>,
  linkTo: LinkTo | undefined,
): InlineComment[] {
  const { path: gone, line: near } = first.gone.file;
  const path = files.has(gone) ? gone : [...files].find(([, { movedFrom }]) => movedFrom === gone)?.[0];
  const file = path === undefined ? undefined : files.get(path);
  if (path === undefined || !file || first.resolution) return [];
  const hunk = file.hunks.findLast(({ start }) => start <= (near ?? 0)) ?? file.hunks[0];
  const line = hunk && Math.min(Math.max(near ?? 0, hunk.start), hunk.end);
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

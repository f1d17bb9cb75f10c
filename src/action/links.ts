import type { LinkTo } from "../report/markup";
import { urlPath } from "../report/sarif";
import type { Job } from "./job";
import { isInRepository } from "./projects";

/** Links into the commit that was checked. `plain=1` shows a Markdown file's lines instead of its rendering. */
export function linksOf({ event, checkout, dirs }: Job, commit = checkout?.head): LinkTo | undefined {
  if (!checkout || event.repository === "" || dirs.some(({ repository }) => repository !== checkout.repository))
    return undefined;
  const { entries } = checkout.repository.storeAt(commit);
  return ({ path, line, endLine }) => {
    if (!isInRepository(path) || !entries.has(path)) return undefined;
    const lines =
      line === undefined
        ? ""
        : `${/\.(?:md|markdown)$/i.test(path) ? "?plain=1" : ""}#L${line}${endLine && endLine > line ? `-L${endLine}` : ""}`;
    return `${event.server}/${event.repository}/blob/${commit ?? ""}/${urlPath(path)}${lines}`;
  };
}

export function fullPatchPointer({ event }: Pick<Job, "event">): string {
  const run = event.runUrl === undefined ? "this run" : `[this run](${event.runUrl})`;
  return `The full patch is the \`patch\` output of ${run}, and \`agloom-drift check --format patch\` prints it.`;
}

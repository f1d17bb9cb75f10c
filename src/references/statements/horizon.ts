import { isAgentFile } from "../../agents/places";
import { nameOf } from "../../core/paths";
import type { Step } from "../repository";

const KNOWN = new WeakMap<readonly Step[], { pages: readonly string[]; removed: readonly string[] }>();

/** The agent files that the steps changed, and all files that they removed. A long history has each again and again. */
export function changedFiles(steps: readonly Step[]): { pages: readonly string[]; removed: readonly string[] } {
  let known = KNOWN.get(steps);
  if (!known) {
    const [all, removed] = [new Set<string>(), new Set<string>()];
    for (const { files } of steps)
      for (const { path, status } of files) {
        all.add(path);
        if (status === "D") removed.add(path);
      }
    KNOWN.set(steps, (known = { pages: [...all].filter(isAgentFile), removed: [...removed] }));
  }
  return known;
}

/** Every file that is an agent file or the source of one, or was in these steps. */
export function pagesEver(steps: readonly Step[], present: readonly string[]): Set<string> {
  const [{ pages, removed }, names] = [changedFiles(steps), new Set(present.map(nameOf))];
  return new Set([...present, ...pages, ...removed.filter((path) => names.has(nameOf(path)))]);
}

/**
 * The steps since the first agent file was written, for no earlier one can have made a statement stale. Nothing if one
 * may be older than all of them. `committed` are those of today's agent files and sources that git has.
 */
export function stepsSinceFirstPage(steps: readonly Step[], committed: readonly string[]): Step[] | undefined {
  const unborn = pagesEver(steps, committed);
  let end: number | undefined;
  for (let at = steps.length - 1; at >= 0 && unborn.size > 0; at--) {
    for (const { path, status } of steps[at]?.files ?? []) {
      if (!unborn.delete(path)) continue;
      if (status !== "A") return undefined;
      end ??= at;
    }
  }
  return unborn.size > 0 || end === undefined ? undefined : steps.slice(0, end + 1);
}

import { error, type Reporter } from "../../core/diagnostic";
import { groupBy } from "../../core/lazy";
import type { OutputPlan } from "../plan/output-plan";

/** Two outputs that are one file through a link must have the same render. */
export function checkLinks(
  plan: OutputPlan,
  links: ReadonlyMap<string, string>,
  isCompared: (path: string) => boolean,
  report: Reporter,
): void {
  const bytesOf = (path: string): Buffer | undefined => plan.render(path, undefined, "as-tool").content?.bytes();
  for (const [target, linked] of groupBy(links.keys(), (path) => links.get(path) ?? path)) {
    const [first = target, ...others] = plan.has(target) && isCompared(target) ? [target, ...linked] : linked;
    const reference = others.length > 0 ? bytesOf(first) : undefined;
    for (const path of others.filter((other) => reference && bytesOf(other)?.equals(reference) === false)) {
      const message = `is a link to the same file as ${first}, but the two are rendered differently`;
      report(
        error("linked-outputs", { path }, message, "Remove the link, or list it under `ignore` in agloom-drift.yml."),
      );
    }
  }
}

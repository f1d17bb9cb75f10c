import { error, type Reporter } from "../../core/diagnostic";
import { groupBy, lazy } from "../../core/lazy";
import { climbsOut, folderOf, nameOf } from "../../core/paths";
import { SETTINGS_FILE } from "../../core/settings";
import type { Tree } from "../../core/tree";
import type { OutputPlan } from "../plan/output-plan";
import type { FileComparison } from "./compare-file";

const REMEDY = `Remove the link, or list it under \`ignore\` in ${SETTINGS_FILE}.`;

/**
 * Where an output really lies, if it may be written there: at its own path, or below a link to a folder of the project.
 * Nothing for a link to a file, which is never written through.
 */
export function writablePath(outputs: Tree, path: string): string | undefined {
  const { path: target, linked } = outputs.resolve(path);
  if (!linked) return path;
  return outputs.list(folderOf(path)).get(nameOf(path)) === "link" || climbsOut(target) ? undefined : target;
}

/** Two outputs that are one file through a link must have the same render, and none may lead to a source that differs. */
export function checkLinks(
  plan: OutputPlan,
  links: ReadonlyMap<string, string>,
  notable: ReadonlyMap<string, FileComparison>,
  isCompared: (path: string) => boolean,
  report: Reporter,
): void {
  const bytesOf = (path: string): Buffer | undefined => plan.render(path, undefined, "as-tool").content?.bytes();
  const sources = lazy(() => new Set(plan.paths().flatMap((path) => plan.inputPaths(path))));
  for (const [path, target] of links) {
    if (notable.get(path)?.status !== "changed" || !sources().has(target)) continue;
    const message = `is a link to the source ${target}, but is rendered differently`;
    report(error("linked-outputs", { path }, message, REMEDY));
  }
  for (const [target, linked] of groupBy(links.keys(), (path) => links.get(path) ?? path)) {
    const [first = target, ...others] = plan.has(target) && isCompared(target) ? [target, ...linked] : linked;
    const reference = others.length > 0 ? bytesOf(first) : undefined;
    for (const path of others.filter((other) => reference && bytesOf(other)?.equals(reference) === false)) {
      const message = `is a link to the same file as ${first}, but the two are rendered differently`;
      report(error("linked-outputs", { path }, message, REMEDY));
    }
  }
}

import { isAgentFile } from "../../agents/places";
import { attempt, ignoreErrors, type Reporter } from "../../core/diagnostic";
import { readSource } from "../../core/source";
import { withEditorsLines } from "../../core/text/origin";
import { Traced } from "../../core/text/traced";
import { realPathIn, type Tree } from "../../core/tree";
import { isTraceable } from "../../drift/compare/equivalence";
import { ignoreMatcher } from "../../drift/compare/exclusions";
import type { OutputPlan } from "../../drift/plan/output-plan";
import type { OpenProject } from "../../project/open";
import type { AgentFile } from "../../references/repository";

/** The file as it is committed. Its source is the file itself, at its real path. */
function asWritten(tree: Tree, path: string, report: Reporter): Traced | undefined {
  const source = attempt(report, () => readSource({ tree, path: tree.resolve(path).path }, ignoreErrors));
  return source && Traced.of(withEditorsLines(source));
}

function asRendered(plan: OutputPlan, path: string): { text: Traced; isShared: boolean } | undefined {
  const { content } = plan.render(path, undefined, "as-tool");
  return content && isTraceable(content) ? { text: content.traced(), isShared: Boolean(content.shared) } : undefined;
}

export function outputsOf(plan: OutputPlan): Traced[] {
  return plan.paths().flatMap((path) => asRendered(plan, path)?.text ?? []);
}

/**
 * What the tools read. A generated file is taken as it renders, so that its names lead to their sources.
 * People's own part of a merged file is read where it stands.
 */
export function agentFilesOf(project: OpenProject, plan: OutputPlan, report: Reporter): AgentFile[] {
  const { dir, files, agentFiles } = project;
  const { outputs } = files.current;
  const isIgnored = ignoreMatcher(project.settings);
  const found = new Set(agentFiles.paths(plan));
  const rendered = plan.paths().filter((path) => (isAgentFile(path) || found.has(path)) && !isIgnored(path));
  const written = [...found].filter(
    (path) => !plan.has(path) && !plan.has(realPathIn(outputs, path)) && !agentFiles.isInstalled(path),
  );
  outputs.expect(() => written);

  const readRendered = (path: string): Traced[] => {
    const render = asRendered(plan, path);
    const own = render?.isShared || plan.isAligned(path) ? asWritten(outputs, path, ignoreErrors) : undefined;
    return render ? [render.text, ...(own ? [own] : [])] : [];
  };
  return [
    ...rendered.map((path) => ({
      path: dir.inRoot(path),
      sources: () => plan.inputPaths(path).map((source) => dir.inRoot(source)),
      read: () => readRendered(path),
    })),
    ...written.map((path) => ({
      path: dir.inRoot(path),
      sources: () => [dir.inRoot(realPathIn(outputs, path))],
      read: () => [asWritten(outputs, path, report) ?? []].flat(),
    })),
  ];
}

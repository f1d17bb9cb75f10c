import type { Change, Content } from "../../core/content";
import { attempt, type Reporter } from "../../core/diagnostic";
import type { Tree } from "../../core/tree";
import { readCommitted } from "../compare/compare-file";
import { writablePaths } from "./output-paths";
import type { OutputPlan } from "./output-plan";

export interface Output {
  readonly path: string;
  readonly content: Content;
}

/** What one run of the real tools over the committed files would leave, output by output. */
export function* renderAll(plan: OutputPlan, outputs: Tree, report: Reporter): Generator<Output> {
  const paths = attempt(report, () => writablePaths(plan, report)) ?? [];
  plan.expect(paths);
  for (const path of paths) {
    const fresh = plan.render(path, undefined, "as-tool");
    const committed =
      fresh.failed || fresh.content?.shared ? attempt(report, () => readCommitted(outputs, path)) : undefined;
    const { content, failed, diagnostics } = committed ? plan.render(path, committed, "as-tool") : fresh;
    diagnostics.forEach(report);
    if (content && !failed) yield { path, content };
  }
}

export function changeOf({ path, content }: Output): Change {
  return { path, bytes: content.bytes(), executable: content.executable?.() ?? false };
}

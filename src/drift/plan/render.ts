import type { Change } from "../../core/change";
import type { Content } from "../../core/content";
import { attempt, type Complain } from "../../core/diagnostic";
import type { Tree } from "../../core/tree";
import { readCommitted } from "../compare/compare-file";
import type { Blueprint } from "./output-plan";

export interface Output {
  readonly path: string;
  readonly content: Content;
}

/** What one run of the real tools over the committed files would leave, output by output. */
export function* renderAll(blueprint: Blueprint, outputs: Tree, complain: Complain): Generator<Output> {
  const paths = attempt(complain, () => blueprint.vettedPaths(complain)) ?? [];
  blueprint.expect(paths);
  for (const path of paths) {
    const fresh = blueprint.render(path, undefined, "exact");
    const committed =
      fresh.failed || fresh.content?.shared ? attempt(complain, () => readCommitted(outputs, path)) : undefined;
    const { content, failed, diagnostics } = committed ? blueprint.render(path, committed, "exact") : fresh;
    diagnostics.forEach(complain);
    if (content && !failed) yield { path, content };
  }
}

export function changeOf({ path, content }: Output): Change {
  return { path, bytes: content.bytes(), executable: content.executable?.() ?? false };
}

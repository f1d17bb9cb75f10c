import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { CheckedProject } from "../../checks/report";
import { type Content, textOf } from "../../core/content";
import { attempt, hasErrors, ignoreErrors } from "../../core/diagnostic";
import { remember } from "../../core/lazy";
import { joinPath } from "../../core/paths";
import { encodeLossless } from "../../core/text/encoding";
import { anyUnknowns, withReferences } from "../../core/text/placeholders";
import { readCommitted } from "../../drift/compare/compare-file";
import { hasUnknowns } from "../../drift/compare/equivalence";
import type { DriftedFile } from "../../drift/drifted-file";
import type { OutputPlan } from "../../drift/plan/output-plan";
import type { Watcher } from "../../drift/project";
import { below, type ProjectFolder } from "../../project/folder";
import { FolderWriter } from "./writer";

/** With references where unknown values stand. */
function shownBytes(content: Content, finding: DriftedFile | undefined): Buffer {
  if (!anyUnknowns()) return content.bytes();
  if (finding?.expected === content && finding.redacted.isRedacted())
    return encodeLossless(withReferences(finding.redacted.rendered()));
  return hasUnknowns(content) ? encodeLossless(withReferences(textOf(content))) : content.bytes();
}

/** Two checkouts may hold the same path, so their files then go by their place in the workspace. */
export function artifactFolder(dir: ProjectFolder, all: readonly ProjectFolder[]): string {
  const isOneCheckout = dir.repository !== undefined && all.every(({ repository }) => repository === dir.repository);
  return isOneCheckout ? dir.prefix : (below(dir.runContext.options.workspace ?? "", dir.path) ?? "");
}

/** The folder that the output `rendered` names. Files that are plainly in sync are written as they are compared. */
export class RenderedFolder {
  readonly path: string;
  private readonly writer: FolderWriter;
  /** For each project, the first plan that was compared, and which of its outputs are written. */
  private readonly begun = new Map<ProjectFolder, { readonly plan: OutputPlan; readonly paths: Set<string> }>();

  constructor(
    temporary: string,
    private readonly dirs: readonly ProjectFolder[],
  ) {
    this.path = mkdtempSync(join(temporary, "agloom-rendered-"));
    this.writer = new FolderWriter(this.path);
  }

  watcherFor(dir: ProjectFolder): Watcher {
    const folder = artifactFolder(dir, this.dirs);
    return {
      see: (plan, path, expected, isPlain) => {
        const begun = remember(this.begun, dir, () => ({ plan, paths: new Set<string>() }));
        if (!isPlain || begun.plan !== plan) return;
        this.write(joinPath(folder, path), expected, undefined);
        begun.paths.add(path);
      },
    };
  }

  /** Writes the rest. A project with errors has no files here. */
  async finish(projects: readonly CheckedProject[]): Promise<void> {
    const valid = projects.filter(({ drift }) => !hasErrors(drift));
    const plans = new Set(valid.map(({ drift }) => drift.comparison.plan));
    if ([...this.begun.values()].some(({ plan }) => !plans.has(plan))) await this.clear();
    for (const {
      project: {
        dir,
        files: { current },
      },
      drift: { comparison, files },
    } of valid) {
      const findings = new Map(files.map((finding) => [finding.path, finding]));
      const [folder, written] = [artifactFolder(dir, this.dirs), this.begun.get(dir)?.paths];
      for (const path of comparison.plan.paths().filter((each) => !written?.has(each))) {
        const known = findings.get(path)?.expected ?? comparison.notable.get(path)?.expected;
        const fresh = known
          ? undefined
          : attempt(ignoreErrors, () => comparison.plan.render(path, undefined, "as-tool"));
        const content = known ?? (fresh?.failed ? undefined : fresh?.content);
        if (content) this.write(joinPath(folder, path), content, findings.get(path));
      }
      // To learn which of these are outputs, the project's generator would have to run again.
      for (const path of comparison.plan.unlisted.filter((each) => findings.get(each)?.status !== "orphan")) {
        const content = attempt(ignoreErrors, () => readCommitted(current.outputs, path));
        if (content) this.write(joinPath(folder, path), content, undefined);
      }
    }
    await this.writer.finish();
  }

  private async clear(): Promise<void> {
    await this.writer.finish();
    rmSync(this.path, { recursive: true });
    mkdirSync(this.path);
    this.begun.clear();
  }

  private write(path: string, content: Content, finding: DriftedFile | undefined): void {
    this.writer.add(path, shownBytes(content, finding), content.executable?.() ?? false);
  }
}

import { attempt, ignoreErrors } from "../../core/diagnostic";
import { composed } from "../../core/paths";
import { filesUnder } from "../../core/tree";
import type { Project } from "../project";
import type { ProjectComparison } from "./compare-project";
import { ignoreMatcher, isToolState } from "./exclusions";

/** Files that nothing renders now, but that may have been rendered once. */
export class ExtraFiles {
  /** Those in folders that hold only outputs. */
  readonly unmanaged: ReadonlySet<string>;
  /** Those, and the ones that have an output's name. */
  readonly all: readonly string[];
  /** Rendered files that hold a block which is not rendered. */
  readonly withBlocks: ReadonlySet<string>;
  private readonly isIgnored: (path: string) => boolean;
  private linkTargets: Set<string>;

  constructor(
    private readonly project: Project,
    private readonly comparison: ProjectComparison,
  ) {
    const { outputs } = project.current;
    const { plans } = comparison.plan;
    this.isIgnored = ignoreMatcher(project.settings);
    this.linkTargets = new Set(comparison.links.values());
    const filesIn = (folder: string): string[] =>
      outputs.resolve(folder).linked
        ? []
        : filesUnder(outputs, folder, (path) => !isToolState(`${folder}/${path}`)).map((path) => `${folder}/${path}`);
    const inFolders = [...new Set(comparison.plan.folders)].flatMap(
      (folder) => attempt(ignoreErrors, () => filesIn(folder)) ?? [],
    );
    const possibleOutputs = plans.flatMap((each) => each.possibleOutputs(outputs));
    this.all = this.among([...inFolders, ...possibleOutputs]);
    const extra = new Set(this.all);
    this.unmanaged = new Set(extra.size === 0 ? [] : inFolders.filter((path) => extra.has(path)));
    this.withBlocks = new Set(plans.flatMap((each) => each.withOtherBlocks?.(outputs) ?? []));
  }

  /** Those of the paths that hold a file which is not rendered, not a source, and not to be left alone. */
  among(paths: readonly string[]): string[] {
    const { plan, unrendered } = this.comparison;
    const { outputs } = this.project.current;
    const unplanned = [...new Set(paths.filter((path) => !plan.has(path) || unrendered.has(path)))];
    if (unplanned.length === 0) return [];
    const planned = plan.paths().filter((path) => !unrendered.has(path));
    const sources = planned.flatMap((path) => plan.inputsOf(path));
    const taken = new Set(
      [...planned, ...this.linkTargets, ...[...new Set(sources)].map(({ tree, path }) => tree.label(path))].map(
        composed,
      ),
    );
    const isPlainFile = (path: string): boolean =>
      attempt(ignoreErrors, () => outputs.kind(path) === "file" && !outputs.resolve(path).linked) ?? false;
    const found = unplanned.filter(
      (path) => !taken.has(composed(path)) && !isToolState(path) && !this.isIgnored(path) && isPlainFile(path),
    );
    const gitIgnored = this.project.ignoredByGit(found);
    return found.filter((path) => !gitIgnored.has(path));
  }
}

import { attempt, keepQuiet } from "../../core/diagnostic";
import { composed } from "../../core/paths";
import { filesUnder } from "../../core/walk";
import type { Project } from "../project";
import type { Survey } from "./compare-project";
import { ignoreMatcher, isToolState } from "./exclusions";

/** Files that nothing renders now, but that may have been rendered once. */
export class Strays {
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
    private readonly survey: Survey,
  ) {
    const { outputs } = project.current;
    const { plans } = survey.blueprint;
    this.isIgnored = ignoreMatcher(project.settings);
    this.linkTargets = new Set(survey.links.values());
    const filesIn = (folder: string): string[] =>
      outputs.resolve(folder).linked
        ? []
        : filesUnder(outputs, folder, (path) => !isToolState(`${folder}/${path}`)).map((path) => `${folder}/${path}`);
    const inFolders = [...new Set(plans.flatMap(({ folders }) => folders))].flatMap(
      (folder) => attempt(keepQuiet, () => filesIn(folder)) ?? [],
    );
    const lookalikes = plans.flatMap((plan) => plan.lookalikes(outputs));
    this.all = this.among([...inFolders, ...lookalikes]);
    const strays = new Set(this.all);
    this.unmanaged = new Set(strays.size === 0 ? [] : inFolders.filter((path) => strays.has(path)));
    this.withBlocks = new Set(plans.flatMap((plan) => plan.withOtherBlocks?.(outputs) ?? []));
  }

  /** Those of the paths that hold a file which is not rendered, not a source, and not to be left alone. */
  among(paths: readonly string[]): string[] {
    const { blueprint, unrendered } = this.survey;
    const { outputs } = this.project.current;
    const unplanned = [...new Set(paths.filter((path) => !blueprint.has(path) || unrendered.has(path)))];
    if (unplanned.length === 0) return [];
    const planned = blueprint.paths().filter((path) => !unrendered.has(path));
    const sources = planned.flatMap((path) => blueprint.inputsOf(path));
    const taken = new Set(
      [...planned, ...this.linkTargets, ...[...new Set(sources)].map(({ tree, path }) => tree.label(path))].map(
        composed,
      ),
    );
    const isPlainFile = (path: string): boolean =>
      attempt(keepQuiet, () => outputs.kind(path) === "file" && !outputs.resolve(path).linked) ?? false;
    const found = unplanned.filter(
      (path) => !taken.has(composed(path)) && !isToolState(path) && !this.isIgnored(path) && isPlainFile(path),
    );
    const gitIgnored = this.project.ignoredByGit(found);
    return found.filter((path) => !gitIgnored.has(path));
  }
}

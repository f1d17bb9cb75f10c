import { isToolState } from "../../agents/places";
import type { Content } from "../../core/content";
import { attempt, type Diagnostic, ignoreErrors, type Reporter } from "../../core/diagnostic";
import { notRead } from "../../core/findings/not-checked";
import { groupBy, lazy } from "../../core/lazy";
import { composed } from "../../core/paths";
import { filesUnder } from "../../core/tree";
import type { Project } from "../project";
import { readCommitted } from "./compare-file";
import type { ProjectComparison } from "./compare-project";
import { ignoreMatcher } from "./exclusions";
import { writablePath } from "./links";

/** Files that nothing renders now, but that may have been rendered once. */
export class ExtraFiles {
  /** Those in folders that hold only outputs. */
  readonly unmanaged: ReadonlySet<string>;
  /** Those, and the ones that have an output's name. */
  readonly all: readonly string[];
  /** Rendered files that hold a block which is not rendered. */
  readonly withBlocks: ReadonlySet<string>;
  /** Places that could not be searched, where an orphan would go unseen. */
  readonly diagnostics: Diagnostic[] = [];
  private readonly isIgnored: (path: string) => boolean;
  private linkTargets: Set<string>;
  private readonly doubted = lazy(
    () =>
      new Set(
        this.comparison.plan.plans.flatMap((each) =>
          each.program
            ? [...each.program.removals, ...each.possibleOutputs(this.project.current.outputs, this.warn)]
            : [],
        ),
      ),
  );

  constructor(
    private readonly project: Project,
    private readonly comparison: ProjectComparison,
  ) {
    const { outputs } = project.current;
    const { plans } = comparison.plan;
    this.isIgnored = ignoreMatcher(project.settings);
    this.linkTargets = new Set(comparison.links.values());
    const filesIn = (folder: string): string[] =>
      attempt(this.warn, () =>
        filesUnder(outputs, folder, (path) => !isToolState(`${folder}/${path}`)).map((path) => `${folder}/${path}`),
      ) ?? [];
    const isLinked = (folder: string): boolean => attempt(ignoreErrors, () => outputs.resolve(folder).linked) ?? true;
    const folders = groupBy(new Set(comparison.plan.folders), isLinked);
    const inFolders = [...(folders.get(false) ?? []).flatMap(filesIn), ...comparison.plan.removals()];
    // The folder that a link leads to may hold other things, so a file there can be an orphan but is not unmanaged.
    const possible = [
      ...(folders.get(true) ?? []).flatMap(filesIn),
      ...plans.flatMap((each) => each.possibleOutputs(outputs, this.warn)),
    ];
    const found = this.unrenderedAmong([...inFolders, ...possible]);
    const gitIgnored = project.ignoredByGit(found);
    this.all = [
      ...new Set([
        ...found.filter((path) => !gitIgnored.has(path)),
        ...this.ignoredAmong(project.isForRepair ? (project.writeLog?.paths() ?? []) : []),
      ]),
    ];
    const extra = new Set(found.filter((path) => !gitIgnored.has(path)));
    this.unmanaged = new Set(extra.size === 0 ? [] : inFolders.filter((path) => extra.has(path)));
    this.withBlocks = new Set(plans.flatMap((each) => each.withOtherBlocks?.(outputs) ?? []));
  }

  /** Those of an earlier revision's outputs that are extra files now. */
  among(paths: readonly string[]): string[] {
    const found = this.unrenderedAmong(paths);
    const gitIgnored = this.project.isForRepair ? undefined : this.project.ignoredByGit(found);
    return found.filter((path) => !gitIgnored?.has(path));
  }

  /** A file that cannot be read is told of, and has no history to search. */
  read(path: string): Content | undefined {
    return attempt(this.warn, () => readCommitted(this.project.current.outputs, path));
  }

  private readonly warn: Reporter = (found) =>
    void this.diagnostics.push(notRead(found, "a left-over output there would go unseen"));

  /** A mirror may copy a folder of outputs. That does not make a source of an orphan there. */
  private mayBeLeftOver(path: string): boolean {
    return this.doubted().has(path) || this.comparison.plan.folderAround(path) !== undefined;
  }

  private ignoredAmong(paths: readonly string[]): Iterable<string> {
    return this.project.ignoredByGit(this.unrenderedAmong(paths));
  }

  /** Those of the paths that hold a file which is not rendered, not a source, and not to be left alone. */
  private unrenderedAmong(paths: readonly string[]): string[] {
    const { plan, unrendered } = this.comparison;
    const { outputs } = this.project.current;
    const unplanned = [...new Set(paths.filter((path) => !plan.has(path) || unrendered.has(path)))];
    if (unplanned.length === 0) return [];
    const planned = plan.paths().filter((path) => !unrendered.has(path));
    const sources = planned.flatMap((path) => plan.inputsOf(path));
    const taken = new Set(
      [
        ...planned,
        ...this.linkTargets,
        ...[...new Set(sources)].map(({ tree, path }) => tree.label(path)).filter((path) => !this.mayBeLeftOver(path)),
      ].map(composed),
    );

    const isOwnFile = (path: string): boolean => {
      const real = outputs.kind(path) === "file" ? writablePath(outputs, path) : undefined;
      // What a folder link shows of another output folder is judged at its real path.
      const isShownTwice = real !== path && plan.folderAround(real ?? "") !== undefined;
      return real !== undefined && !taken.has(composed(real)) && !isShownTwice;
    };
    return unplanned.filter(
      (path) =>
        !taken.has(composed(path)) &&
        !isToolState(path) &&
        !this.isIgnored(path) &&
        attempt(
          (found) => found.rule === "link" || this.warn(found),
          () => isOwnFile(path),
        ) &&
        (plan.folderAround(path) !== undefined || !this.project.isInInnerProject(path)),
    );
  }
}

import type { Content } from "../../core/content";
import { attempt, type Diagnostic, error, isError, type Reporter, warning } from "../../core/diagnostic";
import type { GeneratorPlan, RenderMode, Write } from "../../core/generator";
import { groupBy, lazy } from "../../core/lazy";
import { enforce } from "../../core/limits";
import { climbsOut, composed, folderOf, isAbsolutePath, isInGitFolder, normalisePath } from "../../core/paths";
import { SETTINGS_FILE } from "../../core/settings";
import { placeOf } from "../../core/source";
import type { File, Tree } from "../../core/tree";

export interface Rendered {
  /** Absent if nothing is written. After a failure it holds what the other writes made. */
  readonly content: Content | undefined;
  readonly failed: boolean;
  readonly diagnostics: readonly Diagnostic[];
}

/** The plans of all generators for one revision. Nothing is rendered until an output is asked for. */
export class OutputPlan {
  private readonly writes: Map<string, Write[]>;
  /** Outputs of one source follow each other, so that it is read and parsed once. */
  readonly paths = lazy((): readonly string[] => {
    const ordered: string[] = [];
    for (const group of groupBy(this.writes.keys(), (path) => this.writes.get(path)?.[0]?.inputs[0]).values())
      ordered.push(...group);
    return ordered;
  });
  private readonly trees = lazy(() => {
    const trees = new Set<Tree>();
    for (const { writes } of this.plans)
      for (const { inputs } of writes) for (const { tree } of inputs) trees.add(tree);
    return trees;
  });

  constructor(
    readonly plans: readonly GeneratorPlan[],
    readonly diagnostics: readonly Diagnostic[],
  ) {
    this.writes = groupBy(plans.map((each) => each.writes).flat(), ({ path }) => path);
  }

  get isUsable(): boolean {
    return !this.diagnostics.some(isError);
  }

  get isProject(): boolean {
    return this.plans.some(({ isIdle }) => !isIdle);
  }

  get configPaths(): string[] {
    return this.plans.flatMap((each) => each.configPaths);
  }

  has(path: string): boolean {
    return this.writes.has(path);
  }

  writesTo(path: string): readonly Write[] {
    return this.writes.get(path) ?? [];
  }

  /** The sources of an output, the one with the last word first. */
  inputsOf(path: string): File[] {
    return this.writesTo(path)
      .toReversed()
      .flatMap(({ inputs }) => inputs);
  }

  /** Lets the trees fetch the sources of these outputs in one go. */
  expect(paths: readonly string[]): void {
    const byTree = lazy(() => groupBy(new Set(paths.flatMap((path) => this.inputsOf(path))), ({ tree }) => tree));
    for (const tree of this.trees())
      tree.expect(
        () =>
          byTree()
            .get(tree)
            ?.map(({ path }) => path) ?? [],
      );
  }

  render(path: string, committed: Content | undefined, mode: RenderMode): Rendered {
    const diagnostics: Diagnostic[] = [];
    const run = { mode, committed, report: (found: Diagnostic) => void diagnostics.push(found) };
    let content = committed;
    let failed = false;
    for (const write of this.writesTo(path)) {
      const classified = attempt(run.report, () => ({ content: write.apply(content, run) }));
      if (classified) content = classified.content;
      else failed = true;
    }
    return { content: content === committed ? undefined : content, failed, diagnostics };
  }

  /** `content` with its keys in an order that means what the render from nothing means. */
  arrange(path: string, content: Content): Content {
    const arrange = this.writesTo(path).find((write) => write.arrange)?.arrange;
    const reference = arrange && this.render(path, undefined, "as-tool").content;
    return arrange && reference ? arrange(content, reference) : content;
  }

  /** The paths that can be written safely. The others are errors. */
  vettedPaths(report: Reporter): string[] {
    const paths = this.paths();
    const placeFor = (path: string): ReturnType<typeof placeOf> => {
      const [input] = this.inputsOf(path);
      return input ? placeOf(input) : { path };
    };
    enforce("outputs", paths.length, () => placeFor(paths.at(-1) ?? ""));
    const spellings = new Map<string, string>();
    const folders = new Set([""]);
    return paths.filter((path) => {
      let fault = pathFault(path);
      for (let folder = folderOf(path); !fault && !folders.has(folder); folder = folderOf(folder)) {
        if (this.writes.has(folder)) fault = `needs a folder where the output ${folder} is a file`;
        else folders.add(folder);
      }
      if (fault)
        report(
          error(
            "output-path",
            placeFor(path),
            `the output ${path} ${fault}`,
            "Give it another place inside the project.",
          ),
        );
      const spelling = composed(path).toLowerCase();
      const twin = spellings.get(spelling);
      if (twin === undefined) spellings.set(spelling, path);
      else {
        const message = `the outputs ${twin} and ${path} differ only in letter case or accents, so macOS and Windows keep just one`;
        report(warning("output-case", placeFor(path), message, "Rename one of the sources."));
      }
      return !fault;
    });
  }
}

// One test lets nearly every path pass.
const UNUSUAL_PATH = /^$|^\/|\.\.|[\\:\0]|git[.~ ]|\.git|[^ -~]/i;

function pathFault(path: string): string | undefined {
  if (!UNUSUAL_PATH.test(path) && path !== SETTINGS_FILE) return undefined;
  const normal = normalisePath(path.includes("\\") ? path.replaceAll("\\", "/") : path);
  if (isAbsolutePath(path) || climbsOut(normal)) return "lies outside the project";
  if (isInGitFolder(path)) return "lies inside .git";
  if (path === SETTINGS_FILE) return "would overwrite the settings of this check";
  return normal === "" || path.includes("\0") ? "has no usable name" : undefined;
}

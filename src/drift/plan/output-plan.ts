import type { Content } from "../../core/content";
import { attempt, type Diagnostic, isError } from "../../core/diagnostic";
import type { Generator, GeneratorPlan, ProgramPlan, RenderMode, Write } from "../../core/generator";
import { concatenated, groupBy, lazy, remember } from "../../core/lazy";
import { ancestorsOf } from "../../core/paths";
import type { File, Tree } from "../../core/tree";

export interface Rendered {
  /** Absent if nothing is written. After a failure it holds what the other writes made. */
  readonly content: Content | undefined;
  readonly failed: boolean;
  readonly diagnostics: readonly Diagnostic[];
}

export interface NamedPlan extends GeneratorPlan {
  readonly generator: Generator;
}

const labelOf = ({ tree, path }: File): string => tree.pin?.()?.source.path ?? tree.label(path);

/** The plans of all generators for one revision. Nothing is rendered until an output is asked for. */
export class OutputPlan {
  private readonly writes = lazy(() =>
    groupBy(concatenated(this.plans.map((each) => each.writes)), ({ path }) => path),
  );
  /** Outputs of one source follow each other, so that it is read and parsed once. */
  readonly paths = lazy((): readonly string[] =>
    concatenated([...groupBy(this.writes().keys(), (path) => this.groupOf(path)).values()]),
  );
  /** Files that a program would delete. */
  readonly removals = lazy((): ReadonlySet<string> => new Set(this.program?.removals));
  private readonly allFolders = lazy(() => new Set(this.plans.flatMap((each) => each.folders)));
  private readonly owned = new Map<NamedPlan, ReadonlySet<string>>();
  private readonly trees = lazy(() => {
    const trees = new Set<Tree>();
    for (const { writes } of this.plans.filter(({ program }) => !program))
      for (const { inputs } of writes) for (const { tree } of inputs) trees.add(tree);
    return trees;
  });

  constructor(
    readonly plans: readonly NamedPlan[],
    readonly diagnostics: readonly Diagnostic[],
  ) {}

  get isUsable(): boolean {
    return !this.diagnostics.some(isError);
  }

  get isProject(): boolean {
    return this.plans.some(({ isIdle }) => !isIdle);
  }

  get isCheap(): boolean {
    return this.plans.every(({ isIdle, generator }) => isIdle || generator.isCheap);
  }

  /** At most one generator runs a program. */
  get program(): ProgramPlan | undefined {
    return this.plans.find(({ program }) => program)?.program;
  }

  get configPaths(): string[] {
    return this.plans.flatMap((each) => each.configPaths);
  }

  /** Folders that hold only outputs. */
  get folders(): readonly string[] {
    return [...this.allFolders()];
  }

  /** The outermost of those folders that the path is or lies in. */
  folderAround(path: string): string | undefined {
    return [path, ...ancestorsOf(path)].findLast((folder) => this.allFolders().has(folder));
  }

  has(path: string): boolean {
    return this.writes().has(path);
  }

  writesTo(path: string): readonly Write[] {
    return this.writes().get(path) ?? [];
  }

  /** Files that were compared as a generator left them, and that may or may not be outputs. */
  get unlisted(): string[] {
    return this.program?.unlisted.filter((path) => !this.has(path)) ?? [];
  }

  /** The command of the one generator that writes this output. */
  commandFor(path: string): string | undefined {
    const owners = this.ownersOf(path);
    return owners.length === 1 ? owners[0]?.command : undefined;
  }

  isAmongSources(path: string): boolean {
    return this.program?.isAmongSources(path) ?? false;
  }

  isAligned(path: string): boolean {
    return this.program !== undefined && this.ownersOf(path).some(({ program }) => program);
  }

  /** The same value for the outputs of one source. None for a program's, whose sources only a costly alignment shows. */
  groupOf(path: string): File | undefined {
    return this.isAligned(path) ? undefined : this.writesTo(path)[0]?.inputs[0];
  }

  /** Whether a program writes the output, or one that it is a copy of. */
  comesFromProgram(path: string): boolean {
    const inputs = new Set(this.inputPaths(path));
    const isCopyOf = (output: string): boolean => this.inputPaths(output).some((input) => inputs.has(input));
    return (
      this.isAligned(path) ||
      inputs.size === 0 ||
      this.plans.some(({ program, writes }) => program && writes.some((each) => isCopyOf(each.path)))
    );
  }

  private ownersOf(path: string): NamedPlan[] {
    return this.plans.filter((plan) =>
      remember(this.owned, plan, () => new Set(plan.writes.map((write) => write.path))).has(path),
    );
  }

  /** The sources of an output, the one with the last word first. */
  inputsOf(path: string): File[] {
    return this.writesTo(path)
      .toReversed()
      .flatMap(({ inputs }) => inputs);
  }

  /** The same as reports name them. A remote file stands as the file that pins it. */
  inputPaths(path: string): string[] {
    return [...new Set(this.inputsOf(path).map(labelOf))];
  }

  /** The same for all outputs. */
  allInputPaths(): Set<string> {
    const inputs = new Set<File>();
    for (const { writes } of this.plans)
      for (const write of writes) for (const input of write.inputs) inputs.add(input);
    return new Set(Array.from(inputs, labelOf));
  }

  /** The main source of an output, or where that of a file which is no longer rendered may have been. */
  mainSourceOf(path: string): string | undefined {
    return this.has(path)
      ? this.inputPaths(path)[0]
      : this.plans.map((each) => each.formerSourceOf?.(path)).find(Boolean);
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
      const applied = attempt(run.report, () => ({ content: write.apply(content, run) }));
      if (applied) content = applied.content;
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
}

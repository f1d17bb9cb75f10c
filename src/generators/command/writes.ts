import type { Change, Content } from "../../core/content";
import type { PlanContext, Write } from "../../core/generator";
import { lazy } from "../../core/lazy";
import { extensionOf } from "../../core/paths";
import { decodeLossless, encodeLossless, isBinary } from "../../core/text/encoding";
import { Traced } from "../../core/text/traced";
import type { Tree } from "../../core/tree";
import { Aligner } from "./align";
import type { CommandResult, Runs } from "./runs";
import type { Stamps } from "./stamps";

/** The copy's own path differs from run to run, and stands for the project's. */
export function withProjectDir(text: string, folders: readonly string[], { environment }: PlanContext): string {
  return folders.reduce(
    (result, folder) => result.replaceAll(folder, () => environment.projectDir("${PROJECT_DIR}")),
    text,
  );
}

/** `settle` takes out of a text what is not the same on every run and every machine. */
function contentOf(
  { path, bytes = Buffer.alloc(0), executable }: Change,
  aligner: Aligner,
  settle: (text: string) => string,
): Content {
  const isText = !isBinary(bytes);
  const own = isText ? encodeLossless(settle(decodeLossless(bytes))) : bytes;
  const traced = lazy(() => {
    const text = decodeLossless(own);
    return isText ? new Traced(text, () => [aligner.align(path, text)]) : Traced.plain(text);
  });
  return { bytes: () => own, traced, executable: () => executable };
}

function writeOf(tree: Tree, path: string, content: Content, changedSources: readonly string[] = []): Write {
  const inputs = lazy(() => {
    const weights = new Map<string, number>();
    for (const { origin, text } of content.traced().pieces)
      if (origin) weights.set(origin.source.path, (weights.get(origin.source.path) ?? 0) + text.length);
    const aligned = [...weights].sort(([, a], [, b]) => b - a).map(([source]) => source);
    // An output that aligns with nothing can still be laid to the one source of its kind that changed.
    const changed = changedSources.filter(
      (source) => extensionOf(source).startsWith(".md") === extensionOf(path).startsWith(".md"),
    );
    return [...new Set([...aligned, ...(changed.length === 1 ? changed : [])])].map((source) => ({
      tree,
      path: source,
    }));
  });
  return {
    path,
    get inputs() {
      return inputs();
    },
    steps: "made by your generator; the source line is found by its text",
    apply: () => content,
  };
}

/** Turns what a run wrote into writes, whose lines are aligned with the sources. */
export class WriteMaker {
  /** The files that the command touches today. None of them is a source. */
  readonly known: ReadonlySet<string>;

  constructor(
    private readonly context: PlanContext,
    private readonly runs: Runs,
    today: CommandResult,
    private readonly stamps: Stamps | undefined,
  ) {
    this.known = new Set([...today.outputs.keys(), ...today.run.rewritten, ...today.deleted]);
  }

  sourcesIn(files: readonly string[]): string[] {
    return files.filter((path) => this.runs.rule.matches(path) && !this.known.has(path));
  }

  writesOf(
    outputs: Iterable<Change>,
    folders: readonly string[],
    from: Tree,
    files: readonly string[],
    changed?: readonly string[],
  ): Write[] {
    const aligner = new Aligner(from, this.sourcesIn(files));
    return Array.from(outputs, (change) =>
      writeOf(
        from,
        change.path,
        contentOf(change, aligner, (text) => this.settle(change, text, folders)),
        changed,
      ),
    );
  }

  private settle({ path }: Change, text: string, folders: readonly string[]): string {
    const { environment, revision } = this.context;
    const placed = withProjectDir(text, folders, this.context);
    const hidden = this.runs.isWritten(path) ? this.runs.secrets.hide(path, placed, environment) : placed;
    const committed = (): string | undefined => {
      const bytes = revision.outputs.read(path);
      return bytes && decodeLossless(bytes);
    };
    return this.stamps?.settle(path, hidden, committed) ?? hidden;
  }
}

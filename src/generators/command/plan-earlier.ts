import { isAgentFile } from "../../agents/places";
import { attempt, expecting, Problem } from "../../core/diagnostic";
import type { GeneratorPlan, PlanContext, Program } from "../../core/generator";
import { lazy } from "../../core/lazy";
import { sha256 } from "../../core/text/hash";
import type { Tree } from "../../core/tree";
import { hadOtherProgram } from "./definition";
import { isMergedForm, sourceChanges, Takeable } from "./earlier";
import { leftOverFiles, stillMadeAmong } from "./left-over";
import type { CommandResult, Earlier, Runs } from "./runs";
import type { WriteMaker } from "./writes";

/** What today's command makes of an earlier revision's sources, for the files that are in question today. */
export async function planEarlier(
  tree: Tree,
  context: PlanContext,
  program: Program,
  runs: Runs,
  today: CommandResult,
  maker: WriteMaker,
): Promise<Omit<GeneratorPlan, "folders" | "configPaths">> {
  const { revision } = context;
  // Without named sources, an agent file that nothing renders may be what the others are made from.
  const read = lazy(
    () =>
      new Set(
        maker
          .writesOf(today.outputs.values(), today.run.folders, program.tree, program.files())
          .flatMap(({ inputs }) => inputs.map(({ path }) => path)),
      ),
  );
  const leftOver = await leftOverFiles(runs, today, program.tree, read);
  const question = [...today.run.written.map(({ path }) => path), ...today.deleted, ...leftOver];
  const swapped = maker.sourcesIn([...program.files(), ...revision.files()]).filter((path) => !leftOver.has(path));
  const copies = lazy(() => {
    const inQuestion = question.map((path) => attempt(expecting("link"), () => program.tree.read(path)));
    return new Set(
      [...inQuestion, ...Array.from(today.outputs.values(), ({ bytes }) => bytes)].flatMap((bytes) =>
        bytes ? [sha256(bytes)] : [],
      ),
    );
  });
  const takeable = new Takeable(program, (bytes) => copies().has(sha256(bytes)));
  const changes = sourceChanges(tree, program, swapped, takeable);
  // Many a generator fails without its sources, and a revision from before them rendered nothing.
  const beforeSources = (thrown: unknown): Earlier => {
    if (!(thrown instanceof Problem) || maker.sourcesIn(revision.files()).length > 0) throw thrown;
    return { outputs: [], folders: today.run.folders, isReused: false };
  };
  const then =
    changes.length === 0
      ? { outputs: today.run.written, folders: today.run.folders, isReused: true }
      : await runs.earlier(changes, question).catch(beforeSources);
  const outputs = then.outputs.map((change) => {
    const committed = attempt(expecting("link"), () => revision.outputs.read(change.path));
    return changes.length > 0 &&
      isMergedForm(change.path, committed, change.bytes, today.outputs.get(change.path)?.bytes)
      ? { ...change, bytes: committed }
      : change;
  });
  const files = revision.files().filter((path) => !leftOver.has(path));
  const writes = maker.writesOf(
    outputs,
    then.folders,
    tree,
    files,
    changes.map(({ path }) => path),
  );
  const stillMade = await stillMadeAmong(
    writes.filter(({ path }) => leftOver.has(path)),
    runs,
    today,
    program.tree,
    changes.some(({ bytes }) => !bytes),
  );
  const isContent = (path: string): boolean =>
    maker.known.has(path) || isAgentFile(path) || (runs.rule.matches(path) && takeable.isInert(path));
  return {
    writes: writes.filter(({ path }) => !stillMade.has(path)),
    possibleOutputs: () => [],
    program: {
      unlisted: [],
      removals: [],
      lacks: [],
      hasStamps: false,
      isReused: then.isReused,
      hadOtherProgram: lazy(() => hadOtherProgram(tree, revision.files(), program, isContent)),
      isAmongSources: () => false,
      caveat: () => undefined,
    },
  };
}

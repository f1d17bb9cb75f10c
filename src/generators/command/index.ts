import { isAgentFile } from "../../core/agent-files";
import type { Change } from "../../core/content";
import { attempt, ignoreErrors, Problem, warning } from "../../core/diagnostic";
import {
  type Generator,
  type GeneratorPlan,
  type PlanContext,
  type Program,
  type Write,
  UNUSED_SOURCES_RULE,
} from "../../core/generator";
import { lazy } from "../../core/lazy";
import type { Tree } from "../../core/tree";
import { Aligner } from "./align";
import { isMergedForm, mayRun, sourceChanges } from "./earlier";
import { leftOverFiles, stillMadeAmong } from "./left-over";
import { hadOtherProgram } from "./make-up";
import { unpinnedNote } from "./pinning";
import { type Earlier, Runs } from "./runs";
import { OTHER_FOLDERS, SOURCES_SETTING } from "./sources";
import { contentOf, writeOf } from "./writes";

type Context = PlanContext<readonly string[]>;

const RUNS = new WeakMap<Program, Runs>();

function idlePlan(tree: Tree, { earlier, report }: Context): undefined {
  const folder = OTHER_FOLDERS.find((name) => tree.list("").has(name));
  if (folder === undefined || earlier.paths().length > 0) return;
  const message = "this folder holds a generator's sources, but nothing is compared with them";
  report(
    warning(
      UNUSED_SOURCES_RULE,
      { path: folder },
      message,
      "Name the generator's command in the action's `generate` input, or with `--generate`. Until then, make each change in this folder, and not in the files that it generates.",
    ),
  );
}

async function planCommand(tree: Tree, context: Context): Promise<GeneratorPlan | undefined> {
  const { program, revision, report } = context;
  if (!program) return idlePlan(tree, context);
  const runs =
    RUNS.get(program) ??
    new Runs(program, (revision.today ?? context).options, (path) => revision.isInInnerProject(path));
  RUNS.set(program, runs);
  const today = await runs.today(context.listsAll);
  const known = new Set([...today.outputs.keys(), ...today.run.rewritten, ...today.deleted]);
  const sourcesIn = (files: readonly string[]): string[] =>
    files.filter((path) => runs.rule.matches(path) && !known.has(path));
  const plan = { folders: [], configPaths: [], command: program.command, isAligned: true };
  const writesOf = (
    outputs: Iterable<Change>,
    folder: string,
    from: Tree,
    files: readonly string[],
    changed?: readonly string[],
  ): Write[] => {
    const aligner = new Aligner(from, sourcesIn(files));
    return Array.from(outputs, (change) =>
      writeOf(from, change.path, contentOf(change, folder, aligner, context), changed),
    );
  };

  if (!revision.today) {
    const { outputs, unlisted, deleted, leftOver, run } =
      revision.changes.length > 0 ? await runs.withChanges(revision.changes, today) : today;
    run.diagnostics.forEach(report);
    const writes = writesOf(outputs.values(), run.folder, tree, program.files());
    return {
      ...plan,
      writes,
      unlisted,
      removals: deleted,
      possibleOutputs: () => leftOver,
      isAmongSources: (path) => !runs.rule.isGuess && runs.rule.matches(path),
      caveat: () => unpinnedNote(program),
    };
  }

  // Without named sources, an agent file that nothing renders may be what the others are made from.
  const read = lazy(
    () =>
      new Set(
        writesOf(today.outputs.values(), today.run.folder, program.tree, program.files()).flatMap(({ inputs }) =>
          inputs.map(({ path }) => path),
        ),
      ),
  );
  const leftOver = await leftOverFiles(runs, today, program.tree, read);
  const question = [...today.run.written.map(({ path }) => path), ...today.deleted, ...leftOver];
  const swapped = sourcesIn([...program.files(), ...revision.files()]).filter(
    (path) => !leftOver.has(path) && !mayRun(program, path),
  );
  const changes = sourceChanges(tree, program.tree, swapped);
  // Many a generator fails without its sources, and a revision from before them rendered nothing.
  const beforeSources = (thrown: unknown): Earlier => {
    if (!(thrown instanceof Problem) || sourcesIn(revision.files()).length > 0) throw thrown;
    return { outputs: [], folder: today.run.folder, isReused: false };
  };
  const then =
    changes.length === 0
      ? { outputs: today.run.written, folder: today.run.folder, isReused: true }
      : await runs.earlier(changes, question).catch(beforeSources);
  const outputs = then.outputs.map((change) => {
    const committed = attempt(ignoreErrors, () => revision.outputs.read(change.path));
    return changes.length > 0 &&
      isMergedForm(change.path, committed, change.bytes, today.outputs.get(change.path)?.bytes)
      ? { ...change, bytes: committed }
      : change;
  });
  const files = revision.files().filter((path) => !leftOver.has(path));
  const writes = writesOf(
    outputs,
    then.folder,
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
    known.has(path) || isAgentFile(path) || (runs.rule.matches(path) && !mayRun(program, path));
  return {
    ...plan,
    writes: writes.filter(({ path }) => !stillMade.has(path)),
    possibleOutputs: () => [],
    isReused: then.isReused,
    hadOtherProgram: hadOtherProgram(tree, revision.files(), program, isContent),
  };
}

/** Any program that the workflow or the command line names. */
export const ownGenerator: Generator<readonly string[]> = {
  id: "command",
  markers: [],
  sources: { folders: OTHER_FOLDERS },
  settings: SOURCES_SETTING,
  dialects: [],
  isCheap: false,
  plan: planCommand,
};

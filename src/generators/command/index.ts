import { warning } from "../../core/diagnostic";
import {
  type Generator,
  type GeneratorPlan,
  type PlanContext,
  type Program,
  UNUSED_SOURCES_RULE,
} from "../../core/generator";
import type { Tree } from "../../core/tree";
import { unpinnedNote } from "./pinning";
import { planEarlier } from "./plan-earlier";
import { Runs } from "./runs";
import { OTHER_FOLDERS, SOURCES_SETTING } from "./sources";
import { WriteMaker } from "./writes";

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
  const plan = { folders: [], configPaths: [], command: program.command };
  if (revision.today) return { ...plan, ...(await planEarlier(tree, context, program, runs, today)) };

  const { outputs, unlisted, deleted, leftOver, run } =
    revision.changes.length > 0 ? await runs.withChanges(revision.changes, today) : today;
  run.diagnostics.forEach(report);
  const writes = new WriteMaker(context, runs.rule, today).writesOf(
    outputs.values(),
    run.folder,
    tree,
    program.files(),
  );
  return {
    ...plan,
    writes,
    possibleOutputs: () => leftOver,
    program: {
      unlisted,
      removals: deleted,
      isReused: false,
      hadOtherProgram: () => false,
      isAmongSources: (path) => !runs.rule.isGuess && runs.rule.matches(path),
      caveat: () => unpinnedNote(program),
    },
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

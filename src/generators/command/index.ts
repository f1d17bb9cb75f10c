import { type Diagnostic, warning } from "../../core/diagnostic";
import { notChecked } from "../../core/findings/not-checked";
import {
  COMPLETE_THE_COPY,
  type Generator,
  type GeneratorPlan,
  type PlanContext,
  type Program,
  type ProgramRun,
  UNUSED_SOURCES_RULE,
} from "../../core/generator";
import { isWithin } from "../../core/paths";
import { decodeLossless, isBinary } from "../../core/text/encoding";
import { listed } from "../../core/text/wording";
import type { Tree } from "../../core/tree";
import { fullText, namedPaths } from "./definition";
import { doubtsOnDates } from "./evidence";
import { unpinnedNote } from "./pinning";
import { planEarlier } from "./plan-earlier";
import { type CommandResult, Runs } from "./runs";
import { OTHER_FOLDERS, SOURCES_SETTING } from "./sources";
import { Stamps } from "./stamps";
import { withProjectDir, WriteMaker } from "./writes";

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

/** What a second run, a little later, writes differently. */
async function stampsOf(runs: Runs, { run }: CommandResult, context: Context): Promise<Stamps> {
  const [later, stamps] = [await runs.later(), new Stamps()];
  const others = new Map(later?.written.map(({ path, bytes }) => [path, bytes]));
  for (const { path, bytes } of run.written) {
    const other = others.get(path);
    if (!later || !bytes || !other || isBinary(bytes)) continue;
    const textOf = (some: Buffer, { folders }: ProgramRun): string =>
      withProjectDir(decodeLossless(some), folders, context);
    stamps.add(path, textOf(bytes, run), textOf(other, later));
  }
  return stamps;
}

/** What the copy lacked may hide drift if it lies among the sources, or if the command names it. */
function lackingSources(program: Program, { rule }: Runs, lacks: readonly string[]): Diagnostic[] {
  const names = lacks.length > 0 ? namedPaths(program) : [];
  const isRead = (path: string): boolean =>
    (!rule.isGuess && [path, `${path}/a.md`].some(rule.matches)) || names.some((name) => isWithin(path, name));
  const read = lacks.filter(isRead);
  return read.length === 0
    ? []
    : [
        notChecked(
          undefined,
          `the command ran without ${listed(read, 5)}, so text from there was not compared`,
          COMPLETE_THE_COPY,
        ),
      ];
}

async function planCommand(tree: Tree, context: Context): Promise<GeneratorPlan | undefined> {
  const { program, revision, report } = context;
  if (!program) return idlePlan(tree, context);
  const runs =
    RUNS.get(program) ??
    new Runs(program, (revision.today ?? context).options, (path) => revision.isInInnerProject(path));
  RUNS.set(program, runs);
  const today = await runs.today(context.listsAll);
  const stamps = context.findsStamps ? await stampsOf(runs, today, context) : undefined;
  const maker = new WriteMaker(context, runs, today, stamps);
  const plan = { folders: [], configPaths: [], command: program.command };
  if (revision.today) return { ...plan, ...(await planEarlier(tree, context, program, runs, today, maker)) };

  const { outputs, unlisted, deleted, leftOver, run } =
    revision.changes.length > 0 ? await runs.withChanges(revision.changes, today) : today;
  [
    ...run.diagnostics,
    ...today.doubts,
    ...(today.doubts.length === 0 ? doubtsOnDates(fullText(program)) : []),
    ...(stamps?.warnings() ?? []),
    ...lackingSources(program, runs, run.lacks),
  ].forEach(report);
  const writes = maker.writesOf(outputs.values(), run.folders, tree, program.files());
  runs.secrets.warnings((paths) => revision.kept(paths)).forEach(report);
  return {
    ...plan,
    writes,
    possibleOutputs: () => leftOver,
    program: {
      unlisted,
      removals: deleted,
      lacks: run.lacks,
      hasStamps: (stamps?.warnings().length ?? 0) > 0,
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

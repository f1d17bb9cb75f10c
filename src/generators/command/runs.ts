import { isAgentFile } from "../../agents/places";
import type { Change } from "../../core/content";
import { type Diagnostic, isError, Problem } from "../../core/diagnostic";
import { ESCAPE_RULE, type Program, type ProgramRun } from "../../core/generator";
import { lazy, remember } from "../../core/lazy";
import { nameOf } from "../../core/paths";
import { fingerprint, sha256 } from "../../core/text/hash";
import { doubtsOn } from "./evidence";
import { PastedSecrets } from "./secrets";
import { type SourceRule, sourceRule } from "./sources";

/** Beside a generator's outputs, but none of them. */
function isLitter(path: string): boolean {
  return nameOf(path) === ".gitignore" || path.endsWith(".bak");
}

/** What the command makes of the checked files. */
export interface CommandResult {
  readonly outputs: ReadonlyMap<string, Change>;
  /** The agent files that it left as they were, if it is not known which of them are outputs. */
  readonly unlisted: readonly string[];
  readonly deleted: readonly string[];
  /** Agent files that nothing renders, after a change that deleted a source. */
  readonly leftOver: readonly string[];
  /** The run that lists outputs failed, or may have lacked a source, so those may be outputs after all. */
  readonly isLeftOverDoubtful?: boolean;
  readonly run: ProgramRun;
  /** Why a pass would not be earned. */
  readonly doubts: readonly Diagnostic[];
}

/** What the command makes of an earlier revision's sources. */
export interface Earlier {
  readonly outputs: readonly Change[];
  readonly folders: readonly string[];
  readonly isReused: boolean;
}

/** Each listed output is aligned with the sources, which a clean check of many should not pay for. */
const MOST_LISTED_FREELY = 200;

const deletion = (path: string): Change => ({ path, bytes: undefined, executable: false });

function unlessFailed(thrown: unknown): undefined {
  if (!(thrown instanceof Problem) || thrown.diagnostics.some(({ rule }) => rule === ESCAPE_RULE)) throw thrown;
}

/** The runs of one project's command. None is made twice. */
export class Runs {
  readonly rule: SourceRule;
  readonly secrets: PastedSecrets;
  private readonly written = new Set<string>();
  private readonly made = new Map<string, Promise<ProgramRun>>();
  private readonly first = lazy(() => this.run([]));
  private readonly agentFiles = lazy(() =>
    this.program.files().filter((path) => isAgentFile(path) && (this.rule.isGuess || !this.rule.matches(path))),
  );
  readonly later = lazy(() => this.program.runLater().catch(unlessFailed));
  private readonly listing = lazy(() => this.run(this.agentFiles().map(deletion)).catch(unlessFailed));
  readonly removed = lazy(() => this.program.removed());

  constructor(
    private readonly program: Program,
    patterns: readonly string[],
    isInInnerProject: (path: string) => boolean,
  ) {
    this.rule = sourceRule(patterns, program.files(), isInInnerProject);
    this.secrets = new PastedSecrets(program);
  }

  /** `listsAll` takes a second run, without the agent files: what comes back is an output. */
  async today(listsAll: boolean): Promise<CommandResult> {
    const run = await this.first();
    const outputs = new Map(run.written.map((change) => [change.path, change]));
    const gone = new Set(run.deleted);
    if (run.rewritten.length <= MOST_LISTED_FREELY)
      for (const path of run.rewritten) outputs.set(path, this.asItIs(path));
    const untouched = this.agentFiles().filter((path) => !outputs.has(path) && !gone.has(path));
    const hasLostSource = (await this.removed()).some((path) => this.rule.matches(path) && !outputs.has(path));
    const wroteNothing = run.written.length + run.rewritten.length + run.diagnostics.filter(isError).length === 0;
    const doubts = wroteNothing ? doubtsOn(await this.listing(), this.program.tree) : [];
    if (!listsAll && !hasLostSource)
      return { outputs, unlisted: untouched, deleted: run.deleted, leftOver: [], run, doubts };

    const again = await this.listing();
    const back = new Set(again?.written.map(({ path }) => path));
    for (const path of [...run.rewritten, ...untouched.filter((each) => back.has(each))])
      outputs.set(path, this.asItIs(path));
    const leftOver = hasLostSource ? untouched.filter((path) => !outputs.has(path)) : [];
    const unlisted = outputs.size === 0 && !listsAll ? untouched : [];
    return {
      outputs,
      unlisted,
      deleted: run.deleted,
      leftOver,
      isLeftOverDoubtful: this.rule.isGuess || !again,
      run,
      doubts,
    };
  }

  /** The files that are tried out come out as they are, unless the command changes them. */
  async withChanges(changes: readonly Change[], today: CommandResult): Promise<CommandResult> {
    const run = await this.run(changes);
    const gone = new Set(run.deleted);
    const kept = [...today.outputs.keys()].filter((path) => !gone.has(path) && this.program.tree.kind(path) === "file");
    const outputs = new Map(
      [...kept.map((path) => this.asItIs(path)), ...run.written].map((change) => [change.path, change]),
    );
    return { ...today, outputs, deleted: run.deleted, run };
  }

  /** Which of the files in `question` an earlier revision rendered: they are deleted, and today's copy gets that revision's sources. */
  async earlier(sources: readonly Change[], question: readonly string[]): Promise<Earlier> {
    const before = this.made.size;
    const run = await this.run([...sources, ...question.map(deletion)]);
    const asked = new Set(question);
    return {
      outputs: run.written.filter(({ path }) => asked.has(path)),
      folders: run.folders,
      isReused: this.made.size === before,
    };
  }

  /** Those of the files that today's sources still give, or may give. */
  async stillMade(paths: readonly string[]): Promise<ReadonlySet<string>> {
    if (paths.length === 0) return new Set();
    const run = await this.run(paths.map(deletion)).catch(unlessFailed);
    return new Set(run?.written.map(({ path }) => path) ?? paths);
  }

  /** Whether any run has given this file other bytes than it had. */
  isWritten(path: string): boolean {
    return this.written.has(path);
  }

  private asItIs(path: string): Change {
    const { tree } = this.program;
    return { path, bytes: tree.read(path), executable: tree.executable(path) ?? false };
  }

  private run(changes: readonly Change[]): Promise<ProgramRun> {
    const key = fingerprint(changes.map(({ path, bytes }) => [path, bytes && sha256(bytes)]));
    return remember(this.made, key, async () => {
      const run = await this.program.run(changes);
      for (const { path } of run.written) this.written.add(path);
      const counts = (path: string): boolean => !isLitter(path);
      const isRewritten = (path: string): boolean => counts(path) && (this.rule.isGuess || !this.rule.matches(path));
      return {
        ...run,
        written: run.written.filter(({ path }) => counts(path)),
        rewritten: run.rewritten.filter(isRewritten),
        deleted: run.deleted.filter(counts),
      };
    });
  }
}

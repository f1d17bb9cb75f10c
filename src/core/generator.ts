import type { Change, Content } from "./content";
import type { Diagnostic, Reporter } from "./diagnostic";
import type { Environment } from "./environment";
import type { DataEdit } from "./formats/changes";
import type { Fields } from "./formats/fields";
import type { Origin, Place, SourceEdit } from "./text/origin";
import type { File, Tree } from "./tree";

/**
 * `as-tool` does what the real tool does, quirks included. `preserving` is for checks and repairs: it keeps people's
 * data, adds nothing twice, and changes nothing in a file that already holds its result.
 */
export type RenderMode = "as-tool" | "preserving";

export interface WriteContext {
  readonly mode: RenderMode;
  /** The file on disk, to tell it from what an earlier write left. */
  readonly committed: Content | undefined;
  readonly report: Reporter;
}

/** Moves edits of an output's data into its source. A new render still has to prove them. */
export interface Absorber {
  /** For an output that is no JSON, YAML or TOML: its data. */
  readonly read?: ((text: string) => unknown) | undefined;
  /** `rest` is what the source cannot hold. */
  absorb(edits: readonly DataEdit[]): { readonly edits: readonly SourceEdit[]; readonly rest: readonly DataEdit[] };
}

/** One step's write to one output. An output is its writes, applied in order to the file on disk or to nothing. */
export interface Write {
  readonly path: string;
  /** The sources that it reads, the main one first. */
  readonly inputs: readonly File[];
  /** What happens on the way, in the users' words. */
  readonly steps: string;
  /** Whether the source can give this output values of its own, with `override`. */
  readonly takesOverrides?: boolean;
  /** Its keys and items go with their source, even those that people had put in the file before the source had them. */
  readonly ownsExistingKeys?: boolean;
  /**
   * Gives `previous` back to write nothing. Throws a `Problem`: with errors for bad input, or with only a warning
   * where the result cannot be known or would lose people's data.
   */
  apply(previous: Content | undefined, run: WriteContext): Content | undefined;
  /** Why the file may hold text of its own, which only `--discard-edits` may drop. `hasMatched`: history shows it in sync. */
  readonly ownText?: ((committed: Content, hasMatched: boolean) => string | undefined) | undefined;
  /** Why this text in the file is no edit of its source's text, and must not be adopted. */
  readonly whyNoEdit?: ((typed: string) => string | undefined) | undefined;
  /** Only today's settings ask for it. In an earlier revision it shows whether the file matched, and nothing more. */
  readonly isAssumed?: boolean | undefined;
  /** Set where people add list items to the output that the source spells in another way. */
  readonly absorber?: Absorber | undefined;
  /** Where key order has meaning: `content` in an order that means the same as `reference`, or itself if it does. */
  readonly arrange?: ((content: Content, reference: Content) => Content) | undefined;
}

/** A record of outputs that the tool keeps, which a repair brings up to date but which is never drift. */
export interface ToolRecord {
  readonly path: string;
  update(current: Buffer, written: ReadonlyMap<string, Buffer | undefined>): Buffer;
}

/** The warning on a folder of sources whose generator was not named. */
export const UNUSED_SOURCES_RULE = "generate-missing";

/** The error for a program that changed the real checkout. No run that gives it may be passed over. */
export const ESCAPE_RULE = "generate-escaped";

export const COMPLETE_THE_COPY =
  "Check out submodules and LFS files (in a workflow, `submodules: true` and `lfs: true`), and keep links inside the repository.";

/** What a plan knows besides its writes, if it comes from running a program. */
export interface ProgramPlan {
  /** Files that the program leaves as they are, of which it has not been asked whether they are outputs. */
  readonly unlisted: readonly string[];
  /** Files that it would delete. They are unmanaged, unless history shows that they were rendered. */
  readonly removals: readonly string[];
  /** What the program may read, and did not have. Text from there would be missing from its outputs. */
  readonly lacks: readonly string[];
  /** Some lines were seen to differ from run to run, and are not compared. */
  readonly hasStamps: boolean;
  /** This plan cost no new run. */
  readonly isReused: boolean;
  /** That revision had other scripts or settings than today's, with which this plan was made. */
  hadOtherProgram(): boolean;
  /** Its writes do not name all that it reads. */
  isAmongSources(path: string): boolean;
  /** What to say if a drift's cause is unknown. */
  caveat(): Diagnostic | undefined;
}

export interface GeneratorPlan {
  /** The project does not use this tool, and the plan only serves to notice what it left behind. */
  readonly isIdle?: boolean | undefined;
  readonly writes: readonly Write[];
  /** Folders that hold only outputs, so that any other file there is unmanaged. */
  readonly folders: readonly string[];
  /** Files that look like outputs of this generator, whether or not it writes them now. `report` is told where it cannot look. */
  possibleOutputs(outputs: Tree, report: Reporter): readonly string[];
  /** Where the source of such a file would be, so that history is asked when that went. */
  formerSourceOf?(path: string): string | undefined;
  /** Outputs that hold a marked block of the tool's which no write accounts for. */
  withOtherBlocks?(outputs: Tree): readonly string[];
  /** Files and folders whose change can add or drop outputs anywhere. */
  readonly configPaths: readonly string[];
  readonly records?: readonly ToolRecord[] | undefined;
  /** Set where the writes are what a program of the project's own did. Their origins are then guessed, and some text has none. */
  readonly program?: ProgramPlan | undefined;
  /** What users run to write these outputs. */
  readonly command?: string | undefined;
  /** Edits to overlays that make these changes to an output's data, if it can have overlays. */
  overlay?(path: string, edits: readonly DataEdit[]): readonly SourceEdit[] | undefined;
  /** Outputs that users often make their own, so that a hand edit's message offers `ignore`. */
  readonly customisable?: ((path: string) => boolean) | undefined;
}

export interface RemoteRequest {
  readonly url: string;
  /** A commit, tag or branch. Absent for the default branch. */
  readonly ref?: string | undefined;
  /** Leave out what `git archive` leaves out. */
  readonly archived?: boolean | undefined;
  readonly pin: () => Origin | undefined;
}

export interface Remote {
  readonly tree: Tree;
  readonly commit: string;
  /** Whether the ref names this commit for good, as a tag or a commit does. */
  readonly pinned: boolean;
}

/** What the generators before this one write. */
export interface EarlierOutputs {
  paths(): readonly string[];
  /** The sources of an output, the main one first. */
  inputsOf(path: string): readonly File[];
  has(path: string): boolean;
  isAmongSources(path: string): boolean;
  render(path: string, committed: Content | undefined, mode: RenderMode): { readonly content: Content | undefined };
}

/** What one run of a program did to a copy of the project. */
export interface ProgramRun {
  /** The files that it made or changed. */
  readonly written: readonly Change[];
  /** Those that it wrote again as they were. */
  readonly rewritten: readonly string[];
  readonly deleted: readonly string[];
  /** The absolute path that the project had in the copy, in each spelling that an output may have. */
  readonly folders: readonly string[];
  /** What the repository has and the copy had not, such as a submodule that is not checked out. */
  readonly lacks: readonly string[];
  readonly diagnostics: readonly Diagnostic[];
}

/** The project's own generator, which only the workflow or the command line can name. */
export interface Program {
  readonly command: string;
  /** The files that are checked, which each copy starts from. */
  readonly tree: Tree;
  files(): readonly string[];
  /** The files that the change under check has deleted. */
  removed(): Promise<readonly string[]>;
  isInstalled(dependency: string): boolean;
  /** Runs it in a new copy with these changes. Throws a `Problem` if it fails. */
  run(changes: readonly Change[]): Promise<ProgramRun>;
  /** Runs it once more with no changes, a second or more after the first time, so that a clock gives other text. */
  runLater(): Promise<ProgramRun>;
  /** What may be a secret in an output's text, and is no value that the user declared public. */
  secretsIn(path: string, text: string): readonly string[];
  /** The content that a Git LFS pointer stands for, if this machine has it. */
  lfsContent(pointer: Buffer): Buffer | undefined;
}

/** The revision that is planned, as more than its sources. */
export interface PlannedState<Options = unknown> {
  /** The outputs as they are committed. */
  readonly outputs: Tree;
  /** Set for an earlier revision: the generator's settings as they are today. */
  readonly today: { readonly options: Options } | undefined;
  /** Changes to the sources that are being tried out. */
  readonly changes: readonly Change[];
  /** The files that git tracks or would add. */
  files(): readonly string[];
  /** Those of the paths that lead to such a file. */
  kept(paths: readonly string[]): readonly string[];
  /** Whether the path lies in a folder that has a generator of its own today. */
  isInInnerProject(path: string): boolean;
  /** False only if all of history is there, and never had the path. */
  mayHaveExisted(path: string): Promise<boolean>;
}

/** All that a generator may use besides its tree. */
export interface PlanContext<Options = unknown> {
  /** Its part of the settings. */
  readonly options: Options;
  /** The id of the dialect that the project is rendered in. */
  readonly dialect: string | undefined;
  readonly environment: Environment;
  readonly earlier: EarlierOutputs;
  readonly revision: PlannedState<Options>;
  /** Where there is one, it takes the place of our own pipelines. */
  readonly program: Program | undefined;
  /** Every output is wanted, even at the cost of another run. */
  readonly listsAll: boolean;
  /** Lines that differ from run to run are to be found, at the same cost. */
  readonly findsStamps: boolean;
  readonly report: Reporter;
  /** A local folder, absolute or relative to the project, which may lie outside it. */
  folder(path: string, at: () => Place): Tree;
  remote(request: RemoteRequest): Promise<Remote>;
  tags(request: RemoteRequest): Promise<readonly string[]>;
}

/** One of several ways to read the same sources. */
export interface Dialect {
  readonly id: string;
  /** Whose word it takes, such as "the guides". */
  readonly follows: string;
}

/** The dialects of all generators, the usual one first. */
export function dialectsOf(generators: readonly Generator[]): Dialect[] {
  return [...new Set(generators.flatMap(({ dialects }) => dialects))];
}

/** A generator's keys in the settings file. */
export interface SettingsPart<Options> {
  /** The JSON Schema of each key. */
  readonly schema: Readonly<Record<string, object>>;
  /** Also called for a project with no settings file, with no fields. */
  read(fields: Fields): Options;
  /** The ways in which `now` checks less than `before`, such as "it drops the mold ./a". */
  loosenings(before: Options, now: Options): readonly string[];
}

/** Where a generator's sources lie. A file there is read even if git does not track it. */
export interface SourceLayout {
  /** Folders in which people keep sources. */
  readonly folders?: readonly string[];
  /** Folders that the tool fills by itself. */
  readonly installed?: readonly string[];
  /** Files that are sources in any folder. */
  readonly names?: readonly string[];
  /** Files that make their folder a package of sources. */
  readonly manifests?: readonly string[];
}

/** One way of making agent files. No code outside its folder names its files, settings or dialects. */
export interface Generator<Options = unknown> {
  readonly id: string;
  /** A folder that holds one of these is the root of a project. */
  readonly markers: readonly string[];
  readonly sources: SourceLayout;
  readonly settings: SettingsPart<Options>;
  /** The first is the usual one. */
  readonly dialects: readonly Dialect[];
  /** If not, only a few revisions are planned, and `adopt` proves all its edits in one plan. */
  readonly isCheap: boolean;
  /** For the message that a folder holds no project: what it lacks, and a first step. */
  readonly setup?: { readonly lacking: string; readonly step?: string };
  /** Turns sources into writes. For a project that does not use the tool: nothing, or an idle plan. */
  plan(tree: Tree, context: PlanContext<Options>): Promise<GeneratorPlan | undefined>;
}

import type { Content } from "./content";
import type { Reporter } from "./diagnostic";
import type { Dialect } from "./dialect";
import type { Environment } from "./environment";
import type { Settings } from "./settings";
import type { Origin, Place } from "./text/origin";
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

/** One step's write to one output. An output is its writes, applied in order to the file on disk or to nothing. */
export interface Write {
  readonly path: string;
  /** The sources that it reads, the main one first. */
  readonly inputs: readonly File[];
  /** What happens on the way, in the users' words. */
  readonly steps: string;
  /** Whether the source can give this output values of its own, with `override`. */
  readonly takesOverrides?: boolean;
  /**
   * Gives `previous` back to write nothing. Throws a `Problem`: with errors for bad input, or with only a warning
   * where the result cannot be known or would lose people's data.
   */
  apply(previous: Content | undefined, run: WriteContext): Content | undefined;
  /** Where key order has meaning: `content` in an order that means the same as `reference`, or itself if it does. */
  readonly arrange?: ((content: Content, reference: Content) => Content) | undefined;
}

/** A record of outputs that the tool keeps, which a repair brings up to date but which is never drift. */
export interface ToolRecord {
  readonly path: string;
  update(current: Buffer, written: ReadonlyMap<string, Buffer | undefined>): Buffer;
}

export interface GeneratorPlan {
  /** The project does not use this tool, and the plan only serves to notice what it left behind. */
  readonly isIdle?: boolean | undefined;
  readonly writes: readonly Write[];
  /** Folders that hold only outputs, so that any other file there is unmanaged. */
  readonly folders: readonly string[];
  /** Files that look like outputs of this generator, whether or not it writes them now. */
  possibleOutputs(outputs: Tree): readonly string[];
  /** Outputs that hold a marked block of the tool's which no write accounts for. */
  withOtherBlocks?(outputs: Tree): readonly string[];
  /** Files and folders whose change can add or drop outputs anywhere. */
  readonly configPaths: readonly string[];
  readonly records?: readonly ToolRecord[] | undefined;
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

/** What a generator may use besides its tree. A remote is absent until fetched; the generator is then run again. */
export interface PlanContext {
  readonly dialect: Dialect;
  readonly settings: Settings;
  readonly environment: Environment;
  readonly report: Reporter;
  /** A local folder, absolute or relative to the project, which may lie outside it. */
  folder(path: string, at: () => Place): Tree;
  remote(request: RemoteRequest): Remote | undefined;
  tags(request: RemoteRequest): readonly string[] | undefined;
}

/** A pure function from sources to writes. For a project that does not use its tool: nothing, or an idle plan. */
export type Generator = (tree: Tree, context: PlanContext) => GeneratorPlan | undefined;

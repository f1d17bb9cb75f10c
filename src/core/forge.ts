import type { Change } from "./content";
import type { Location } from "./text/origin";

export interface LineRange {
  readonly start: number;
  readonly end: number;
}

/** One file of a pull request's diff. A forge takes comments only inside its hunks. */
export interface PullFile {
  readonly blob: string | undefined;
  readonly isRemoved: boolean;
  /** Where it was, if the forge takes it for moved. The old path is then not listed. */
  readonly movedFrom: string | undefined;
  /** Numbered as in the head; for a removed file, as in the base. None for a binary or very large file. */
  readonly hunks: readonly (LineRange & { readonly startInBase: number })[];
}

export interface InlineComment {
  readonly path: string;
  readonly side: "LEFT" | "RIGHT";
  /** Absent for a file with no lines in the diff, such as one that was only moved. */
  readonly lines: LineRange | undefined;
  readonly body: string;
  /** The same from run to run for as long as the comment holds. */
  readonly key: string;
}

export interface Review {
  readonly pull: number;
  /** Tells this job's review from that of a job with another `path`. */
  readonly scope: string;
  readonly checkedHead: string;
  /** The commit that this run pushed on top of it. */
  readonly pushed: string | undefined;
  /** Gets the body that it replaces, so that it can keep some of that. */
  readonly body: (previous: string | undefined) => string;
  /** A clean result only updates a review that is already there. */
  readonly isClean: boolean;
  /** Told when the forge does not take some of the comments. */
  readonly onRejected: (reason: string) => void;
  /** Nothing if their places are not known. Those that are there then stay. */
  readonly comments: () => Promise<readonly InlineComment[] | undefined>;
}

export interface OpenPull {
  readonly number: number;
  readonly base: string;
  /** The commit that its text describes, if the text is ours. */
  readonly describes: string | undefined;
}

export interface PullText {
  readonly title: string;
  readonly body: string;
  readonly scope: string;
  readonly describes: string;
}

export interface SignedCommit {
  readonly parent: string;
  readonly parentTree: string;
  readonly changes: readonly Change[];
  readonly message: string;
}

/** Why a branch was not updated. */
export type Rejection = "moved" | "protected" | "unsigned" | "rule" | "name-taken" | "workflows" | "denied" | "failed";

/** A call that a forge refused or did not answer. */
export class ForgeError extends Error {
  constructor(
    message: string,
    /** The token lacks the right, so trying again will not help. */
    readonly isRefusal: boolean,
    /** Set where the forge knows a better cure than more rights. */
    readonly remedy?: string,
  ) {
    super(message);
  }
}

/** A server that hosts the repository, as what the action wants of it. Every call may throw a `ForgeError`. */
export interface Forge {
  readonly name: string;
  /** How long the Markdown of a review or a pull request may be. */
  readonly bodyBytes: number;
  /** Whether a reader can apply a `suggestion` block. */
  readonly hasSuggestions: boolean;
  /** The folder whose files the job's token cannot change, with its final slash. */
  readonly workflowsFolder: string;
  /** What to do about a refusal, by the right that is missing. */
  readonly cures: Readonly<Record<"review" | "pull" | "push" | "signature" | "labels" | "teams", string>>;
  /** What users should know about the checks of a commit that this token pushed, as Markdown. */
  readonly afterPush: string | undefined;
  /** The same for a pull request that it opened. */
  readonly afterOpening: string | undefined;
  readonly links: {
    readonly run: string | undefined;
    file(commit: string, location: Location): string;
    pullRequest(number: number): string;
    /** The page on which a person can open a pull request. */
    compare(base: string, branch: string): string;
  };

  pullFiles(pull: number): Promise<ReadonlyMap<string, PullFile>>;
  /** Makes the pull request show this review, once. A run for a head that has since moved writes nothing. */
  ensureReview(review: Review): Promise<void>;

  isOpen(pull: number): Promise<boolean>;
  /** The open pull request whose head is this branch of this repository. */
  findPull(branch: string): Promise<OpenPull | undefined>;
  /** Whether a pull request was merged while the branch was at this commit. */
  wasMerged(branch: string, tip: string): Promise<boolean>;
  openPull(branch: string, base: string, text: PullText): Promise<OpenPull>;
  updatePull(pull: OpenPull, text: PullText): Promise<void>;
  closePull(pull: OpenPull): Promise<void>;
  addLabels(pull: OpenPull, labels: readonly string[]): Promise<void>;
  requestPeople(pull: OpenPull, logins: readonly string[]): Promise<void>;
  requestTeams(pull: OpenPull, slugs: readonly string[]): Promise<void>;

  /** Makes a commit that the forge signs, on no branch yet. */
  createSignedCommit(commit: SignedCommit): Promise<{ readonly commit: string; readonly tree: string }>;
  moveBranch(branch: string, commit: string, how: "create" | "advance" | "replace"): Promise<void>;
  /** What a refused push means, from all that git or the API said. */
  rejectionOf(said: string): Rejection;
}

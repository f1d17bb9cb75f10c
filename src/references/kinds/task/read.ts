import { manifestFormatOf, type TaskKind } from "../../../core/tasks/formats";
import { TASK_RUNNERS, type TaskRunner } from "../../../core/tasks/runners";
import type { Name } from "../../names/name";
import type { Piece } from "../../names/piece";

export interface TaskName extends Name {
  readonly runner: TaskRunner;
  /** It stands without `run`, which a task of another name may need. */
  readonly isBare: boolean;
  /** The package that it is run in, by its name or folder. */
  readonly filter: string | undefined;
  /** The manifest that the command names. */
  readonly file: string | undefined;
  /** The words before it, if they decide whether it is a task, an argument, or a task of a module. */
  readonly follows: readonly string[];
  /** Nothing tells in which manifest it has to be. */
  readonly isAnywhere: boolean;
}

const TASK_NAME = /^[\p{L}\p{N}_@.][\p{L}\p{N}\p{M}_:./@+-]*$/u;
const MOST_WORDS = 20;

/** The scripts or targets that one command runs. */
export function tasksIn(kind: TaskKind, piece: Piece): TaskName[] {
  if (piece.style !== "command") return [];
  const runner = TASK_RUNNERS.get(piece.program.text);
  if (runner?.manifest.kind !== kind) return [];
  const { valued, verbs, needsRun, takesMany, filters, widening, fileOptions, leaving } = runner;
  const args = piece.args.slice(0, piece.args.findIndex(({ text }, at) => text === "--" && at > 0) >>> 0);
  const operands = args.filter(
    ({ text }, at) => !/^-|=|^\d+$/.test(text) && !valued.includes(text) && !valued.includes(args[at - 1]?.text ?? ""),
  );
  const isRun = verbs.includes(operands[0]?.text ?? "");
  if (!isRun && needsRun(operands[0]?.text ?? "")) return [];

  const words = args.flatMap(({ text }) => text.split("="));
  const chosen = words.filter((_, at) => filters.includes(words[at - 1] ?? ""));
  const file = words.find((_, at) => fileOptions.includes(words[at - 1] ?? ""));
  // We keep no history of a manifest with an unusual name.
  const isOurs = file === undefined || manifestFormatOf(file) === runner.manifest;
  if (!isOurs || words.some((word) => leaving.includes(word))) return [];
  const isWidened =
    file !== undefined ||
    chosen.length > 1 ||
    words.some((word) => widening.includes(word)) ||
    piece.place?.folders.length === 0;
  const named = operands.slice(Number(isRun), takesMany === "unless-arguments" ? MOST_WORDS : undefined);
  return named
    .filter((_, at) => at === 0 || takesMany !== undefined || named[at - 1]?.text === ":::")
    .filter(({ text }) => TASK_NAME.test(text))
    .map((written) => ({
      written,
      value: written.text,
      follows: takesMany === "unless-arguments" ? named.slice(0, named.indexOf(written)).map(({ text }) => text) : [],
      runner,
      file,
      isBare: !isRun,
      filter: chosen[0]?.replace(/^["']|["']$/g, ""),
      // Yarn finds a name with a colon in any package.
      isAnywhere: isWidened || (piece.program.text === "yarn" && written.text.includes(":")),
    }));
}

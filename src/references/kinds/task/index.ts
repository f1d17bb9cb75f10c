import { manifestKind, TASK_RUNNERS, type TaskKind } from "../../../core/tasks/runners";
import { trimTrailing } from "../../../core/text/encoding";
import { lastWord, WORD } from "../../names/words";
import { type Fate, newestLosses, type ReferenceKind, type Suspect } from "../kind";
import { type LostTask, LostTasks } from "./lost-tasks";
import { tasksIn } from "./read";

const RUNNER = new RegExp(String.raw`\b(?:${[...TASK_RUNNERS.keys()].join("|")})\b`);

function fateOf({ mention: { name }, losses }: Suspect<LostTask>, lost: LostTasks): Fate {
  const [first] = losses;
  const [heir, ...rivals] = new Set(
    losses.filter(({ step }) => step.isSummary === first.step.isSummary).map((each) => lost.successor(each)),
  );
  const replacement = rivals.length === 0 ? heir : undefined;
  const file = { path: first.manifest, line: first.line() };
  return {
    replacement,
    // `npm test` runs a script, and `npm unit` does not.
    rewritten: replacement !== undefined && name.needsRun?.(replacement) ? `run ${replacement}` : undefined,
    gone: { name: name.value, noun: name.kind, isPath: false, successor: lost.successor(first), file },
  };
}

/** The scripts or the targets of every runner in `core/tasks/runners.ts`. */
export function tasks(kind: TaskKind): ReferenceKind<LostTask> {
  return {
    id: kind,
    read: (piece) => tasksIn(kind, piece),
    isBrokenBy: (path, status) => status !== "A" && manifestKind(path) === kind,
    areSettled(repository, mentions) {
      const lost = new LostTasks({ ...repository, steps: [] }, kind);
      return mentions.map(({ name }) => lost.runs(name));
    },
    lostIn(repository) {
      const lost = new LostTasks(repository, kind);
      const words = new Set(lost.names().map(lastWord));
      if (words.size === 0) return undefined;
      return {
        mayBeNamedIn: (text) =>
          RUNNER.test(text) && (text.match(WORD) ?? []).some((word) => words.has(trimTrailing(word, "."))),
        lossesOf: (mentions) => mentions.map(({ name }) => newestLosses(lost.of(name))),
        fatesOf: (suspects) => suspects.map((suspect) => fateOf(suspect, lost)),
      };
    },
  };
}

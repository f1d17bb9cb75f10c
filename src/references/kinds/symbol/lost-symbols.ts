import { groupBy, remember } from "../../../core/lazy";
import { WordSet } from "../../names/word-set";
import type { SearchedRepository, Step } from "../../repository";
import { currentBytes, fileChanges } from "../file-changes";
import type { Loss } from "../kind";
import { declarationsIn, mayDeclare } from "./declarations";

/** A name that a file declared before one step, and not after it. */
export interface LostSymbol extends Loss {
  readonly name: string;
  readonly path: string;
  /** The file as it was, and as the step left it. */
  readonly before: Buffer;
  readonly after: () => Buffer | undefined;
  readonly line: () => number;
}

/** How many changes to code since a base are read. */
const MOST_CHANGES = 20_000;

function lineOf(bytes: Buffer, name: string, offset: number): () => number {
  return () => bytes.toString("latin1", 0, bytes.indexOf(name, offset)).split("\n").length;
}

/** Every declaration that the steps since a base took out of a file, the newest first. */
export function droppedSymbols(repository: SearchedRepository): LostSymbol[] {
  const changes = fileChanges(repository, {
    kinds: ["symbol"],
    noun: "code",
    most: MOST_CHANGES,
    isWanted: mayDeclare,
    read: (path, bytes) => ({ bytes, declared: declarationsIn(path, bytes) }),
  });
  return changes.flatMap(({ step, path, before: { bytes, declared }, after }) =>
    [...declared]
      .filter(([name]) => !after?.declared.has(name))
      .map(([name, offset]) => ({
        step,
        name,
        path,
        before: bytes,
        after: () => after?.bytes,
        line: lineOf(bytes, name, offset),
      })),
  );
}

/** Those of the words that a file declared before one of these steps, each of which ends at the files that are checked. */
export function declaredBefore(
  repository: SearchedRepository,
  steps: readonly Step[],
  words: Iterable<string>,
): { lost: LostSymbol[]; isWhole: boolean } {
  const changes = steps.flatMap((step) =>
    step.files.filter(({ oldMode }) => oldMode.startsWith("100")).map((file) => ({ step, file })),
  );
  const [byBlob, wanted] = [groupBy(changes, ({ file }) => file.oldId), new WordSet(words)];
  const byStep = new Map(steps.map((step): [Step, LostSymbol[]] => [step, []]));
  const unread = repository.readBlobs([...byBlob.keys()], (bytes, id) => {
    const [held, own = []] = [wanted.in(bytes), byBlob.get(id)];
    const declared =
      held.size > 0 ? [...declarationsIn(own[0]?.file.path ?? "", bytes)].filter(([name]) => held.has(name)) : [];
    // The bytes are part of a large answer, which must not be kept.
    const before = declared.length > 0 ? Buffer.from(bytes) : bytes;
    for (const [name, offset] of declared)
      for (const {
        step,
        file: { path },
      } of own)
        remember(byStep, step, () => []).push({
          step,
          name,
          path,
          before,
          after: () => currentBytes(repository, path),
          line: lineOf(before, name, offset),
        });
  });
  return { lost: [...byStep.values()].flat(), isWhole: unread.length === 0 || !repository.isPartial() };
}

/** A short history is quicker to read than the agent files, and shows that most of their words never were the code's own. */
export function mayHaveBeenDeclared(repository: SearchedRepository, words: () => string[]): string[] {
  if (!repository.hasAllChanges) return words();
  const steps = repository.steps
    .map((step) => ({ ...step, files: step.files.filter(({ path, status }) => status !== "A" && mayDeclare(path)) }))
    .filter(({ files }) => files.length > 0);
  if (steps.length === 0) return [];
  const all = words();
  const { lost, isWhole } = declaredBefore(repository, steps, all);
  return isWhole ? [...new Set(lost.map(({ name }) => name))] : all;
}

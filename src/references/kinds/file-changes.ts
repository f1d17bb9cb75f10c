import { attempt, ignoreErrors } from "../../core/diagnostic";
import { remember } from "../../core/lazy";
import { figure } from "../../core/text/wording";
import type { SearchedRepository, Step, TouchedFile } from "../repository";

/** What one step did to one file, with both sides read. */
export interface FileChange<T> {
  readonly step: Step;
  readonly path: string;
  readonly before: T;
  /** Nothing if the file was removed. */
  readonly after: T | undefined;
}

export interface Reading<T> {
  /** The kinds of reference that depend on it. */
  readonly kinds: readonly string[];
  /** What to call the files. */
  readonly noun: string;
  readonly most?: number;
  readonly isWanted: (path: string) => boolean;
  /** Nothing if it does not parse. Such a file has lost nothing. */
  readonly read: (path: string, bytes: Buffer, isBefore: boolean) => T | undefined;
}

/** How many changes are read for one kind, the newest first. */
const MOST_CHANGES = 5000;

/** The file as it is checked. Nothing if it is not there, or cannot be read. */
export function currentBytes({ tree }: SearchedRepository, path: string): Buffer | undefined {
  return attempt(ignoreErrors, () => tree.read(path));
}

/** The changes to some files, the newest first. Their contents come in one go. What a submodule has taken over is not lost. */
export function fileChanges<T>(
  repository: SearchedRepository,
  { kinds, noun, most = MOST_CHANGES, isWanted, read }: Reading<T>,
): FileChange<T>[] {
  const verdicts = new Map<string, boolean>();
  const isRead = ({ path, status, oldMode }: TouchedFile): boolean =>
    status !== "A" &&
    oldMode.startsWith("100") &&
    remember(verdicts, path, () => isWanted(path) && !repository.isInSubmodule(path));
  const all = repository.steps.flatMap((step) => step.files.filter(isRead).map((file) => ({ step, ...file })));
  const changes = all.slice(0, most);
  if (all.length > most)
    repository.gaps.push({
      why: `only the newest ${figure(most)} changes to ${noun} are read`,
      remedy: "Look at those lines yourself.",
      kinds,
      behind: changes.slice(-1).map(({ step }) => step.before),
    });
  const blob = repository.blobs(
    changes.flatMap(({ step, oldId, newId, status }) => (step.commit && status !== "D" ? [oldId, newId] : [oldId])),
  );
  repository.tree.expect(() => changes.flatMap(({ step, path }) => (step.commit ? [] : [path])));
  const known = new Map<string, T | undefined>();
  const parsed = (path: string, bytes: Buffer | undefined, isBefore = false): T | undefined =>
    bytes && read(path, bytes, isBefore);
  const at = (path: string, id: string): T | undefined =>
    remember(known, `${id} ${path}`, () => parsed(path, blob(id)));
  return changes.flatMap(({ step, path, oldId, newId, status }) => {
    const before = at(path, oldId) ?? parsed(path, blob(oldId), true);
    const after =
      status === "D" ? undefined : step.commit ? at(path, newId) : parsed(path, currentBytes(repository, path));
    return before !== undefined && (after !== undefined || status === "D") ? [{ step, path, before, after }] : [];
  });
}

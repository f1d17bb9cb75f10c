import { groupBy, lazy, remember } from "../../../core/lazy";
import { folderOf } from "../../../core/paths";
import { homeOf, type ManifestFormat, manifestFormatOf, readManifest } from "../../../core/tasks/formats";
import type { Include, Manifest, Task } from "../../../core/tasks/manifest";
import { laterSteps, type SearchedRepository, type Step } from "../../repository";
import { type FileChange, fileChanges } from "../file-changes";
import { placesOf, type PresentManifests } from "./present";

/** A script or target that one step took out of one manifest. */
export interface LostTask {
  readonly step: Step;
  readonly format: ManifestFormat;
  readonly manifest: string;
  readonly name: string;
  readonly line: () => number;
  /** The one new name under which that step kept its command. */
  readonly renamedTo: () => string | undefined;
}

/** The scripts or the targets that history took out of the manifests of one format. */
export class LostTasks {
  private readonly dropped = new Map<string, LostTask[]>();
  /** Each change to each manifest. */
  private readonly changes: ReadonlyMap<string, readonly FileChange<Manifest>[]>;
  private readonly withParameters = lazy(() => {
    const tasks = [...this.changes.values()].flat().flatMap(({ before }) => [...before.tasks]);
    return new Set(tasks.flatMap(([name, { hasParameters }]) => (hasParameters ? [name] : [])));
  });
  /** The removals of manifests, by each path that an include may have for them. */
  private readonly removals = lazy(() => {
    const byPlace = new Map<string | undefined, FileChange<Manifest>[]>();
    for (const change of [...this.changes.values()].flat().filter(({ after }) => !after))
      for (const place of new Set([change.path, homeOf(this.format, change.path)]))
        remember(byPlace, place, () => []).push(change);
    return byPlace;
  });

  constructor(
    private readonly repository: SearchedRepository,
    private readonly format: ManifestFormat,
    private readonly present: () => PresentManifests,
  ) {
    const changes = fileChanges(repository, {
      kinds: [format.kind],
      noun: "manifests",
      isWanted: (path) => manifestFormatOf(path) === format,
      read: (path, bytes, isBefore) => readManifest(format, path, bytes, isBefore),
    });
    this.changes = groupBy(changes, ({ path }) => path);
    for (const change of changes) this.note(change);
  }

  names(): string[] {
    return [...this.dropped.keys()];
  }

  /** The newest first. */
  named(name: string): readonly LostTask[] {
    return this.dropped.get(name) ?? [];
  }

  hadParameters(name: string): boolean {
    return this.withParameters().has(name);
  }

  /** Its name after the last rename, followed commit by commit. */
  successor({ step, manifest, renamedTo }: LostTask): string | undefined {
    let name = renamedTo();
    for (const change of laterSteps(this.repository, step, this.changes.get(manifest) ?? [])) {
      if (name === undefined || !change.before.tasks.has(name)) continue;
      const isKept = change.after?.tasks.has(name) ?? false;
      const heirs = heirsOf(change, name);
      // Another task may take a name in the very commit that gives this one a new one.
      const isTaken = isKept && change.after?.tasks.get(name)?.command() !== change.before.tasks.get(name)?.command();
      if (!isKept || (isTaken && heirs.length > 0)) name = heirs.length === 1 ? heirs[0] : undefined;
    }
    return name;
  }

  private note(change: FileChange<Manifest>): void {
    const { step, path: manifest, before, after } = change;
    const { format } = this;
    const add = (name: string, line: () => number, renamedTo: LostTask["renamedTo"]): number =>
      remember(this.dropped, name, () => []).push({ step, format, manifest, name, line, renamedTo });
    for (const [name, task] of before.tasks) {
      if (after?.tasks.has(name)) continue;
      const heir = lazy(() => heirsOf(change, name).find((_, __, all) => all.length === 1));
      add(name, () => (after?.tasks.get(heir() ?? "") ?? task).line(), heir);
    }
    const kept = new Set(after?.includes.map(({ path, prefix }) => `${prefix} ${path}`));
    for (const include of before.includes.filter(({ path, prefix }) => !kept.has(`${prefix} ${path}`)))
      for (const name of this.broughtBy(include, change).flatMap(({ tasks }) => [...tasks.keys()]))
        add(
          include.prefix + name,
          () => 1,
          () => undefined,
        );
  }

  /** The files of an include that a change dropped. They are still there, or went in the same step or a later one. */
  private broughtBy(include: Include, { step, path: manifest }: FileChange<Manifest>): Manifest[] {
    const [manifests, folders] = [this.present(), [folderOf(manifest)]];
    const there = manifests.included(include, folders).flatMap((path) => (path && manifests.at(path)) || []);
    // With no prefix, the removed file's own losses have the right names.
    if (there.length > 0 || include.prefix === "") return there;
    const places = placesOf(include, folders);
    const removed = places.flatMap((place) => this.removals().get(place) ?? []);
    const along = removed.filter((each) => each.step === step);
    return (along.length > 0 ? along : laterSteps(this.repository, step, removed).slice(0, 1)).map(
      ({ before }) => before,
    );
  }
}

const ADDED = new WeakMap<FileChange<Manifest>, ReadonlyMap<string, readonly [string, Task][]>>();

/** The new names that run the command which this one ran. */
function heirsOf(change: FileChange<Manifest>, name: string): string[] {
  const { before, after } = change;
  const added =
    ADDED.get(change) ??
    groupBy(
      [...(after?.tasks ?? [])].filter(([each]) => !before.tasks.has(each)),
      ([, task]) => task.command(),
    );
  ADDED.set(change, added);
  const command = before.tasks.get(name)?.command() ?? "";
  return command === "" ? [] : (added.get(command) ?? []).map(([each]) => each);
}

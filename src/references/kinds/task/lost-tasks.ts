import { attempt, ignoreErrors } from "../../../core/diagnostic";
import { groupBy, lazy, remember } from "../../../core/lazy";
import type { Manifest } from "../../../core/tasks/manifests";
import { manifestKind, readManifest, type TaskKind } from "../../../core/tasks/runners";
import { figure } from "../../../core/text/wording";
import type { Name } from "../../names/name";
import type { SearchedRepository, Step } from "../../repository";

/** A script or target that one step took out of one manifest. */
export interface LostTask {
  readonly step: Step;
  readonly manifest: string;
  readonly line: () => number;
  /** The one new name under which that step kept its command. */
  readonly renamedTo: string | undefined;
}

/** How many changes to manifests are read, the newest first. */
const MOST_CHANGES = 1000;
const MOST_RENAMES = 5;

/** The scripts or the targets that history had and no manifest has now. */
export class LostTasks {
  private readonly dropped = new Map<string, LostTask[]>();
  private readonly current = lazy(() => {
    const { tree } = this.repository;
    const paths = [...this.repository.files()].filter((path) => manifestKind(path) === this.kind);
    tree.expect(() => paths);
    return paths.map((path) => {
      const read = attempt(ignoreErrors, () => ({ bytes: tree.read(path) }));
      const bytes = read?.bytes;
      return { isUnread: read === undefined, bytes, manifest: readManifest(path, bytes) };
    });
  });

  constructor(
    private readonly repository: SearchedRepository,
    private readonly kind: TaskKind,
  ) {
    const all = repository.steps.flatMap((step) =>
      step.files.filter(({ path }) => manifestKind(path) === kind).map((file) => ({ step, ...file })),
    );
    const changes = all.slice(0, MOST_CHANGES);
    if (all.length > MOST_CHANGES)
      repository.gaps.push({
        why: `only the newest ${figure(MOST_CHANGES)} changes to manifests are read`,
        remedy: "Look at those lines yourself.",
        kind,
        behind: changes.slice(-1).map(({ step }) => step.before),
      });
    const read = repository.blobs(
      changes.flatMap(({ step, oldId, newId, status }) => (step.commit && status !== "D" ? [oldId, newId] : [oldId])),
    );
    const parsed = new Map<string, Manifest | undefined>();
    for (const { step, path, oldId, newId, status } of changes) {
      const at = (id: string): Manifest | undefined => remember(parsed, id, () => readManifest(path, read(id)));
      const before = at(oldId) ?? readManifest(path, read(oldId), true);
      const after =
        status === "D"
          ? undefined
          : step.commit
            ? at(newId)
            : readManifest(
                path,
                attempt(ignoreErrors, () => repository.tree.read(path)),
              );
      if (before && (after || status === "D")) this.note(step, path, before, after);
    }
  }

  names(): string[] {
    return [...this.dropped.keys()];
  }

  /** How the name was lost, the newest first. Nothing if it still runs. */
  of(name: Name): readonly LostTask[] {
    const lost = this.dropped.get(name.value) ?? [];
    return lost.length === 0 || this.runs(name) ? [] : lost;
  }

  runs({ value, mayBeProgram }: Name): boolean {
    return this.has(value, this.kind === "target" || mayBeProgram);
  }

  /** Today's name, after however many renames. */
  successor({ renamedTo }: LostTask): string | undefined {
    let name = renamedTo;
    for (let renames = 0; name !== undefined && renames < MOST_RENAMES; renames++) {
      if (this.has(name, false)) return name;
      name = this.dropped.get(name)?.[0]?.renamedTo;
    }
    return undefined;
  }

  /** A manifest that does not parse, as in a merge, has whatever it mentions. One that cannot be read has lost nothing. */
  private has(name: string, orMayRun: boolean | undefined): boolean {
    return this.current().some(
      ({ isUnread, bytes, manifest }) =>
        isUnread ||
        (manifest ? manifest.tasks.has(name) || (orMayRun && manifest.mayRun(name)) : bytes?.includes(name)),
    );
  }

  private note(step: Step, manifest: string, before: Manifest, after: Manifest | undefined): void {
    const added = lazy(() =>
      groupBy(
        [...(after?.tasks ?? [])].filter(([name]) => !before.tasks.has(name)),
        ([, { body }]) => body,
      ),
    );
    for (const [name, task] of before.tasks) {
      if (after?.tasks.has(name)) continue;
      const [heir, rival] = task.body === "" ? [] : (added().get(task.body) ?? []);
      const renamedTo = rival ? undefined : heir?.[0];
      remember(this.dropped, name, () => []).push({
        step,
        manifest,
        line: () => (heir?.[1] ?? task).line,
        renamedTo,
      });
    }
  }
}

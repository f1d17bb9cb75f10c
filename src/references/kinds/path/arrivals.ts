import { groupBy, remember } from "../../../core/lazy";
import type { SearchedRepository, Step, TouchedFile } from "../../repository";

/** Git pairs any two empty files. */
const EMPTY_BLOB = /^(?:e69de29bb2d1|473a0f4c3be8)/;

/** Files of equal content, which only their paths can tell apart. */
class Copies {
  private readonly narrower = new Map<number, Map<string | undefined, Copies>>();

  constructor(private readonly paths: readonly (readonly string[])[]) {}

  /** The one whose path has most of the last names in common with this, and then most of the first. */
  nearest(path: string): string | undefined {
    const names = path.split("/");
    const [only, rival] = this.sharing(names, -1, -1).sharing(names, 0, 1).paths;
    return rival === undefined ? only?.join("/") : undefined;
  }

  private sharing(names: readonly string[], at: number, step: number): Copies {
    const name = names.at(at);
    if (name === undefined || this.paths.length < 2) return this;
    const byName = remember(this.narrower, at, () => {
      const groups = groupBy(this.paths, (each) => each.at(at));
      return new Map(Array.from(groups, ([key, same]) => [key, new Copies(same)]));
    });
    return byName.get(name)?.sharing(names, at + step, step) ?? this;
  }
}

/** What one step renamed and added. */
export class Arrivals {
  private readonly renames: ReadonlyMap<string, TouchedFile>;
  private readonly byContent: ReadonlyMap<string, readonly TouchedFile[]>;
  private readonly copies = new Map<string, Copies>();
  /** By their new paths. */
  readonly files: ReadonlyMap<string, TouchedFile>;

  constructor(files: readonly TouchedFile[]) {
    this.renames = new Map(files.filter(({ to }) => to !== undefined).map((file) => [file.path, file]));
    this.byContent = groupBy(files, ({ newId }) => newId);
    this.files = new Map(files.map((file) => [file.to ?? file.path, file]));
  }

  isRenamedTo(path: string): boolean {
    const file = this.files.get(path);
    return file?.to !== undefined && !EMPTY_BLOB.test(file.oldId);
  }

  /** Nothing if the file has no successor, or several that are equally good. */
  destination(path: string): string | undefined {
    const { to, oldId = "" } = this.renames.get(path) ?? {};
    const same = this.byContent.get(oldId) ?? [];
    if (EMPTY_BLOB.test(oldId)) return undefined;
    if (same.length < 2) return to;
    return remember(
      this.copies,
      oldId,
      () => new Copies(same.map((file) => (file.to ?? file.path).split("/"))),
    ).nearest(path);
  }
}

const KNOWN = new WeakMap<Step, Arrivals>();

/** Git is asked once for all the steps, and never again for any of them. */
export function arrivalsIn(repository: SearchedRepository, steps: readonly Step[]): (step: Step) => Arrivals {
  const unknown = [...new Set(steps)].filter((step) => !KNOWN.has(step));
  if (unknown.length > 0)
    for (const [step, files] of repository.arrivals(unknown)) KNOWN.set(step, new Arrivals(files));
  return (step) => KNOWN.get(step) ?? new Arrivals([]);
}

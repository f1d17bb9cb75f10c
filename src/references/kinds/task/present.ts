import { groupBy, lazy, remember } from "../../../core/lazy";
import { libraries } from "../../../core/libraries";
import { folderOf, joinPath, nameOf, normalisePath } from "../../../core/paths";
import { homeOf, type ManifestFormat, readManifest } from "../../../core/tasks/formats";
import type { Include, Manifest } from "../../../core/tasks/manifest";
import type { SearchedRepository } from "../../repository";
import { currentBytes } from "../file-changes";

/** A file that a runner reads, and what stands before the names of its tasks. No path if we cannot tell which. */
export interface Part {
  readonly path: string | undefined;
  readonly prefix: string;
}

const MOST_PARTS = 500;

/** Where an include is looked for from these folders. Nowhere if it has a variable, or leads out. */
export function placesOf({ path, others = [] }: Include, folders: readonly string[]): string[] {
  if (/[${:]|^[/~]/.test(path)) return [];
  return folders.flatMap((folder) => [path, ...others].map((each) => normalisePath(joinPath(folder, each))));
}

/** The manifests of one format that are there now. */
export class PresentManifests {
  /** The files that a runner reads unasked, by the folder in which it does. */
  readonly homes = lazy(() => {
    const homes = groupBy(this.paths, (path) => homeOf(this.format, path));
    return new Map([...homes].flatMap(([home, own]) => (home === undefined ? [] : [[home, own] as const])));
  });
  /** Every part in the order in which it is tried, and which of them to try for a name. */
  private readonly index = lazy(() => {
    const parts = [
      ...[...this.homes().keys()].flatMap((home) => this.partsAt(home)),
      ...this.paths.map((path) => ({ path, prefix: "" })),
    ];
    const [first, irregular] = [new Map<string, number>(), [] as number[]];
    for (const [at, { path, prefix }] of parts.entries()) {
      const tasks = path === undefined || prefix !== "" ? undefined : this.at(path)?.tasks;
      if (!tasks) irregular.push(at);
      for (const name of tasks?.keys() ?? []) if (!first.has(name)) first.set(name, at);
    }
    return { parts, first, irregular };
  });
  private readonly manifests = new Map<string, Manifest | undefined>();
  private readonly parts = new Map<string, Part[]>();

  constructor(
    private readonly repository: SearchedRepository,
    readonly format: ManifestFormat,
    readonly paths: readonly string[],
  ) {
    repository.tree.expect(() => paths);
  }

  at(path: string): Manifest | undefined {
    return remember(this.manifests, path, () => readManifest(this.format, path, currentBytes(this.repository, path)));
  }

  /** All that a runner reads in a folder. */
  partsAt(home: string): Part[] {
    return remember(this.parts, home, () => {
      const parts: Part[] = (this.homes().get(home) ?? []).map((path) => ({ path, prefix: "" }));
      const seen = new Set<string>();
      for (const { path, prefix } of parts) {
        if (path === undefined || seen.size === seen.add(`${prefix} ${path}`).size) continue;
        if (seen.size > MOST_PARTS) return [...parts, { path: undefined, prefix: "" }];
        const starts = this.format.includesFromFile ? [folderOf(path)] : [home, folderOf(path)];
        for (const include of this.at(path)?.includes ?? [])
          parts.push(
            ...this.included(include, starts).map((each) => ({
              path: each,
              prefix: prefix + include.prefix,
            })),
          );
      }
      return parts;
    });
  }

  /** The files that an include leads to from the first of the folders that has any, or one that is unknown. */
  included(include: Include, folders: readonly string[]): (string | undefined)[] {
    const found = placesOf(include, folders).map((full) => {
      if (currentBytes(this.repository, full)) return [full];
      if (!full.includes("*")) return this.homes().get(full) ?? [];
      const isMatch = libraries.picomatch()(full, { dot: true });
      return [...this.repository.files()].filter((each) => isMatch(each));
    });
    return found.find((paths) => paths.length > 0) ?? [undefined];
  }

  /** Whether a file lists the task. One that does not parse, as in a merge, has whatever it mentions. */
  lists({ path, prefix }: Part, name: string): boolean {
    if (path === undefined || !`${name}:`.startsWith(prefix)) return false;
    const own = name.slice(prefix.length) || "default";
    return this.at(path)?.tasks.has(own) ?? currentBytes(this.repository, path)?.includes(own) ?? true;
  }

  /** What stands before the name of the task that follows these words. Nothing if an argument may follow them. */
  prefixAfter(home: string, words: readonly string[]): string | undefined {
    const parts = this.partsAt(home);
    const isWhole = (name: string): boolean =>
      parts.some(
        ({ path, prefix }) =>
          path !== undefined &&
          name.startsWith(prefix) &&
          this.at(path)?.tasks.get(name.slice(prefix.length))?.hasParameters === false,
      );
    let open = "";
    for (const word of words) {
      const name = open + word;
      open = parts.some(({ prefix }) => prefix === `${name}::`) ? `${name}::` : "";
      if (open === "" && !isWhole(name)) return undefined;
    }
    return open;
  }

  /** The first file that lists the task. */
  listing(name: string): string | undefined {
    const { parts, first, irregular } = this.index();
    const regular = first.get(name) ?? Infinity;
    const earlier = irregular.find((at) => at < regular && parts[at] && this.lists(parts[at], name));
    return parts[earlier ?? regular]?.path;
  }

  /** Whether a runner in that folder may run it, though no file lists it. */
  mayRun(home: string, name: string, orProgram = false): boolean {
    return this.partsAt(home).some(({ path, prefix }) => {
      if (!`${name}:`.startsWith(prefix)) return false;
      const manifest = path === undefined ? undefined : this.at(path);
      return (
        path === undefined || manifest?.mayRun(name.slice(prefix.length)) || (orProgram && manifest?.hasProgram?.(name))
      );
    });
  }

  /** The folder of the one package that a filter chooses. */
  homeOfPackage(filter: string): string | undefined {
    const fitting = [...this.homes()].filter(([home, [path = ""]]) => {
      const name = this.at(path)?.name;
      return home === normalisePath(filter) || (typeof name === "string" && [name, nameOf(name)].includes(filter));
    });
    return fitting.length === 1 ? fitting[0]?.[0] : undefined;
  }
}

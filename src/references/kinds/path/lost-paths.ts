import { attempt, ignoreErrors } from "../../../core/diagnostic";
import { groupBy, lazy, remember } from "../../../core/lazy";
import { ancestorsOf, climbsOut, composed, folderOf, joinPath, nameOf, normalisePath } from "../../../core/paths";
import type { Mention } from "../../names/name";
import type { SearchedRepository, Step } from "../../repository";
import type { PathName } from "./read";

/** A file or folder that history had, and that is not there now. */
export interface LostPath {
  readonly path: string;
  readonly isFolder: boolean;
  readonly isLink: boolean;
  /** The files that each step removed at or below it, the newest step first. */
  readonly removals: Map<Step, string[]>;
}

/** One way in which a name resolved. */
export interface FormerMatch {
  readonly lost: LostPath;
  /** The path that the name stood for, which differs from the lost one's if a link was on the way. */
  readonly named: string;
  /** The folder from which it was exact. Nothing if it matched a tail. */
  readonly from: string | undefined;
}

/** Any project may have these, so that one deep in the tree once had the name does not show that it was meant. */
export const COMMONPLACE =
  /^(?:(?:mcp|package|settings|config|tsconfig|manifest)\.json|(?:README|SKILL|CHANGELOG)\.md|index\.\w+|__init__\.py|\.env[\w.]*|\.gitignore|\.gitkeep)$/;
const VENDORED = /(?:^|\/)(?:vendor(?:ed)?|third[_-]?party|3rd[_-]?party|node_modules|licen[cs]es|Pods)\//i;
const LINK_MODE = "120000";

function endsIn(path: string, tail: string): boolean {
  return path === tail || (path.endsWith(`/${tail}`) && !VENDORED.test(path.slice(0, -tail.length)));
}

/** The paths that history had and the repository has no longer. */
export class LostPaths {
  private readonly lost = new Map<string, LostPath>();
  private readonly starts = new Map<string, readonly string[]>();
  /** Files, and the folders that hold one. An empty folder is nothing to git. */
  private readonly present = lazy(() => {
    const paths = new Set<string>();
    for (const file of this.repository.files())
      for (let path = composed(file); path !== "" && !paths.has(path); path = folderOf(path)) paths.add(path);
    return paths;
  });
  private readonly presentByName = lazy(() => groupBy(this.present(), nameOf));
  private readonly lostByName = lazy(() => groupBy(this.lost.values(), ({ path }) => nameOf(path)));

  constructor(private readonly repository: SearchedRepository) {
    for (const step of repository.steps) {
      for (const { path: file, status, oldMode } of step.files) {
        const own = composed(file);
        for (let path = own; status === "D" && path !== "" && !this.present().has(path); path = folderOf(path)) {
          const isFolder = path !== own;
          const { removals } = remember(this.lost, path, () => ({
            path,
            isFolder,
            isLink: !isFolder && oldMode === LINK_MODE,
            removals: new Map<Step, string[]>(),
          }));
          remember(removals, step, () => []).push(file);
        }
      }
    }
  }

  all(): LostPath[] {
    return [...this.lost.values()];
  }

  hasName(name: string): boolean {
    return this.presentByName().has(name);
  }

  at(path: string): LostPath | undefined {
    return this.lost.get(composed(path));
  }

  has(path: string): boolean {
    return this.present().has(composed(path));
  }

  hasOrHad(path: string): boolean {
    return this.has(path) || this.at(path) !== undefined;
  }

  /** The highest folder around it that is lost too. */
  outermost(lost: LostPath): LostPath {
    return ancestorsOf(lost.path).reduce((found, folder) => this.lost.get(folder) ?? found, lost);
  }

  /** Whether the name is exact from one of the folders, or the tail of any path. */
  resolves(name: PathName, folders: readonly string[]): boolean {
    return this.candidates(name, folders).some(({ named }) => this.exists(named)) || this.isTail(name);
  }

  /** The real path of what the mention is exact for, or else of the only path that ends in it. */
  targetOf({ name, folders }: Mention<PathName>): string | undefined {
    const exact = this.places(name, folders).find((path) => this.exists(path));
    const [path, rival] = exact !== undefined ? [exact] : name.isAnchored ? [] : this.tails(name);
    return path === undefined || rival !== undefined ? undefined : this.real(path);
  }

  /** Whether it resolves in a way that no history could undo: a name with a folder that only matches a tail may once have been exact. */
  isSettled(name: PathName, folders: readonly string[]): boolean {
    return (
      this.places(name, folders).some((path) => this.exists(path)) || (!name.value.includes("/") && this.isTail(name))
    );
  }

  /** The folders from which it is exact, or once was. */
  startsOf(name: PathName): readonly string[] {
    const tail = normalisePath(name.value);
    return remember(this.starts, tail, () =>
      [...this.tails(name), ...this.lostTails(tail).map(({ path }) => path)].map((path) =>
        path.slice(0, -tail.length - 1),
      ),
    );
  }

  /** Where in the repository it would be exact. */
  places(name: PathName, folders: readonly string[]): string[] {
    return this.candidates(name, folders).map(({ named }) => named);
  }

  /** What the name resolved to, if it does not resolve now. `folders` are those that it may start from, the nearest first. */
  formerMatches(name: PathName, folders: readonly string[]): FormerMatch[] {
    const candidates = this.candidates(name, folders);
    if (candidates.some(({ named }) => this.exists(named))) return [];
    const exact = candidates.flatMap(({ named, from }) => {
      const lost =
        this.lost.get(this.real(named)) ??
        ancestorsOf(named)
          .map((folder) => this.lost.get(folder))
          .find((each) => each?.isLink);
      return lost ? [{ lost, named, from }] : [];
    });
    const hasStart = name.place?.folders.length !== 0;
    const mustBeExact = exact.length > 0 && hasStart && (name.isAnchored === true || name.value.includes("/"));
    if (!mustBeExact && this.isTail(name)) return [];
    const matches = (exact.length > 0 ? exact : this.tailMatches(name)).filter(
      ({ lost }) => !this.repository.isInSubmodule(lost.path),
    );
    // A plain word is taken for a path only where it was a file, such as a Dockerfile, in that very place.
    return name.isPlainWord
      ? matches.filter(({ lost, from }) => !lost.isFolder && from !== undefined && /^\p{Lu}|file$/u.test(name.value))
      : matches;
  }

  /** The other paths that ended in a name which was once exact. A line that was written after that may have meant them. */
  laterMatches(name: PathName, folders: readonly string[]): FormerMatch[] {
    const exact = this.formerMatches(name, folders).filter(({ from }) => from !== undefined);
    const isOther = ({ lost }: FormerMatch): boolean =>
      exact.every((each) => each.lost !== lost) && !this.repository.isInSubmodule(lost.path);
    return exact.length === 0 || name.isPlainWord || this.isTail(name) ? [] : this.tailMatches(name).filter(isOther);
  }

  private tailMatches({ value, isAnchored }: PathName): FormerMatch[] {
    const isNoTail = COMMONPLACE.test(value) || isAnchored || value.startsWith("/");
    return isNoTail
      ? []
      : this.lostTails(normalisePath(value)).map((lost) => ({ lost, named: lost.path, from: undefined }));
  }

  private candidates({ value }: PathName, folders: readonly string[]): { named: string; from: string }[] {
    return (value.startsWith("/") ? ["", ...folders.filter(Boolean)] : folders)
      .map((from) => ({ from, named: normalisePath(joinPath(from, value)) }))
      .filter(({ named }) => !climbsOut(named));
  }

  private isTail(name: PathName): boolean {
    return this.tails(name).length > 0;
  }

  private lostTails(tail: string): LostPath[] {
    return (this.lostByName().get(nameOf(tail)) ?? []).filter(({ path }) => endsIn(path, tail));
  }

  private tails({ value }: PathName): string[] {
    const tail = normalisePath(value);
    return (this.presentByName().get(nameOf(tail)) ?? []).filter((path) => endsIn(path, tail));
  }

  /** What a submodule holds is not known here, so it may hold anything. */
  exists(path: string): boolean {
    const real = this.real(path);
    return this.present().has(real) || this.repository.isInSubmodule(real);
  }

  /** A link that cannot be followed leads to something outside, which is not ours to judge. */
  real(path: string): string {
    const real = attempt(ignoreErrors, () => this.repository.tree.resolve(path).path);
    return composed(real ?? [path, ...ancestorsOf(path)].find((each) => this.present().has(each)) ?? path);
  }
}

const KNOWN = new WeakMap<SearchedRepository, LostPaths>();

/** Several kinds ask, and it is worked out once. */
export function lostPathsIn(repository: SearchedRepository): LostPaths {
  const paths = KNOWN.get(repository) ?? new LostPaths(repository);
  KNOWN.set(repository, paths);
  return paths;
}

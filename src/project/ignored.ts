import { attempt, ignoreErrors } from "../core/diagnostic";
import { folderOf } from "../core/paths";
import type { Tree } from "../core/tree";
import { ignoredByFiles, ignoredInWorkTree } from "../git/ignore-rules";
import type { Store } from "../tree/store";
import type { ProjectFolder } from "./folder";

/** Which of a project's untracked paths git ignores. */
export class IgnoredPaths {
  private readonly known = new Map<string, "shared" | "maybe-personal" | undefined>();

  constructor(
    private readonly dir: ProjectFolder,
    private readonly outputs: Tree,
    private readonly isTracked: (path: string) => boolean,
    /** For a commit or the index. Only its own `.gitignore` files then count, as they would in CI. */
    private readonly listed: Store | undefined,
  ) {}

  among(paths: readonly string[]): Set<string> {
    const { repository } = this.dir;
    if (!repository) return new Set();
    const untracked = paths.filter((path) => !this.isTracked(path));
    const unasked = untracked.filter((path) => !this.known.has(path));
    const targets = unasked.map((path) => this.targetOf(path));
    const asked = targets.filter((path) => path !== undefined);
    const ignored = this.listed
      ? new Map(Array.from(ignoredByFiles(repository, this.listed, asked), (path) => [path, true]))
      : ignoredInWorkTree(repository, asked);
    unasked.forEach((path, index) => {
      const isShared = this.isInOtherClone(targets[index] ?? "") || ignored.get(targets[index] ?? "");
      this.known.set(path, isShared === undefined ? undefined : isShared ? "shared" : "maybe-personal");
    });
    return new Set(untracked.filter((path) => this.known.get(path)));
  }

  /** Those that only `.git/info/exclude` or the user's global file hides. */
  personalAmong(paths: readonly string[]): string[] {
    const { repository } = this.dir;
    const suspects = [...this.among(paths)].filter((path) => this.known.get(path) === "maybe-personal");
    if (!repository || suspects.length === 0) return [];
    const shared = ignoredByFiles(
      repository,
      this.dir.workTree(),
      suspects.flatMap((path) => this.targetOf(path) ?? []),
    );
    return suspects.filter((path) => !shared.has(this.targetOf(path) ?? ""));
  }

  /** Git adds no file that lies in another clone, such as a second checkout. */
  private isInOtherClone(path: string): boolean {
    const { disk, repository } = this.dir;
    for (let folder = folderOf(path); folder !== ""; folder = folderOf(folder))
      if (disk.list(folder).has(".git")) return repository?.submoduleAround(path) === undefined;
    return false;
  }

  /** The file that the path leads to, from the repository's top. Nothing if that is tracked or out of bounds. */
  private targetOf(path: string): string | undefined {
    if (path.includes("\0")) return undefined;
    const real = attempt(ignoreErrors, () => this.outputs.resolve(path).path);
    return real === undefined || real === "" || (real !== path && this.isTracked(real))
      ? undefined
      : this.dir.inRoot(real);
  }
}

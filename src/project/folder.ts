import { existsSync, realpathSync, statSync } from "node:fs";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import { type Diagnostic, error, fail, isError } from "../core/diagnostic";
import { commandText, type ProjectCall } from "../core/findings/phrase";
import type { SourceLayout } from "../core/generator";
import { lazy } from "../core/lazy";
import {
  climbsOut,
  folderOf,
  isInGitFolder,
  isWithin,
  joinPath,
  nameOf,
  normalisePath,
  relativePath,
} from "../core/paths";
import { SETTINGS_FILE } from "../core/settings";
import type { Place } from "../core/text/origin";
import type { Tree } from "../core/tree";
import type { OutputPlan } from "../drift/plan/output-plan";
import { PROJECT_MARKS } from "../generators";
import { ignoredInWorkTree } from "../git/ignore-rules";
import { LineEnds } from "../git/line-ends";
import type { Repository } from "../git/repository";
import { workTreeStore } from "../git/work-tree";
import { confinedTree, type Confinement } from "../tree/confined";
import { DiskStore } from "../tree/disk";
import type { Store } from "../tree/store";
import type { RunContext } from "./run-context";

export function slashed(path: string): string {
  return path.replaceAll(sep, "/");
}

/** `path` below `root`, or nothing if it lies elsewhere. */
export function below(root: string, path: string): string | undefined {
  const inside = slashed(relative(root, path));
  return climbsOut(inside) || isAbsolute(inside) ? undefined : inside;
}

export function realFolder(path: string): string | undefined {
  try {
    return statSync(path).isDirectory() ? realpathSync.native(path) : undefined;
  } catch {
    return undefined;
  }
}

/** Whether a folder on disk has a generator's sources, or our settings. */
export function isProjectFolder(path: string): boolean {
  return PROJECT_MARKS.some((mark) => existsSync(join(path, mark)));
}

/** Where a project lies: its folder, its repository if it has one, and what may be read from there. */
export class ProjectFolder {
  /** Absolute, with links resolved. */
  readonly path: string;
  readonly repository: Repository | undefined;
  readonly lineEnds: LineEnds | undefined;
  /** The folder that no link may leave, and the project's path below it. */
  readonly root: string;
  readonly prefix: string;
  readonly disk: Store;
  readonly workTree = lazy(() =>
    this.repository && this.lineEnds ? workTreeStore(this.repository, this.lineEnds) : this.disk,
  );

  constructor(
    readonly runContext: RunContext,
    folder: string,
  ) {
    this.path =
      realFolder(resolve(runContext.options.cwd, folder)) ??
      fail("usage", undefined, `${folder} is not a folder`, "Name the project's folder.");
    const around = runContext.repositoryAround(this.path);
    const prefix = around && below(around.root, this.path);
    this.repository = prefix === undefined ? undefined : around;
    this.lineEnds = this.repository && new LineEnds(this.repository);
    this.root = this.repository?.root ?? slashed(this.path);
    this.prefix = prefix ?? "";
    this.disk = this.repository?.disk ?? new DiskStore(this.root);
  }

  inRoot(path: string): string {
    const full = joinPath(this.prefix, path);
    return path.startsWith("..") ? normalisePath(full) : full;
  }

  inProject(path: string): string {
    return relativePath(this.prefix, path);
  }

  /** The project's folder in a store. `guarded` keeps untracked secrets unread, for a store that may hold some. */
  tree(store: Store, guarded = false, onRead?: Confinement["onRead"]): Tree {
    const boundary = this.repository ? "the repository" : "the project";
    const refusal = guarded
      ? (path: string, linked: boolean): string | undefined => this.refusal(path, linked)
      : undefined;
    return confinedTree(store, this.prefix, {
      boundary,
      root: this.root,
      label: (path) => this.inProject(path),
      refusal,
      onRead,
    });
  }

  /** The whole repository in a store. */
  topTree(store: Store): Tree {
    return confinedTree(store, "", {
      boundary: "the repository",
      root: this.root,
      label: (path) => this.inProject(path),
    });
  }

  /** A local plugin or mold. `sources` has it, unless it lies outside or is installed rather than committed. */
  localFolder(sources: Tree, path: string, at: () => Place): Tree {
    const absolute = resolve(this.path, path);
    const real = realFolder(absolute) ?? absolute;
    const inside = below(this.root, absolute) ?? below(this.root, real);
    if (inside !== undefined) {
      const folder = this.inProject(inside);
      const isInstalled = sources.kind(folder) === undefined && this.isInstalled(inside);
      return (isInstalled ? this.tree(this.workTree(), true) : sources).within(folder);
    }
    const { workspace } = this.runContext.options;
    if (isInGitFolder(real) || (workspace !== undefined && below(workspace, real) === undefined)) {
      fail(
        "outside",
        at(),
        `${path} lies outside the workspace, or inside .git`,
        "Check it out below the workspace, or use its git URL.",
      );
    }
    const label = (file: string): string => slashed(relative(this.path, resolve(real, file)));
    return confinedTree(new DiskStore(real), "", { boundary: path, root: slashed(real), label });
  }

  /** An empty submodule among the sources would make its outputs look unmanaged, and the check pass. */
  unfetchedSources(): Diagnostic[] {
    const folders = this.declared("folders").map((folder) => this.inRoot(folder));

    const remedy = "Run `git submodule update --init`; in a workflow, set `submodules: true` on the checkout.";
    return (this.repository?.index().submodules ?? [])
      .filter((path) => folders.some((folder) => isWithin(folder, path)) && this.disk.list(path).size === 0)
      .map((path) =>
        error(
          "submodule",
          { path: this.inProject(path) },
          "this submodule holds sources, but is not checked out",
          remedy,
        ),
      );
  }

  /** Half-merged sources would be rendered with their conflict markers, or with one side missing. */
  unmergedSources(plan: OutputPlan, call: ProjectCall): Diagnostic[] {
    const unmerged = [...(this.repository?.index().unmerged.keys() ?? [])].map((path) => this.inProject(path));
    if (unmerged.length === 0) return [];
    const known = [SETTINGS_FILE, ...plan.configPaths];
    const inputs = new Set([
      ...plan.paths().flatMap((path) => plan.inputPaths(path)),
      ...plan.diagnostics.filter(isError).map(({ path }) => path),
    ]);
    const isSource = (path: string): boolean =>
      inputs.has(path) || known.some((folder) => isWithin(folder, path)) || this.looksLikeSource(this.inRoot(path));
    const remedy = `Resolve it and \`git add\` it. Then ${commandText("fix", call)} settles the conflicts in the generated files.`;
    return unmerged
      .filter(isSource)
      .map((path) => error("unmerged", { path }, "this source has a merge conflict", remedy));
  }

  /** For a path from the repository's top: whether it lies in the project, and where a generator keeps sources. */
  looksLikeSource(path: string): boolean {
    const own = this.inProject(path);
    return (
      !climbsOut(own) &&
      (this.declared("folders").some((folder) => isWithin(folder, own)) || this.declared("names").includes(nameOf(own)))
    );
  }

  private isInstalled(folder: string): boolean {
    return (
      this.disk.list(folder).has(".git") ||
      (this.repository !== undefined && ignoredInWorkTree(this.repository, [`${folder}/`]).size > 0)
    );
  }

  /**
   * A source must not be able to name a file that holds secrets. In the action that is any untracked file, which
   * another step may have left, unless it lies where only sources do.
   */
  private refusal(path: string, linked: boolean): string | undefined {
    const { repository, runContext } = this;
    if (!linked && runContext.options.workspace === undefined && !path.includes(".env")) return undefined;
    const name = nameOf(path);
    const isDotenv = name === ".env" || name.startsWith(".env.");
    const isRootDotenv = isDotenv && (path === name || path === this.inRoot(name));
    const isInAction = runContext.options.workspace !== undefined && repository !== undefined;
    if (
      !(isRootDotenv || (linked && isDotenv) || isInAction) ||
      repository?.isTracked(path) ||
      repository?.submoduleAround(path)
    )
      return undefined;
    if (!linked && !isRootDotenv && this.isAmongSources(path)) return undefined;
    return `${linked ? "leads to" : "is"} a file that git does not track, which may hold secrets`;
  }

  private declared(kind: keyof SourceLayout): string[] {
    return this.runContext.generators.flatMap(({ sources }) => sources[kind] ?? []);
  }

  /** In a generator's folder, named like a source, or in a package whose manifest another step put there. */
  private isAmongSources(path: string): boolean {
    if (
      [...this.declared("folders"), ...this.declared("installed")].some((folder) => `/${path}`.includes(`/${folder}/`))
    )
      return true;
    if ([...this.declared("names"), SETTINGS_FILE].includes(nameOf(path))) return true;
    for (let folder = folderOf(path); ; folder = folderOf(folder)) {
      const isInstalled = (manifest: string): boolean =>
        this.disk.list(folder).has(manifest) && !this.repository?.isTracked(joinPath(folder, manifest));
      if (this.declared("manifests").some(isInstalled)) return true;
      if (folder === "") return false;
    }
  }
}

import { ignoreErrors } from "../core/diagnostic";
import { type Environment, guardedEnvironment, realEnvironment } from "../core/environment";
import { dialectsOf, type Program } from "../core/generator";
import { lazy } from "../core/lazy";
import { composed, folderOf, isWithin } from "../core/paths";
import type { ReferenceLevel } from "../core/settings";
import type { Unknown } from "../core/text/placeholders";
import { OutputPlan } from "../drift/plan/output-plan";
import type { Planner, Project, Revision, Watcher } from "../drift/project";
import type { RawChange } from "../git/changes";
import { withChanges } from "../tree/changed";
import { submoduleAt } from "../tree/listed";
import type { Store } from "../tree/store";
import { changedAmong } from "./change";
import { below, type ProjectFolder } from "./folder";
import { ProjectHistory } from "./history";
import { IgnoredPaths } from "./ignored";
import { InnerProjects } from "./inner";
import { whyNotPlain } from "./plain";
import { planOutputs, stateOf } from "./planner";
import { programOf } from "./program";
import { readSettings } from "./settings";
import { LocalState } from "./state";
import { changesSince, type CheckTarget, filesOf, storesOf } from "./target";
import { DOTENV_FILE, dotenvOf, variablesOf } from "./variables";

export interface OpenOptions {
  readonly target: CheckTarget;
  readonly allowEnv?: readonly string[] | undefined;
  readonly strict?: boolean | undefined;
  readonly references?: ReferenceLevel | undefined;
  /** The project's own generator, as a shell command. */
  readonly generate?: string | undefined;
  /** Plans list every output, even where that takes another run of that command. */
  readonly listsAll?: boolean | undefined;

  /** The commit id that the change is measured against. */
  readonly base?: string | undefined;
  readonly isForRepair?: boolean | undefined;
  /** All folders that this run checks. */
  readonly siblings?: readonly ProjectFolder[] | undefined;
}

/** The process environment and `.env`, as Agloom reads them. */
export function realEnvironmentOf(dir: ProjectFolder): Environment {
  const process = variablesOf(dir.runContext.options.env);
  const dotenv = dotenvOf(() => dir.tree(dir.disk));
  return realEnvironment((name) => process(name) ?? dotenv(name), dir.path);
}

/** A project, with how it was opened. */
export interface OpenProject extends Project {
  readonly watchers: Watcher[];
  readonly dir: ProjectFolder;
  readonly target: CheckTarget;
  readonly base: string | undefined;
  /** The files of the whole repository, from its top. */
  readonly allFiles: () => readonly string[];
  /** Those below the project, from its folder. */
  readonly ownFiles: () => readonly string[];
  readonly inner: InnerProjects;
  readonly program: () => Program | undefined;
  /** From now on, plans list every output. */
  listAll(): void;
  /** What the checked files have changed since a commit, from the repository's top. */
  changesSince(commit: string): readonly RawChange[];
}

export function openProject(
  dir: ProjectFolder,
  {
    target,
    allowEnv = [],
    strict,
    references,
    base,
    generate,
    listsAll = false,
    isForRepair = false,
    siblings = [],
  }: OpenOptions,
): OpenProject {
  const { repository, runContext } = dir;
  const { outputs, tracked, ...stores } = storesOf(dir, target);
  // A program's sources are not known, so none may come from an earlier step.
  const sources = generate === undefined ? stores.sources : outputs;
  const isLocal = runContext.options.workspace === undefined;
  const treeOf = (store: Store, original = store): Revision["sources"] => dir.tree(store, original === dir.workTree());
  const outputTree = treeOf(outputs);
  const current = { sources: sources === outputs ? outputTree : treeOf(sources), outputs: outputTree };
  // The generators read sources one by one, and in a partial clone each would be a fetch.
  if (sources !== dir.workTree() || repository?.index().skipped.length)
    sources.expect(() => [...tracked.keys()].filter((path) => dir.looksLikeSource(path)));
  const settings = readSettings(current.sources, runContext.generators, ignoreErrors);
  const trackedNames = lazy(() => new Set(Array.from(tracked.keys(), composed)));
  const isTracked = (path: string): boolean =>
    tracked.has(dir.inRoot(path)) || trackedNames().has(composed(dir.inRoot(path)));
  const ignored = new IgnoredPaths(dir, outputTree, isTracked, outputs === dir.workTree() ? undefined : outputs);
  const isUncommitted = target === "work-tree" || target === "staged";

  const environmentOf = (revision: Revision, reveal: ((unknown: Unknown) => boolean) | undefined): Environment => {
    // Read from the committed side, since an earlier step may have added secrets to the work tree's copy.
    const dotenv = dotenvOf(() =>
      revision.outputs !== outputTree || isTracked(DOTENV_FILE) ? revision.outputs : undefined,
    );
    const process = variablesOf(runContext.options.env);
    const real = realEnvironmentOf(dir);
    return guardedEnvironment({
      isPublic: (name) => allowEnv.includes(name) || dotenv(name) !== undefined,
      publicValues: (name) =>
        allowEnv.includes(name)
          ? (process(name) ?? dotenv(name) ?? (isLocal ? real.lookup(name) : undefined))
          : dotenv(name),
      reveal: reveal && isLocal ? { wanted: reveal, from: real } : undefined,
    });
  };
  const history = lazy(() => {
    const head = typeof target === "object" ? target.commit : repository?.head();
    return repository && head !== undefined
      ? new ProjectHistory(dir, repository, head, base, isUncommitted)
      : undefined;
  });

  const allFiles = lazy(() => filesOf(dir, target));
  const ownFiles = lazy(() =>
    dir.prefix === ""
      ? allFiles()
      : allFiles()
          .filter((path) => isWithin(dir.prefix, path))
          .map((path) => dir.inProject(path)),
  );

  const checkedApart = siblings.map(({ path }) => below(dir.path, path) ?? "").filter(Boolean);
  const inner = new InnerProjects(runContext.generators, current.sources, ownFiles, checkedApart);
  const program = lazy(() => (generate === undefined ? undefined : programOf(project, generate)));

  const planOf = (
    revision: Revision,
    dialect: string | undefined,
    reveal: Parameters<Planner>[1],
  ): Promise<OutputPlan> =>
    planOutputs(dir, {
      sources: revision.sources,
      revision: stateOf(project, revision),
      today: revision.outputs === outputTree ? undefined : settings,
      dialect,
      environment: environmentOf(revision, reveal),
      program: program(),
      listsAll,
    });

  const project: OpenProject = {
    dir,
    target,
    base,
    allFiles,
    ownFiles,
    inner,
    isInInnerProject: (path) => inner.generates(path),
    current,
    settings: {
      ...settings,
      strict: strict === true || settings.strict,
      references: references ?? settings.references,
    },
    get history() {
      return history();
    },
    writeLog: isLocal && typeof target !== "object" ? new LocalState(dir) : undefined,
    allowEnv,
    isTracked,
    isForRepair,
    watchers: [],
    progress: runContext.options.progress,
    dialects: generate === undefined ? dialectsOf(runContext.generators) : [],
    program,
    listAll: () => void (listsAll = true),
    changesSince: (commit) => changesSince(dir, target, commit),
    planner: (dialect) => async (revision, reveal) => {
      const plan = await planOf(revision, dialect, reveal);
      const unready =
        revision === current ? [...dir.unfetchedSources(), ...(isUncommitted ? dir.unmergedSources(plan) : [])] : [];
      if (unready.length > 0) return new OutputPlan([], unready);
      const isAbsent = revision === current && !plan.isProject && plan.isUsable;
      const fault = isAbsent ? whyNotPlain(project) : undefined;
      return fault ? new OutputPlan([], [...plan.diagnostics, fault]) : plan;
    },
    withChanges(changes) {
      const store = withChanges(
        sources,
        changes.map((change) => ({ ...change, path: dir.inRoot(change.path) })),
      );
      return { sources: treeOf(store, sources), outputs: outputTree, changes };
    },
    ignoredByGit: (paths) => ignored.among(paths),
    ignoredPersonally: (paths) => ignored.personalAmong(paths),
    submoduleAround: (path) => submoduleAt(tracked, folderOf(dir.inRoot(path))),
    isUnmerged: (path) => repository?.index().unmerged.has(dir.inRoot(path)) ?? false,
    commonAncestor(path) {
      const id = isUncommitted ? repository?.index().unmerged.get(dir.inRoot(path)) : undefined;
      return id === undefined ? undefined : repository?.blobs.read(id, path);
    },
    changedAmong: (paths) => changedAmong(project, paths),
  };
  return project;
}

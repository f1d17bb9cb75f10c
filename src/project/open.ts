import { attempt, fail, ignoreErrors } from "../core/diagnostic";
import { type Environment, guardedEnvironment, realEnvironment } from "../core/environment";
import { dialectsOf } from "../core/generator";
import { lazy } from "../core/lazy";
import { composed, isWithin } from "../core/paths";
import type { Unknown } from "../core/text/placeholders";
import { OutputPlan } from "../drift/plan/output-plan";
import type { Project, Revision } from "../drift/project";
import { isLintable } from "../lint/subject";
import { withChanges } from "../tree/changed";
import { type GitEntry, MODES } from "../tree/listed";
import type { Store } from "../tree/store";
import type { ProjectFolder } from "./folder";
import { ProjectHistory } from "./history";
import { noProject, planOutputs } from "./planner";
import { readSettings } from "./settings";
import { LocalState } from "./state";
import { DOTENV_FILE, dotenvOf, variablesOf } from "./variables";

/** Which files are checked. `against-head` takes sources from the work tree and outputs from `HEAD`. */
export type CheckTarget = "work-tree" | "staged" | "committed" | "against-head" | { readonly commit: string };

export interface OpenOptions {
  readonly target: CheckTarget;
  readonly allowEnv?: readonly string[] | undefined;
  readonly strict?: boolean | undefined;
  readonly forLint?: boolean | undefined;
  /** The commit id that the change is measured against. */
  readonly base?: string | undefined;
  /** Paths of the repository that differ from the base, where that is known without history. */
  readonly changed?: Iterable<string> | undefined;
}

interface Stores {
  readonly sources: Store;
  readonly outputs: Store;
  readonly tracked: ReadonlyMap<string, GitEntry>;
}

function storesOf({ repository, workTree }: ProjectFolder, target: CheckTarget): Stores {
  if (target === "work-tree" || (target === "against-head" && !repository)) {
    return { sources: workTree(), outputs: workTree(), tracked: repository?.index().entries ?? new Map() };
  }
  if (!repository)
    return fail("usage", undefined, "--committed and --staged need a git repository", "Leave the flag out.");
  if (target === "committed" && repository.head() === undefined) {
    fail(
      "usage",
      undefined,
      "--committed needs a commit, and this repository has none yet",
      "Use --staged, or leave the flag out.",
    );
  }
  const listed =
    target === "staged"
      ? repository.staged()
      : repository.storeAt(typeof target === "object" ? target.commit : repository.head());
  return { sources: target === "against-head" ? workTree() : listed, outputs: listed, tracked: listed.entries };
}

/** The process environment and `.env`, as Agloom reads them. */
export function realEnvironmentOf(dir: ProjectFolder): Environment {
  const process = variablesOf(dir.runContext.options.env);
  const dotenv = dotenvOf(() => dir.tree(dir.disk));
  return realEnvironment((name) => process(name) ?? dotenv(name), dir.path);
}

export function openProject(
  dir: ProjectFolder,
  { target, allowEnv = [], strict, base, changed = [], forLint }: OpenOptions,
): Project {
  const { repository, runContext } = dir;
  const { sources, outputs, tracked } = storesOf(dir, target);
  const isLocal = runContext.options.workspace === undefined;
  const treeOf = (store: Store, original = store): Revision["sources"] => dir.tree(store, original === dir.workTree());
  const outputTree = treeOf(outputs);
  const current = { sources: sources === outputs ? outputTree : treeOf(sources), outputs: outputTree };
  const settings = readSettings(current.sources, runContext.generators, ignoreErrors);
  const trackedNames = lazy(() => new Set(Array.from(tracked.keys(), composed)));
  const isTracked = (path: string): boolean =>
    tracked.has(dir.inRoot(path)) || trackedNames().has(composed(dir.inRoot(path)));
  const gitIgnored = new Map<string, boolean>();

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
    return repository && head !== undefined ? new ProjectHistory(dir, repository, head, base) : undefined;
  });

  return {
    current,
    settings: { ...settings, strict: strict === true || settings.strict },
    get history() {
      return history();
    },
    writeLog: isLocal && typeof target !== "object" ? new LocalState(dir) : undefined,
    isTracked,
    keeps: forLint ? isLintable : undefined,
    progress: runContext.options.progress,
    dialects: dialectsOf(runContext.generators),
    planner: (dialect) => async (revision, reveal) => {
      const plan = await planOutputs(dir, revision.sources, dialect, environmentOf(revision, reveal));
      const unfetched = revision === current ? dir.unfetchedSources() : [];
      if (unfetched.length > 0) return new OutputPlan([], unfetched);
      const isAbsent = revision === current && !plan.isProject && plan.isUsable;
      return isAbsent ? new OutputPlan([], [...plan.diagnostics, noProject(runContext.generators)]) : plan;
    },
    withChanges(changes) {
      const store = withChanges(
        sources,
        changes.map((change) => ({ ...change, path: dir.inRoot(change.path) })),
      );
      return { sources: treeOf(store, sources), outputs: outputTree };
    },
    ignoredByGit(paths) {
      const untracked = repository ? paths.filter((path) => !isTracked(path)) : [];
      const unasked = untracked.filter((path) => !gitIgnored.has(path));
      const targets = unasked.map((path) =>
        dir.inRoot(attempt(ignoreErrors, () => outputTree.resolve(path).path) ?? ""),
      );
      const ignored = repository?.ignored(targets.filter((path) => path !== "" && !tracked.has(path)));
      unasked.forEach((path, index) => gitIgnored.set(path, ignored?.has(targets[index] ?? "") ?? false));
      return new Set(untracked.filter((path) => gitIgnored.get(path)));
    },
    hasLostFiles(paths) {
      const roots = paths.map((path) => dir.inRoot(path));
      const isLost = (path: string): boolean =>
        attempt(ignoreErrors, () => current.sources.kind(dir.inProject(path))) === undefined;
      const isAmong = (path: string): boolean => roots.some((root) => path.startsWith(root) && isWithin(root, path));
      return [...tracked.keys(), ...changed].some(
        (path) => isAmong(path) && tracked.get(path)?.mode !== MODES.link && isLost(path),
      );
    },
  };
}

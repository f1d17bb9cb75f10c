import { attempt, error, fail, keepQuiet } from "../core/diagnostic";
import { type Environment, guardedEnvironment, realEnvironment } from "../core/environment";
import { lazy } from "../core/lazy";
import { composed, isWithin } from "../core/paths";
import { SETTINGS_FILE } from "../core/settings";
import type { Unknown } from "../core/text/placeholders";
import { Blueprint } from "../drift/plan/output-plan";
import type { Project, Revision } from "../drift/project";
import { isLintable } from "../lint/subject";
import { withChanges } from "../tree/changed";
import { type Entry, MODES } from "../tree/listed";
import type { Store } from "../tree/store";
import type { Site } from "./folder";
import { ProjectHistory } from "./history";
import { plan, settingsIn } from "./planner";
import { LocalState } from "./state";
import { DOTENV_FILE, dotenvOf, variablesOf } from "./variables";

/** Which files are checked. `against-head` takes sources from the work tree and outputs from `HEAD`. */
export type Viewpoint = "work-tree" | "staged" | "committed" | "against-head" | { readonly commit: string };

export interface OpenOptions {
  readonly viewpoint: Viewpoint;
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
  readonly tracked: ReadonlyMap<string, Entry>;
}

export const NO_PROJECT = error(
  "no-project",
  undefined,
  "no project here: there is no .agloom/config.yml and no mold in .ailloy/installed.yaml",
  `Name the project's folder, create .agloom/config.yml with \`adapters: [claude]\`, or list adapters or molds in ${SETTINGS_FILE}.`,
);

function storesOf({ repository, workTree }: Site, viewpoint: Viewpoint): Stores {
  if (viewpoint === "work-tree" || (viewpoint === "against-head" && !repository)) {
    return { sources: workTree(), outputs: workTree(), tracked: repository?.index().entries ?? new Map() };
  }
  if (!repository)
    return fail("usage", undefined, "--committed and --staged need a git repository", "Leave the flag out.");
  if (viewpoint === "committed" && repository.head() === undefined) {
    fail(
      "usage",
      undefined,
      "--committed needs a commit, and this repository has none yet",
      "Use --staged, or leave the flag out.",
    );
  }
  const listed =
    viewpoint === "staged"
      ? repository.staged()
      : repository.storeAt(typeof viewpoint === "object" ? viewpoint.commit : repository.head());
  return { sources: viewpoint === "against-head" ? workTree() : listed, outputs: listed, tracked: listed.entries };
}

/** The process environment and `.env`, as Agloom reads them. */
export function realEnvironmentOf(site: Site): Environment {
  const process = variablesOf(site.host.options.env);
  const dotenv = dotenvOf(() => site.tree(site.disk));
  return realEnvironment((name) => process(name) ?? dotenv(name), site.folder);
}

export function openProject(
  site: Site,
  { viewpoint, allowEnv = [], strict, base, changed = [], forLint }: OpenOptions,
): Project {
  const { repository, host } = site;
  const { sources, outputs, tracked } = storesOf(site, viewpoint);
  const isLocal = host.options.workspace === undefined;
  const treeOf = (store: Store, original = store): Revision["sources"] =>
    site.tree(store, original === site.workTree());
  const outputTree = treeOf(outputs);
  const current = { sources: sources === outputs ? outputTree : treeOf(sources), outputs: outputTree };
  const settings = settingsIn(current.sources, keepQuiet);
  const trackedNames = lazy(() => new Set(Array.from(tracked.keys(), composed)));
  const isTracked = (path: string): boolean =>
    tracked.has(site.inRoot(path)) || trackedNames().has(composed(site.inRoot(path)));
  const gitIgnored = new Map<string, boolean>();

  const environmentOf = (revision: Revision, reveal: ((unknown: Unknown) => boolean) | undefined): Environment => {
    // Read from the committed side, since an earlier step may have added secrets to the work tree's copy.
    const dotenv = dotenvOf(() =>
      revision.outputs !== outputTree || isTracked(DOTENV_FILE) ? revision.outputs : undefined,
    );
    const process = variablesOf(host.options.env);
    const real = realEnvironmentOf(site);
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
    const head = typeof viewpoint === "object" ? viewpoint.commit : repository?.head();
    return repository && head !== undefined ? new ProjectHistory(site, repository, head, base) : undefined;
  });

  return {
    current,
    settings: { ...settings, strict: strict === true || settings.strict },
    get history() {
      return history();
    },
    journal: isLocal && typeof viewpoint !== "object" ? new LocalState(site) : undefined,
    isTracked,
    keeps: forLint ? isLintable : undefined,
    progress: host.options.progress,
    async blueprint(revision, dialect, reveal) {
      const blueprint = await plan(site, revision.sources, dialect, environmentOf(revision, reveal));
      const unfetched = revision === current ? site.unfetchedSources() : [];
      if (unfetched.length > 0) return new Blueprint([], unfetched);
      const isAbsent = revision === current && !blueprint.isProject && blueprint.isUsable;
      return isAbsent ? new Blueprint([], [...blueprint.diagnostics, NO_PROJECT]) : blueprint;
    },
    withChanges(changes) {
      const store = withChanges(
        sources,
        changes.map((change) => ({ ...change, path: site.inRoot(change.path) })),
      );
      return { sources: treeOf(store, sources), outputs: outputTree };
    },
    ignoredByGit(paths) {
      const untracked = repository ? paths.filter((path) => !isTracked(path)) : [];
      const unasked = untracked.filter((path) => !gitIgnored.has(path));
      const targets = unasked.map((path) => site.inRoot(attempt(keepQuiet, () => outputTree.resolve(path).path) ?? ""));
      const ignored = repository?.ignored(targets.filter((path) => path !== "" && !tracked.has(path)));
      unasked.forEach((path, index) => gitIgnored.set(path, ignored?.has(targets[index] ?? "") ?? false));
      return new Set(untracked.filter((path) => gitIgnored.get(path)));
    },
    hasLostFiles(paths) {
      const roots = paths.map((path) => site.inRoot(path));
      const isLost = (path: string): boolean =>
        attempt(keepQuiet, () => current.sources.kind(site.inProject(path))) === undefined;
      const isAmong = (path: string): boolean => roots.some((root) => path.startsWith(root) && isWithin(root, path));
      return [...tracked.keys(), ...changed].some(
        (path) => isAmong(path) && tracked.get(path)?.mode !== MODES.link && isLost(path),
      );
    },
  };
}

import { ignoreErrors } from "../core/diagnostic";
import type { ReportedProject } from "../core/findings/finding";
import { dialectsOf, type PlanContext, type Program } from "../core/generator";
import type { Settings } from "../core/settings";
import { OutputPlan } from "../drift/plan/output-plan";
import type { Planner, Project } from "../drift/project";
import { ProjectAgentFiles } from "./agent-files";
import { type Base, ProjectChange } from "./change";
import { environmentOf } from "./environment";
import { type CheckTarget, ProjectFiles } from "./files";
import { below, type ProjectFolder } from "./folder";
import { InnerProjects } from "./inner";
import { whyNotPlain } from "./plain";
import { planOutputs, stateOf } from "./planner";
import { programOf } from "./program";
import { Workplaces } from "./program/workplace";
import { readSettings } from "./settings";
import { LocalState } from "./state";

export interface OpenOptions {
  readonly target: CheckTarget;
  /** How the reader of the report reaches the project, and the project's own generator. */
  readonly call?: ReportedProject | undefined;
  readonly allowEnv?: readonly string[] | undefined;
  readonly strict?: boolean | undefined;
  /** Plans list every output, even where that takes another run of that generator. */
  readonly listsAll?: boolean | undefined;
  readonly base?: Base | undefined;
  readonly isForRepair?: boolean | undefined;
  /** A folder with no sources and no agent files is no error. */
  readonly mayBeEmpty?: boolean | undefined;
  /** Nor is one with projects below it. Its own agent files are checked. */
  readonly mayHoldProjects?: boolean | undefined;
  /** All folders that this run checks. */
  readonly siblings?: readonly ProjectFolder[] | undefined;
  /** Lets them share a copy for their generator. The caller closes it. */
  readonly workplaces?: Workplaces | undefined;
}

export type ExtraRuns = Partial<Pick<PlanContext, "listsAll" | "findsStamps">>;

/** A folder with its repository, its settings and its generators. It checks nothing. */
export interface OpenProject {
  readonly dir: ProjectFolder;
  readonly call: ReportedProject;
  readonly settings: Settings;
  readonly files: ProjectFiles;
  readonly change: ProjectChange;
  readonly inner: InnerProjects;
  readonly agentFiles: ProjectAgentFiles;
  readonly program: Program | undefined;
  /** The project as `drift/` sees it. Its plans may be asked for more runs of a program than it was opened with. */
  forDrift(options?: ExtraRuns & { readonly watchers?: Project["watchers"] }): Project;
}

export function openProject(dir: ProjectFolder, options: OpenOptions): OpenProject {
  const { target, call = { prefix: "" }, allowEnv = [], siblings = [], workplaces = new Workplaces([]) } = options;
  const { generators } = dir.runContext;
  const files = new ProjectFiles(dir, target, call.generate !== undefined);
  const { sources } = files.current;
  const written = readSettings(sources, generators, ignoreErrors);
  const settings = { ...written, strict: options.strict === true || written.strict };
  const checkedApart = siblings.map(({ path }) => below(dir.path, path) ?? "").filter(Boolean);
  const inner = new InnerProjects(generators, sources, files.own, checkedApart);
  const change = new ProjectChange(files, options.base);
  const isLocal = dir.runContext.options.workspace === undefined && typeof target !== "object";
  const writeLog = isLocal ? new LocalState(dir) : undefined;
  const project: OpenProject = {
    dir,
    call,
    settings,
    files,
    change,
    inner,
    agentFiles: new ProjectAgentFiles(files, settings, inner),
    program:
      call.generate === undefined
        ? undefined
        : programOf({ files, change, settings, allowEnv, command: call.generate, workplaces }),
    forDrift: ({ watchers = [], ...runs } = {}) => ({
      ...gitView(files),
      current: files.current,
      settings,
      call,
      allowEnv,
      writeLog,
      watchers,
      history: change.history(),
      isForRepair: options.isForRepair ?? false,
      dialects: call.generate === undefined ? dialectsOf(generators) : [],
      progress: dir.runContext.options.progress,
      planner: (dialect) => plannerOf(project, { ...options, ...runs }, dialect),
      withChanges: (changes) => files.withChanges(changes),
      isInInnerProject: (path) => inner.generates(path),
      changedAmong: (paths) => change.changedAmong(paths),
    }),
  };
  return project;
}

function gitView(
  files: ProjectFiles,
): Pick<
  Project,
  "isTracked" | "ignoredByGit" | "ignoredPersonally" | "submoduleAround" | "isUnmerged" | "commonAncestor"
> {
  const { dir } = files;
  const { repository } = dir;
  return {
    isTracked: (path) => files.isTracked(path),
    ignoredByGit: (paths) => files.ignored.among(paths),
    ignoredPersonally: (paths) => files.ignored.personalAmong(paths),
    submoduleAround: (path) => files.submoduleAround(path),
    isUnmerged: (path) => repository?.index().unmerged.has(dir.inRoot(path)) ?? false,
    commonAncestor(path) {
      const id = files.areUncommitted ? repository?.index().unmerged.get(dir.inRoot(path)) : undefined;
      return id === undefined ? undefined : repository?.blobs.read(id, path);
    },
  };
}

function plannerOf(
  project: OpenProject,
  { allowEnv = [], listsAll = false, findsStamps = false, mayBeEmpty, mayHoldProjects }: OpenOptions & ExtraRuns,
  dialect: string | undefined,
): Planner {
  const { dir, files, call, settings, program } = project;
  return async (revision, reveal) => {
    const plan = await planOutputs(dir, {
      sources: revision.sources,
      revision: stateOf(project, revision),
      today: revision.outputs === files.current.outputs ? undefined : settings,
      dialect,
      environment: environmentOf(files, allowEnv, revision, reveal),
      program,
      listsAll,
      findsStamps,
    });
    if (revision !== files.current) return plan;
    const unready = [...dir.unfetchedSources(), ...(files.areUncommitted ? dir.unmergedSources(plan, call) : [])];
    if (unready.length > 0) return new OutputPlan([], unready);
    const fault = !plan.isProject && plan.isUsable ? whyNotPlain(project, { mayBeEmpty, mayHoldProjects }) : undefined;
    return fault ? new OutputPlan([], [...plan.diagnostics, fault]) : plan;
  };
}

import { isWithin } from "../../core/paths";
import type { ProjectComparison } from "../compare/compare-project";
import type { Commit, History, Project } from "../project";
import { type FileHistory, inputPaths, type PlannedRevision, readFileAt } from "./file-history";
import { commitsByPath, inOrder, planRevision } from "./revisions";

/** How many changes to the configuration or to overlays are searched for outputs that they dropped. */
const MOST_CONFIG_CHANGES = 10;

export interface Questions {
  /** Fresh inquiries. They are asked again from the start when history grows. */
  ask(): FileHistory[];
  /** Inquiries into those of an earlier revision's outputs that are still there but no longer rendered. */
  askAbout(paths: readonly string[]): FileHistory[];
}

export interface Investigation {
  readonly inquiries: readonly FileHistory[];
  /** History ran out, in a shallow clone, before every question was answered. */
  readonly wasCutShort: boolean;
}

/** One pass over history, newest first. Each revision is planned once, and only for the files that need it. */
class HistoryWalk {
  private readonly touching: Map<string, Commit[]>;
  /** Revisions from just before a change that can drop outputs, or before the source of a missing output came. */
  private readonly turningPoints: Set<string>;
  private readonly beforeSources = new Map<FileHistory, string>();
  private readonly order: string[];

  constructor(
    private readonly project: Project,
    private readonly history: History,
    private readonly comparison: ProjectComparison,
    private readonly questions: Questions,
    private readonly base: string | undefined,
    readonly inquiries: FileHistory[],
  ) {
    const { configPaths } = comparison.plan;
    const missing = this.inquiries.filter(({ committed }) => !committed);
    const sourceOf = ({ path }: FileHistory): string => inputPaths(comparison.plan, path)[0] ?? path;
    const log = history.log([...this.inquiries.map(({ path }) => path), ...missing.map(sourceOf), ...configPaths]);
    this.touching = commitsByPath(log);
    const changes = log.filter(({ changed }) =>
      changed.some((path) => configPaths.some((control) => isWithin(control, path))),
    );
    this.turningPoints = new Set(changes.slice(0, MOST_CONFIG_CHANGES).flatMap(({ parent }) => parent ?? []));
    for (const inquiry of missing) {
      const parent = this.touching.get(sourceOf(inquiry))?.at(-1)?.parent;
      if (parent !== undefined && !this.touching.has(inquiry.path)) this.beforeSources.set(inquiry, parent);
    }
    const parents = new Set([...this.turningPoints, ...this.beforeSources.values()]);
    const own = new Set([...this.inquiries.flatMap(({ path }) => this.touching.get(path) ?? [])].map(({ id }) => id));
    const commits = log.flatMap(({ id, parent }) => [
      ...(own.has(id) ? [id] : []),
      ...(parent && parents.has(parent) ? [parent] : []),
    ]);
    this.order = inOrder(history, commits, base);
  }

  async run(): Promise<void> {
    const revisions = this.history.revisions(this.order);
    for (const inquiry of this.inquiries) inquiry.lastCommit = this.touching.get(inquiry.path)?.[0]?.id;
    for (const [commit, { sources, outputs }] of revisions) {
      const paths = this.inquiries.filter((inquiry) => this.concerns(inquiry, commit)).map(({ path }) => path);
      outputs.expect(() => paths);
      sources.expect(() => [
        ...this.comparison.plan.configPaths,
        ...paths.flatMap((path) => inputPaths(this.comparison.plan, path)),
      ]);
    }
    for (const commit of this.order) {
      const isShared = commit === this.history.head || commit === this.base || this.turningPoints.has(commit);
      const concerned = (): FileHistory[] =>
        this.inquiries.filter((inquiry) => commit === this.base || (inquiry.isOpen && this.concerns(inquiry, commit)));
      if (!isShared && concerned().length === 0) continue;
      const planned = await planRevision(this.project, commit, revisions.get(commit), this.comparison.dialect);
      if (!planned) continue;
      if (isShared) this.addFormerOutputs(planned);
      this.show(planned, concerned());
    }
  }

  private isOwn({ path }: FileHistory, commit: string): boolean {
    return commit === this.history.head || (this.touching.get(path)?.some(({ id }) => id === commit) ?? false);
  }

  private concerns(inquiry: FileHistory, commit: string): boolean {
    if (this.isOwn(inquiry, commit) || commit === this.base || this.beforeSources.get(inquiry) === commit) return true;
    const wasNeverCommitted = !inquiry.committed && !this.touching.has(inquiry.path);
    return this.turningPoints.has(commit) && (!inquiry.expected || wasNeverCommitted);
  }

  private addFormerOutputs({ plan }: PlannedRevision): void {
    const asked = new Set(this.inquiries.map(({ path }) => path));
    for (const inquiry of this.questions.askAbout(plan.paths().filter((path) => !asked.has(path))))
      this.inquiries.push(inquiry);
  }

  private show(planned: PlannedRevision, inquiries: readonly FileHistory[]): void {
    const paths = inquiries.map(({ path }) => path);
    planned.plan.expect(paths);
    planned.revision.outputs.expect(() => paths);
    for (const inquiry of inquiries) {
      const then = readFileAt(planned, inquiry.path, inquiry.committed);
      if (!then) continue;
      if (planned.commit === this.base) inquiry.atBase = then;
      if (inquiry.isOpen) inquiry.visit(then, this.isOwn(inquiry, planned.commit));
    }
  }

  /** A file whose first commit is in view has no older history to ask. */
  isExhausted(inquiry: FileHistory): boolean {
    const oldest = this.touching.get(inquiry.path)?.at(-1);
    return oldest ? oldest.parent !== undefined && inquiry.committed !== undefined : inquiry.committed !== undefined;
  }
}

export async function searchHistory(
  project: Project,
  comparison: ProjectComparison,
  asked: FileHistory[],
  questions: Questions,
  mayDeepen: boolean,
): Promise<Investigation> {
  const { history } = project;
  if (!history) return { inquiries: asked, wasCutShort: false };
  const base = await history.base();
  for (let inquiries = asked; ; inquiries = questions.ask()) {
    const pass = new HistoryWalk(project, history, comparison, questions, base, inquiries);
    await pass.run();
    const isUnanswered = pass.inquiries.some((inquiry) => inquiry.isOpen && !pass.isExhausted(inquiry));
    const wasCutShort = isUnanswered && mayDeepen && history.isShallow();
    if (wasCutShort) project.progress("Fetching more history");
    if (!wasCutShort || !(await history.deepen())) return { inquiries: pass.inquiries, wasCutShort };
  }
}

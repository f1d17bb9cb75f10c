import { isWithin } from "../../core/paths";
import type { Survey } from "../compare/compare-project";
import type { Commit, History, Project } from "../project";
import { type Era, inputPaths, type Inquiry, snapshotOf } from "./file-history";
import { commitsByPath, eraOf, inOrder } from "./revisions";

/** How many changes to the configuration or to overlays are searched for outputs that they dropped. */
const MOST_CONTROL_CHANGES = 10;

export interface Questions {
  /** Fresh inquiries. They are asked again from the start when history grows. */
  ask(): Inquiry[];
  /** Inquiries into those of an earlier revision's outputs that are still there but no longer rendered. */
  askAbout(paths: readonly string[]): Inquiry[];
}

export interface Investigation {
  readonly inquiries: readonly Inquiry[];
  /** History ran out, in a shallow clone, before every question was answered. */
  readonly wasCutShort: boolean;
}

/** One pass over history, newest first. Each revision is planned once, and only for the files that need it. */
class Pass {
  private readonly touching: Map<string, Commit[]>;
  /** Revisions from just before a change that can drop outputs, or before the source of a missing output came. */
  private readonly turningPoints: Set<string>;
  private readonly beforeSources = new Map<Inquiry, string>();
  private readonly order: string[];

  constructor(
    private readonly project: Project,
    private readonly history: History,
    private readonly survey: Survey,
    private readonly questions: Questions,
    private readonly base: string | undefined,
    readonly inquiries: Inquiry[],
  ) {
    const { controls } = survey.blueprint;
    const missing = this.inquiries.filter(({ committed }) => !committed);
    const sourceOf = ({ path }: Inquiry): string => inputPaths(survey.blueprint, path)[0] ?? path;
    const log = history.log([...this.inquiries.map(({ path }) => path), ...missing.map(sourceOf), ...controls]);
    this.touching = commitsByPath(log);
    const changes = log.filter(({ changed }) =>
      changed.some((path) => controls.some((control) => isWithin(control, path))),
    );
    this.turningPoints = new Set(changes.slice(0, MOST_CONTROL_CHANGES).flatMap(({ parent }) => parent ?? []));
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
        ...this.survey.blueprint.controls,
        ...paths.flatMap((path) => inputPaths(this.survey.blueprint, path)),
      ]);
    }
    for (const commit of this.order) {
      const isShared = commit === this.history.head || commit === this.base || this.turningPoints.has(commit);
      const concerned = (): Inquiry[] =>
        this.inquiries.filter((inquiry) => commit === this.base || (inquiry.isOpen && this.concerns(inquiry, commit)));
      if (!isShared && concerned().length === 0) continue;
      const era = await eraOf(this.project, commit, revisions.get(commit), this.survey.dialect);
      if (!era) continue;
      if (isShared) this.addFormerOutputs(era);
      this.show(era, concerned());
    }
  }

  private isOwn({ path }: Inquiry, commit: string): boolean {
    return commit === this.history.head || (this.touching.get(path)?.some(({ id }) => id === commit) ?? false);
  }

  private concerns(inquiry: Inquiry, commit: string): boolean {
    if (this.isOwn(inquiry, commit) || commit === this.base || this.beforeSources.get(inquiry) === commit) return true;
    const wasNeverCommitted = !inquiry.committed && !this.touching.has(inquiry.path);
    return this.turningPoints.has(commit) && (!inquiry.expected || wasNeverCommitted);
  }

  private addFormerOutputs({ blueprint }: Era): void {
    const asked = new Set(this.inquiries.map(({ path }) => path));
    for (const inquiry of this.questions.askAbout(blueprint.paths().filter((path) => !asked.has(path))))
      this.inquiries.push(inquiry);
  }

  private show(era: Era, inquiries: readonly Inquiry[]): void {
    const paths = inquiries.map(({ path }) => path);
    era.blueprint.expect(paths);
    era.revision.outputs.expect(() => paths);
    for (const inquiry of inquiries) {
      const snapshot = snapshotOf(era, inquiry.path, inquiry.committed);
      if (!snapshot) continue;
      if (era.commit === this.base) inquiry.atBase = snapshot;
      if (inquiry.isOpen) inquiry.visit(snapshot, this.isOwn(inquiry, era.commit));
    }
  }

  /** A file whose first commit is in view has no older history to ask. */
  isExhausted(inquiry: Inquiry): boolean {
    const oldest = this.touching.get(inquiry.path)?.at(-1);
    return oldest ? oldest.parent !== undefined && inquiry.committed !== undefined : inquiry.committed !== undefined;
  }
}

export async function investigate(
  project: Project,
  survey: Survey,
  asked: Inquiry[],
  questions: Questions,
  mayDeepen: boolean,
): Promise<Investigation> {
  const { history } = project;
  if (!history) return { inquiries: asked, wasCutShort: false };
  const base = await history.base();
  for (let inquiries = asked; ; inquiries = questions.ask()) {
    const pass = new Pass(project, history, survey, questions, base, inquiries);
    await pass.run();
    const isUnanswered = pass.inquiries.some((inquiry) => inquiry.isOpen && !pass.isExhausted(inquiry));
    const wasCutShort = isUnanswered && mayDeepen && history.isShallow();
    if (wasCutShort) project.progress("Fetching more history");
    if (!wasCutShort || !(await history.deepen())) return { inquiries: pass.inquiries, wasCutShort };
  }
}

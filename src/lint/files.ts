import type { Role } from "../agents/tool";
import type { Tool } from "../agents/tools";
import { attempt, type Diagnostic, ignoreErrors, type Reporter } from "../core/diagnostic";
import { lazy, remember } from "../core/lazy";
import { climbsOut, joinPath } from "../core/paths";
import { readSource } from "../core/source";
import type { Location } from "../core/text/origin";
import { Traced } from "../core/text/traced";
import type { Tree } from "../core/tree";
import type { Rendering, StartFolder } from "./find";
import type { ToolView } from "./rule";
import { type Frontmatter, lintedPlace, Subject } from "./subject";

/** The files that the tools will find. A rendered file stands in for the committed one, which may be stale. */
export class LintFiles implements ToolView {
  readonly paths: readonly string[];
  readonly folders: readonly string[];
  /** The paths that have rules, with the outputs of one source together. */
  readonly linted = new Map<string, { readonly tool: Tool; readonly role: Role }>();
  readonly inProject: (path: string) => string;
  /** Why some of those could not be read. */
  readonly unread: Diagnostic[] = [];
  private readonly tree: Tree;
  private readonly kinds = lazy(() => new Set(Array.from(this.linted.values(), ({ tool, role }) => `${tool} ${role}`)));
  /** Many files are judged by the few settings and instructions, so those stay. */
  private readonly lasting = new Map<string, Subject | undefined>();
  private recent = new Map<string, Subject | undefined>();
  private parsedBlocks = new Map<string, Frontmatter>();
  private readonly firstAgents = new Map<string, string>();
  private readonly skillNames = lazy(() => {
    const skills = [...this.linted].filter(([, { tool, role }]) => tool === "claude" && role === "skill");
    return new Map(skills.map(([path]) => [this.read(path, undefined, new Map())?.fields?.name, path]));
  });

  constructor(
    project: Tree,
    private readonly rendering: Rendering,
    /** The folder in which the tools are started, with the files that they find from there. */
    { folder, paths }: StartFolder,
    /** For a package's folder: the files at the project's top, whose skills the tools have too. */
    private readonly top?: LintFiles,
  ) {
    this.tree = folder === "" ? project : project.within(folder);
    this.inProject = (path) => joinPath(folder, path);
    this.paths = paths;
    this.folders = folder === "" ? rendering.folders : [];
    for (const path of this.paths) {
      const place = lintedPlace(path);
      if (place) this.linted.set(path, place);
    }
  }

  /** `text` is its render, if that is at hand. */
  subject(path: string, text?: () => Traced): Subject | undefined {
    const role = this.linted.get(path)?.role;
    const known = role === "agent" || role === "skill" || role === "command" ? this.recent : this.lasting;
    return role && remember(known, path, () => this.read(path, text?.(), this.parsedBlocks));
  }

  groupOf(path: string): unknown {
    return this.rendering.groupOf(this.inProject(path)) ?? path;
  }

  /** Drops the agents, skills and commands that were read, so that a large project is never in memory at once. */
  forget(): void {
    this.recent = new Map();
    this.parsedBlocks = new Map();
  }

  has(tool: Tool, role: Role): boolean {
    return this.kinds().has(`${tool} ${role}`);
  }

  claimAgentName(name: string, path: string): string {
    return remember(this.firstAgents, name, () => path);
  }

  skillNamed(name: string): Subject | undefined {
    return (
      this.subject(this.skillNames().get(name) ?? "") ??
      this.top?.subject(`.claude/skills/${name}/SKILL.md`) ??
      this.top?.skillNamed(name)
    );
  }

  text(path: string): string | undefined {
    return this.traced(path, ignoreErrors)?.text;
  }

  exists(path: string): boolean {
    return this.rendering.has(this.inProject(path)) || attempt(ignoreErrors, () => this.tree.kind(path)) !== undefined;
  }

  isOutside(path: string): boolean {
    return climbsOut(path) && attempt(ignoreErrors, () => this.tree.resolve(path)) === undefined;
  }

  sourceOf(path: string): Location {
    return this.rendering.sourceOf(this.inProject(path)) ?? { path: this.tree.label(this.realPath(path)) };
  }

  /** A file behind a link is reported where git has it. A link that cannot be followed fails when it is read. */
  private realPath(path: string): string {
    return attempt(ignoreErrors, () => this.tree.resolve(path).path) ?? path;
  }

  private read(path: string, rendered: Traced | undefined, blocks: Map<string, Frontmatter>): Subject | undefined {
    const [place, text] = [this.linted.get(path), rendered ?? this.traced(path, (found) => this.unread.push(found))];
    return (
      place &&
      text &&
      new Subject(
        path,
        place.tool,
        place.role,
        text,
        this.rendering.hasOverrides(this.inProject(path)),
        this.rendering.has(this.inProject(path)),
        blocks,
      )
    );
  }

  private traced(path: string, report: Reporter): Traced | undefined {
    return (
      (this.rendering.has(this.inProject(path)) ? this.rendering.text(this.inProject(path)) : undefined) ??
      attempt(report, () => Traced.of(readSource({ tree: this.tree, path: this.realPath(path) }, ignoreErrors)))
    );
  }
}

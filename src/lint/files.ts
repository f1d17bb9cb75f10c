import { type Place, placeOfPath } from "../agents/places";
import type { Role } from "../agents/tool";
import type { Tool } from "../agents/tools";
import { attempt, type Diagnostic, ignoreErrors, type Reporter } from "../core/diagnostic";
import { lazy, remember } from "../core/lazy";
import { ancestorsOf, climbsOut, folderOf, joinPath, nameOf, normalisePath } from "../core/paths";
import { readSource } from "../core/source";
import type { Location } from "../core/text/origin";
import { Traced } from "../core/text/traced";
import { realPathIn, type Tree } from "../core/tree";
import type { Rendering, StartFolder, Surroundings } from "./find";
import type { ToolView } from "./rule";
import { type Frontmatter, Subject } from "./subject";

const SHARED_SERVERS = ".mcp.json";

/** The files that the tools will find. A rendered file stands in for the committed one, which may be stale. */
export class LintFiles implements ToolView {
  readonly paths: readonly string[];
  readonly written: readonly string[];
  readonly folders: readonly string[];
  /** The paths that have rules, with the outputs of one source together. */
  readonly linted: Map<string, Place>;
  readonly isPlugin: boolean;
  readonly inProject: (path: string) => string;
  /** Why some of those could not be read. */
  readonly unread: Diagnostic[] = [];
  private readonly tree: Tree;
  private readonly kinds = lazy(() => new Set(Array.from(this.linted.values(), ({ tool, role }) => `${tool} ${role}`)));
  private readonly tools = lazy(
    () => new Set(this.paths.flatMap((path) => (path === SHARED_SERVERS ? [] : (placeOfPath(path)?.tool ?? [])))),
  );
  private readonly renderedFolders = lazy(() => new Set(this.rendering.paths.flatMap(ancestorsOf)));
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
    { folder, paths, places, isPlugin }: StartFolder,
    readonly surroundings: Surroundings,
    /** For a package's folder: the files at the project's top, whose skills the tools have too. */
    private readonly top?: LintFiles,
  ) {
    this.tree = folder === "" ? project : project.within(folder);
    this.inProject = (path) => (path.includes("../") ? normalisePath(joinPath(folder, path)) : joinPath(folder, path));
    this.isPlugin = isPlugin;
    this.linted = new Map(places);
    this.paths = paths;
    this.written = paths.filter((path) => !rendering.has(this.inProject(path)));
    this.folders = top ? [] : rendering.folders;
    // Copilot's command line reads this file too, and is less strict.
    if (!isPlugin && this.linted.has(SHARED_SERVERS) && !this.uses("claude") && this.uses("copilot"))
      this.linted.set(SHARED_SERVERS, { tool: "copilot", role: "mcp" });
  }

  /** `text` is its render, if that is at hand. */
  subject(path: string, text?: () => Traced): Subject | undefined {
    const role = this.linted.get(path)?.role;
    const known = role === "instructions" || role === "mcp" || role === "settings" ? this.lasting : this.recent;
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

  /** Whether the project has a file that is this tool's alone. */
  uses(tool: Tool): boolean {
    return this.tools().has(tool) || (this.top?.uses(tool) ?? false);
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
    return this.traced(path)?.text;
  }

  exists(path: string): boolean {
    return this.rendering.has(this.inProject(path)) || attempt(ignoreErrors, () => this.tree.kind(path)) !== undefined;
  }

  isAbsent(path: string): boolean {
    const isThere = this.exists(path) || this.renderedFolders().has(this.inProject(path));
    // An empty folder is a submodule that is not checked out.
    const isUnseen = (folder: string): boolean =>
      folder !== "" &&
      this.exists(folder) &&
      this.namesIn(folder).length === 0 &&
      attempt(ignoreErrors, () => this.tree.kind(folder)) === "folder";
    return !isThere && !ancestorsOf(path).some(isUnseen);
  }

  upwards(path: string): string[] {
    const found = [path];
    for (let up = "../"; !this.isOutside(`${up}.`); up += "../") found.push(normalisePath(up + path));
    return found;
  }

  isExecutable(path: string): boolean | undefined {
    return this.rendering.has(this.inProject(path))
      ? undefined
      : attempt(ignoreErrors, () => this.tree.executable(path));
  }

  namesIn(folder: string): readonly string[] {
    return attempt(ignoreErrors, () => [...this.tree.list(folder).keys()]) ?? [];
  }

  linkText(path: string): string | undefined {
    return attempt(ignoreErrors, () => this.tree.linkText(path));
  }

  isOutside(path: string): boolean {
    return climbsOut(path) && attempt(ignoreErrors, () => this.tree.resolve(path)) === undefined;
  }

  sourceOf(path: string): Location {
    return this.rendering.sourceOf(this.inProject(path)) ?? { path: this.tree.label(realPathIn(this.tree, path)) };
  }

  /** Where git has the entry itself, even if it is a link. */
  entryOf(path: string): Location {
    return (
      this.rendering.sourceOf(this.inProject(path)) ?? {
        path: this.tree.label(joinPath(realPathIn(this.tree, folderOf(path)), nameOf(path))),
      }
    );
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

  traced(path: string, report: Reporter = ignoreErrors): Traced | undefined {
    return (
      (this.rendering.has(this.inProject(path)) ? this.rendering.text(this.inProject(path)) : undefined) ??
      this.asWritten(path, report)
    );
  }

  /** An import or a link may lead to a file that git ignores, which may be secret. */
  private asWritten(path: string, report: Reporter): Traced | undefined {
    const real = realPathIn(this.tree, path);
    if ((real !== path || !this.linted.has(path)) && this.surroundings.gitIgnored([this.inProject(real)]).size > 0)
      return undefined;
    return attempt(report, () => Traced.of(readSource({ tree: this.tree, path: real }, ignoreErrors)));
  }
}

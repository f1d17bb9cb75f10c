import type { Role, Tool } from "../core/agent-files";
import { attempt, ignoreErrors } from "../core/diagnostic";
import { lazy, remember } from "../core/lazy";
import { byBytes, climbsOut } from "../core/paths";
import { readSource } from "../core/source";
import type { Location } from "../core/text/origin";
import { Traced } from "../core/text/traced";
import { filesUnder, type Tree } from "../core/tree";
import type { ToolView } from "./rule";
import { type Frontmatter, isLintable, lintedPlace, Subject } from "./subject";

/** What the generators make. With no generator, it is empty. */
export interface Rendering {
  readonly paths: readonly string[];
  readonly folders: readonly string[];
  text(path: string): Traced | undefined;
  sourceOf(path: string): Location | undefined;
  /** The same value for the outputs of one source. */
  groupOf(path: string): unknown;
  hasOverrides(path: string): boolean;
}

const TOOL_FOLDERS = [".claude", ".agents", ".codex", ".gemini", ".opencode", ".kilo"];
const LOADED_FOLDER = /^(?:agents?|skills?|commands?|rules|policies)(?:\/|$)/;

function handWritten(tree: Tree, isRendered: (path: string) => boolean): string[] {
  const under = (folder: string, enter: (path: string) => boolean): string[] =>
    attempt(ignoreErrors, () => filesUnder(tree, folder, enter)) ?? [];
  const isEntered = (path: string): boolean => !/(?:^|\/)node_modules$/.test(path);
  const inTools = TOOL_FOLDERS.flatMap((folder) =>
    under(folder, (path) => LOADED_FOLDER.test(path) && isEntered(path)).map((path) => `${folder}/${path}`),
  );
  const elsewhere = under("", (path) => !/(?:^|\/)\.[^/]*$/.test(path) && isEntered(path)).filter(isLintable);
  return [...inTools, ...elsewhere].filter((path) => !isRendered(path));
}

/** The files that the tools will find. A rendered file stands in for the committed one, which may be stale. */
export class LintFiles implements ToolView {
  readonly paths: readonly string[];
  readonly folders: readonly string[];
  /** The paths that have rules, with the outputs of one source together. */
  readonly linted = new Map<string, { readonly tool: Tool; readonly role: Role }>();
  private readonly rendered: ReadonlySet<string>;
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
    private readonly tree: Tree,
    private readonly rendering: Rendering,
    /** Those of the hand-written paths that count. */
    keep: (paths: readonly string[]) => readonly string[],
  ) {
    this.rendered = new Set(rendering.paths);
    this.paths = [...rendering.paths, ...keep(handWritten(tree, (path) => this.rendered.has(path))).toSorted(byBytes)];
    this.folders = rendering.folders;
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
    return this.rendering.groupOf(path) ?? path;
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
    return this.subject(this.skillNames().get(name) ?? "");
  }

  text(path: string): string | undefined {
    return this.traced(path)?.text;
  }

  exists(path: string): boolean {
    return this.rendered.has(path) || attempt(ignoreErrors, () => this.tree.kind(path)) !== undefined;
  }

  isOutside(path: string): boolean {
    return climbsOut(path) && attempt(ignoreErrors, () => this.tree.resolve(path)) === undefined;
  }

  sourceOf(path: string): Location {
    return this.rendering.sourceOf(path) ?? { path };
  }

  private read(path: string, rendered: Traced | undefined, blocks: Map<string, Frontmatter>): Subject | undefined {
    const [place, text] = [this.linted.get(path), rendered ?? this.traced(path)];
    return (
      place &&
      text &&
      new Subject(
        path,
        place.tool,
        place.role,
        text,
        this.rendering.hasOverrides(path),
        this.rendered.has(path),
        blocks,
      )
    );
  }

  private traced(path: string): Traced | undefined {
    return (
      (this.rendered.has(path) ? this.rendering.text(path) : undefined) ??
      attempt(ignoreErrors, () => Traced.of(readSource({ tree: this.tree, path }, ignoreErrors)))
    );
  }
}

import type { Role, Tool } from "../core/agent-files";
import { attempt, ignoreErrors } from "../core/diagnostic";
import { groupBy, lazy, remember } from "../core/lazy";
import { byBytes, climbsOut } from "../core/paths";
import { readSource } from "../core/source";
import type { Location } from "../core/text/origin";
import { Traced } from "../core/text/traced";
import { filesUnder, type Tree } from "../core/tree";
import type { Setting } from "./rule";
import { type Frontmatter, isLintable, lintedPlace, Subject } from "./subject";

/** What the generators make. With no generator, it is empty. */
export interface Rendering {
  readonly paths: readonly string[];
  readonly folders: readonly string[];
  text(path: string): Traced | undefined;
  sourceOf(path: string): Location | undefined;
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
export class LintFiles implements Setting {
  readonly paths: readonly string[];
  readonly folders: readonly string[];
  private readonly rendered: ReadonlySet<string>;
  private readonly present: ReadonlySet<string>;
  private readonly known = new Map<string, Subject | undefined>();
  private readonly parsedBlocks = new Map<string, Frontmatter>();
  readonly all = lazy(() =>
    this.paths
      .filter(isLintable)
      .sort(byBytes)
      .flatMap((path) => this.subject(path) ?? []),
  );
  private readonly byPlace = lazy(() => groupBy(this.all(), ({ tool, role }) => `${tool} ${role}`));

  constructor(
    private readonly tree: Tree,
    private readonly rendering: Rendering,
    /** Those of the hand-written paths that count. */
    keep: (paths: readonly string[]) => readonly string[],
  ) {
    this.rendered = new Set(rendering.paths);
    this.paths = [...rendering.paths, ...keep(handWritten(tree, (path) => this.rendered.has(path)))];
    this.present = new Set(this.paths);
    this.folders = rendering.folders;
  }

  subject(path: string): Subject | undefined {
    return remember(this.known, path, () => {
      const place = this.present.has(path) ? lintedPlace(path) : undefined;
      const text = place && this.traced(path);
      return (
        text &&
        new Subject(
          path,
          place.tool,
          place.role,
          text,
          this.rendering.hasOverrides(path),
          this.rendered.has(path),
          this.parsedBlocks,
        )
      );
    });
  }

  subjects(tool: Tool, role: Role): readonly Subject[] {
    return this.byPlace().get(`${tool} ${role}`) ?? [];
  }

  text(path: string): string | undefined {
    return this.traced(path)?.text;
  }

  exists(path: string): boolean {
    return this.present.has(path) || attempt(ignoreErrors, () => this.tree.kind(path)) !== undefined;
  }

  isOutside(path: string): boolean {
    return climbsOut(path) && attempt(ignoreErrors, () => this.tree.resolve(path)) === undefined;
  }

  sourceOf(path: string): Location {
    return this.rendering.sourceOf(path) ?? { path };
  }

  private traced(path: string): Traced | undefined {
    return (
      this.rendering.text(path) ??
      attempt(ignoreErrors, () => Traced.of(readSource({ tree: this.tree, path }, ignoreErrors)))
    );
  }
}

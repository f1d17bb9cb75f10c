import { attempt, ignoreErrors } from "../../core/diagnostic";
import { lazy, remember } from "../../core/lazy";
import { readSource } from "../../core/source";
import { mayHaveOurComments } from "../../core/text/comments";
import { type Location, withEditorsLines } from "../../core/text/origin";
import type { OutputPlan } from "../../drift/plan/output-plan";
import type { ProjectFiles } from "../../project/files";
import { type Directive, directivesIn } from "./parse";

/** The comments that cover a line, for something that goes by any of these names. */
function covering(directives: readonly Directive[], line: number, names: readonly string[]): Directive[] {
  const own = directives.filter((each) => each.names.length === 0 || each.names.some((name) => names.includes(name)));
  const before = own.filter(
    (each) => each.line <= line || (line === 1 && each.isInFrontmatter && each.action === "disable"),
  );
  return [
    ...own.filter((each) => each.action === "disable-next-line" && each.endLine === line - 1),
    ...own.filter((each) => each.action === "disable-line" && each.line <= line && line <= each.endLine),
    ...before
      .slice(before.findLastIndex(({ action }) => action === "enable") + 1)
      .filter(({ action }) => action === "disable"),
  ];
}

/** The comments with which people silence references and lint in one project. */
export class Comments {
  private readonly byPath = new Map<string, readonly Directive[]>();
  private readonly used = new Set<Directive>();
  readonly sources = lazy(() => this.plan.allInputPaths());

  constructor(
    private readonly files: ProjectFiles,
    private readonly plan: OutputPlan,
  ) {}

  silence({ path, line = 1 }: Partial<Location>, names: readonly string[]): boolean {
    const found = path === undefined ? [] : covering(this.in(path), line, names);
    for (const directive of found) this.used.add(directive);
    return found.length > 0;
  }

  /** Those in the file that have silenced nothing so far. */
  unusedIn(path: string): Directive[] {
    return this.in(path).filter((directive) => directive.action !== "enable" && !this.used.has(directive));
  }

  /** A file that cannot be read has none, and so silences nothing. */
  private in(path: string): readonly Directive[] {
    const { current, uncommented, dir } = this.files;
    const { sources, outputs } = current;
    // The action takes sources from the work tree, and every other file from `HEAD`.
    const tree = sources === outputs || this.sources().has(path) ? sources : outputs;
    if (tree === sources && uncommented.has(dir.inRoot(path))) return [];
    const read = (): Directive[] => {
      const bytes = tree.read(path);
      return bytes && mayHaveOurComments(bytes)
        ? directivesIn(withEditorsLines(readSource({ tree, path }, ignoreErrors)))
        : [];
    };
    return remember(this.byPath, path, () => attempt(ignoreErrors, read) ?? []);
  }
}

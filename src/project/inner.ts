import { attempt, type Diagnostic, ignoreErrors, note, warning } from "../core/diagnostic";
import type { Generator } from "../core/generator";
import { lazy } from "../core/lazy";
import { ancestorsOf, folderOf } from "../core/paths";
import { SETTINGS_FILE } from "../core/settings";
import { listed } from "../core/text/wording";
import type { Tree } from "../core/tree";

function hasGenerator(generators: readonly Generator[], sources: Tree, folder: string): boolean {
  const has = (name: string): boolean => attempt(ignoreErrors, () => sources.kind(`${folder}/${name}`)) === "folder";
  if (generators.some(({ markers }) => markers.some(has))) return true;
  const text = attempt(ignoreErrors, () => sources.read(`${folder}/${SETTINGS_FILE}`)?.toString());
  return (
    text !== undefined &&
    generators.some(
      ({ settings, sources: { folders = [] } }) =>
        folders.some(has) || Object.keys(settings.schema).some((key) => `\n${text}`.includes(`\n${key}:`)),
    )
  );
}

function foldersWithGenerator(generators: readonly Generator[], sources: Tree, files: readonly string[]): string[] {
  const markers = generators.flatMap(({ markers }) => markers.map((marker) => `/${marker}/`));
  return files.flatMap((path) => {
    if (path.includes("node_modules/")) return [];
    if (path.endsWith(`/${SETTINGS_FILE}`))
      return hasGenerator(generators, sources, folderOf(path)) ? [folderOf(path)] : [];
    return markers.filter((marker) => path.includes(marker)).map((marker) => path.slice(0, path.indexOf(marker)));
  });
}

/** The projects that lie inside one. Their files are left to them. */
export class InnerProjects {
  readonly withGenerator: () => ReadonlySet<string>;
  private readonly passedOver = new Set<string>();

  constructor(
    generators: readonly Generator[],
    sources: Tree,
    files: () => readonly string[],
    /** The folders that this run checks as projects of their own. */
    readonly checkedApart: readonly string[],
  ) {
    this.withGenerator = lazy(() => new Set(foldersWithGenerator(generators, sources, files())));
  }

  /** Whether a generator of their own is in charge of the path. */
  generates(path: string): boolean {
    const folder = ancestorsOf(path).find((each) => /^[^.]/.test(each) && this.withGenerator().has(each));
    if (folder !== undefined) this.passedOver.add(folder);
    return folder !== undefined;
  }

  holds(path: string): boolean {
    return this.checkedApart.some((folder) => path.startsWith(`${folder}/`)) || this.generates(path);
  }

  /** For outputs of the outer project that have drifted inside one: each repair may undo the other's. */
  overlaps(drifted: readonly string[]): Diagnostic[] {
    const shared = drifted.filter((path) => this.generates(path));
    const message = `this project generates ${listed(shared, 5)}, where another project has its own generator`;
    const remedy = `If that project is in charge there, list its folder under \`ignore\` in this one's ${SETTINGS_FILE}.`;
    return shared.length === 0 ? [] : [warning("projects-overlap", undefined, message, remedy)];
  }

  /** Tells of those whose files were passed over, unless this run checks them. */
  notes(): Diagnostic[] {
    const unchecked = [...this.passedOver].filter((folder) => !this.checkedApart.includes(folder)).sort();
    const message = `the projects in ${listed(unchecked, 5)} have generators of their own, and are not checked`;
    const remedy = "Name them in the action's `path`, or as the command's DIR.";
    return unchecked.length === 0 ? [] : [note("projects-unchecked", undefined, message, remedy)];
  }
}

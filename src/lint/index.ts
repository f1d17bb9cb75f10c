import type { FoundFile } from "../agents/search";
import type { Diagnostic } from "../core/diagnostic";
import { byBytes } from "../core/paths";
import type { Settings } from "../core/settings";
import type { Traced } from "../core/text/traced";
import type { Tree } from "../core/tree";
import { LintFiles } from "./files";
import { type Rendering, startFolders, type Surroundings } from "./find";
import type { Hit } from "./findings";
import { FolderLinter } from "./folder";

export interface LintResult {
  readonly checked: number;
  readonly hits: readonly Hit[];
  /** Why some files could not be judged. */
  readonly problems: readonly Diagnostic[];
}

/** Judges each file as its tool will load it, and reports at the source. */
export class Linter {
  private readonly folders: readonly [top: FolderLinter, ...packages: FolderLinter[]];

  constructor(
    tree: Tree,
    rendering: Rendering,
    written: readonly FoundFile[],
    levels: Settings["lint"],
    private readonly surroundings: Surroundings,
  ) {
    const [top, ...packages] = startFolders(tree, rendering, written);
    const files = new LintFiles(tree, rendering, top, surroundings);
    this.folders = [
      new FolderLinter(files, levels),
      ...packages.map((each) => new FolderLinter(new LintFiles(tree, rendering, each, surroundings, files), levels)),
    ];
  }

  /** Judges an output while its render is at hand. */
  add(path: string, text: () => Traced): void {
    this.folders[0].add(path, text);
  }

  /** Takes in the files that were not added. */
  finish(): LintResult {
    const { folders } = this;
    for (const folder of folders) folder.finish();
    const hits = folders.flatMap((folder) => folder.hits);
    const asFileOrFolder = ({ absent }: Hit): string[] => (absent ? [absent, `${absent}/a`] : []);
    const built = this.surroundings.gitIgnored([...new Set(hits.flatMap(asFileOrFolder))]);
    return {
      checked: folders.reduce((sum, { checked }) => sum + checked, 0),
      hits: hits
        .filter((hit) => !asFileOrFolder(hit).some((path) => built.has(path)))
        .sort((a, b) => byBytes(a.output, b.output)),
      problems: folders.flatMap(({ problems }) => problems),
    };
  }
}

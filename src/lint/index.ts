import type { Diagnostic } from "../core/diagnostic";
import { byBytes } from "../core/paths";
import type { Settings } from "../core/settings";
import type { Traced } from "../core/text/traced";
import type { Tree } from "../core/tree";
import { LintFiles } from "./files";
import { type Rendering, startFolders } from "./find";
import { findingsOf } from "./findings";
import { FolderLinter } from "./folder";

/** Judges each file as its tool will load it, and reports at the source, once per source and mistake. */
export class Linter {
  private readonly folders: readonly [top: FolderLinter, ...packages: FolderLinter[]];

  constructor(
    tree: Tree,
    rendering: Rendering,
    /** Those of the hand-written paths that count. */
    keep: (paths: readonly string[]) => readonly string[],
    private readonly levels: Settings["lint"],
  ) {
    const [top, ...packages] = startFolders(tree, rendering, keep);
    const files = new LintFiles(tree, rendering, top);
    this.folders = [
      new FolderLinter(files, levels),
      ...packages.map((each) => new FolderLinter(new LintFiles(tree, rendering, each, files), levels)),
    ];
  }

  /** Judges an output while its render is at hand. */
  add(path: string, text: () => Traced): void {
    this.folders[0].add(path, text);
  }

  /** Takes in the files that were not added, and gives the findings. */
  finish(): { checked: number; diagnostics: Diagnostic[] } {
    const { folders, levels } = this;
    for (const folder of folders) folder.finish();
    const hits = folders.flatMap((folder) => folder.hits).sort((a, b) => byBytes(a.output, b.output));
    const diagnostics = [...folders.flatMap(({ problems }) => problems), ...findingsOf(hits, levels)].sort(
      (a, b) => byBytes(a.path ?? "", b.path ?? "") || (a.line ?? 0) - (b.line ?? 0),
    );
    return { checked: folders.reduce((sum, { checked }) => sum + checked, 0), diagnostics };
  }
}

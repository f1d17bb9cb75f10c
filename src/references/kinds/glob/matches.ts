import { placeAtAnyDepth, startFolderOf } from "../../../agents/places";
import { TOOLS } from "../../../agents/tools";
import { lazy, remember } from "../../../core/lazy";
import { libraries } from "../../../core/libraries";
import { folderOf, joinPath } from "../../../core/paths";
import type { Name } from "../../names/name";
import type { SearchedRepository } from "../../repository";
import { type LostPath, lostPathsIn } from "../path/lost-paths";

const ANYWHERE = ["**"];

/** The folders before the first wildcard. */
export function fixedPart(glob: string): string {
  return folderOf(glob.replace(/[*?[{].*/, ""));
}

/** A folder stands for what is in it. */
export function matcherFor(glob: string, starts: readonly string[] = ANYWHERE): (path: string) => boolean {
  const own = glob.replace(/^(?:\.\.\/)+/, "");
  const [literal = ""] = own.split(/\{[^}]*\}|\[[^\]]*\]|[*?\\/]/).sort((a, b) => b.length - a.length);
  const patterns = starts
    .map((start) => joinPath(start, own).replace(/[()]/g, "\\$&"))
    .flatMap((each) => [each, `${each}/**`]);
  const isMatch = lazy(() => libraries.picomatch()(patterns, { dot: true, noextglob: true, nonegate: true }));
  return (path) => path.includes(literal) && isMatch()(path);
}

/** The files that globs match, and those that they have lost. */
export class GlobMatches {
  readonly lostFiles = lazy(() =>
    lostPathsIn(this.repository)
      .all()
      .filter(({ isFolder, isLink }) => !isFolder && !isLink),
  );
  private readonly present = lazy(() => [...this.repository.files()]);
  private readonly formerly = new Map<string, LostPath[]>();
  private readonly matching = new Map<string, boolean>();

  constructor(private readonly repository: SearchedRepository) {}

  hasAny(glob: string, starts = ANYWHERE): boolean {
    return remember(this.matching, JSON.stringify([glob, starts]), () => this.present().some(matcherFor(glob, starts)));
  }

  /**
   * The lost files that a glob of this agent file matched, if it matches no other. It may start anywhere, unless its tool
   * is known to start it at the top.
   */
  lostBy({ value, isUncertain }: Name, file: string): LostPath[] {
    const tool = isUncertain || !value.includes("/") ? undefined : placeAtAnyDepth(file)?.tool;
    const exact = tool && TOOLS[tool].startsGlobsAtTop ? this.lostFrom(value, ["", startFolderOf(file)]) : [];
    return exact.length > 0 ? exact : this.lostFrom(value, ANYWHERE);
  }

  private lostFrom(glob: string, starts: string[]): LostPath[] {
    return remember(this.formerly, JSON.stringify([glob, starts]), () => {
      // The shorter list is asked first.
      if (this.lostFiles().length > this.present().length && this.hasAny(glob, starts)) return [];
      const isMatch = matcherFor(glob, starts);
      const lost = this.lostFiles().filter(({ path }) => isMatch(path));
      return lost.length > 0 && this.hasAny(glob, starts) ? [] : lost;
    });
  }
}

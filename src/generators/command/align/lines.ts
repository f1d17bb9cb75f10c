import { findFrontmatter } from "../../../core/formats/frontmatter";
import { groupBy, remember } from "../../../core/lazy";
import { folderOf, nameOf } from "../../../core/paths";
import { splitLines } from "../../../core/text/diff";
import { lineOrigin, type Source } from "../../../core/text/origin";
import { Traced } from "../../../core/text/traced";

/** One source, cut into lines. */
interface Page {
  readonly source: Source;
  /** Without the space around them, since generators indent and trim. */
  readonly keys: readonly string[];
  /** The first line below its frontmatter. */
  readonly bodyLine: number;
}

interface Position {
  readonly page: Page;
  readonly line: number;
}

/** A position, with the number of lines with text in the run of neighbours that agree with it. */
interface Fit extends Position {
  readonly weight: number;
}

/** A line that stands in more places than this starts no run, though it may be part of one. */
const MOST_PLACES = 64;

export function stemOf(path: string): string {
  const name = nameOf(path).replace(/\..*/, "");
  return name === "SKILL" ? nameOf(folderOf(path)) : name;
}

function pageOf(source: Source): Page {
  const head = findFrontmatter(source.text);
  const bodyLine =
    head && head.closing[1] > head.closing[0] ? splitLines(source.text.slice(0, head.bodyStart)).length : 0;
  return { source, keys: splitLines(source.text).map((line) => line.trim()), bodyLine };
}

/** Finds the source line that each line of a text is a copy of. */
export class LineIndex {
  private readonly places = new Map<string, Position[]>();

  constructor(sources: readonly Source[]) {
    for (const page of sources.map(pageOf))
      for (let line = page.bodyLine; line < page.keys.length; line++)
        if (page.keys[line]) remember(this.places, page.keys[line] ?? "", () => []).push({ page, line });
  }

  /** `text` with an origin on each line that fits one place best. `isKin` picks the sources that the output is named after. */
  align(text: string, isKin: (source: Source) => boolean): Traced {
    const lines = splitLines(text);
    const keys = lines.map((line) => line.trim());
    const fits = this.bestFits(keys, isKin);
    const only = fits.map((some, at) =>
      some.length === 1 && /[\p{L}\p{N}]/u.test(keys[at] ?? "") ? some[0] : undefined,
    );
    // Where a script rewrites some lines, the others still lie as far apart as in their source.
    const diagonalOf = (fit: Fit | undefined, at: number): string | undefined =>
      fit && `${fit.line - at} ${fit.page.source.path}`;
    const diagonals = groupBy(only.map(diagonalOf), (diagonal) => diagonal);
    const hasCompany = (at: number): boolean =>
      only[at] !== undefined && (diagonals.get(diagonalOf(only[at], at))?.length ?? 0) > 1;
    const sure = fits.map((some, at) =>
      some.length === 1 && keys[at] && (hasCompany(at) || isConvincing(some[0], keys[at] ?? "", isKin))
        ? some[0]
        : undefined,
    );
    // A blank line proves nothing by itself, so it waits for the lines around it.
    const placed = settleByNeighbours(
      settleByNeighbours(
        sure,
        fits.map((some, at) => (keys[at] ? some : [])),
        isKin,
      ),
      fits,
      isKin,
    );
    return Traced.join(lines.map((line, at) => tracedLine(line, placed[at])));
  }

  /** For each line, the positions that lie on its longest runs. */
  private bestFits(keys: readonly string[], isKin: (source: Source) => boolean): Fit[][] {
    const best = keys.map((): Fit[] => []);
    const runEnds = new Map<Page, Map<number, number>>();
    keys.forEach((key, at) => {
      const all = this.places.get(key) ?? [];
      const isCrowded = all.length > MOST_PLACES;
      if (isCrowded && (best[at]?.length ?? 0) > 0) return;
      for (const { page, line } of isCrowded
        ? all.filter((each) => isKin(each.page.source)).slice(0, MOST_PLACES)
        : all) {
        const [ends, shift] = [remember(runEnds, page, () => new Map<number, number>()), line - at];
        if ((ends.get(shift) ?? 0) > at) continue;
        const agrees = (index: number): boolean =>
          index >= 0 &&
          index < keys.length &&
          index + shift >= page.bodyLine &&
          keys[index] === page.keys[index + shift];
        let [start, end] = [at, at + 1];
        while (agrees(start - 1)) start--;
        while (agrees(end)) end++;
        ends.set(shift, end);
        const weight = keys.slice(start, end).filter(Boolean).length;
        for (let index = start; index < end; index++) {
          const [fit, rivals = []] = [{ page, line: index + shift, weight }, best[index]];
          if (weight > (rivals[0]?.weight ?? 0)) best[index] = [fit];
          else if (weight === rivals[0]?.weight) rivals.push(fit);
        }
      }
    });
    return best;
  }
}

/** A lone line may be the generator's own, and equal to a source's by chance, unless it is all of that source. */
function isConvincing(fit: Fit | undefined, key: string, isKin: (source: Source) => boolean): boolean {
  if (!fit) return false;
  const { page, weight } = fit;
  if (weight > 1 || isKin(page.source)) return true;

  const isAllOfSource = page.keys.slice(page.bodyLine).filter(Boolean).length === 1;
  return isAllOfSource && /[\p{L}\p{N}]/u.test(key);
}

/** A doubtful line goes to the one position that lies between those of the sure lines around it, or else in a namesake. */
function settleByNeighbours(
  sure: readonly (Fit | undefined)[],
  fits: readonly Fit[][],
  isKin: (source: Source) => boolean,
): (Fit | undefined)[] {
  const following: (Fit | undefined)[] = [];
  for (let at = sure.length - 1; at >= 0; at--) following[at] = sure[at] ?? following[at + 1];
  let previous: Fit | undefined;
  return sure.map((fit, at) => {
    if (fit) return (previous = fit);
    const next = following[at];
    const isBetween = ({ page, line }: Fit): boolean =>
      (page === previous?.page || page === next?.page) &&
      (page !== previous?.page || line > previous.line) &&
      (page !== next?.page || line < next.line);
    const between = fits[at]?.filter(isBetween) ?? [];
    const [chosen, rival] = between.length > 0 ? between : (fits[at]?.filter(({ page }) => isKin(page.source)) ?? []);
    return rival ? undefined : chosen;
  });
}

function tracedLine(line: string, position: Position | undefined): Traced {
  if (!position) return Traced.plain(line);
  const { source, start, end } = lineOrigin(position.page.source, position.line + 1);
  const whole = Traced.of(source, start, end);
  if (whole.text === line) return whole;
  const core = whole.trim();
  const indent = line.length - line.trimStart().length;
  const beside = (text: string): Traced => Traced.derived(text, () => whole, "layout");
  return core.text === ""
    ? beside(line)
    : Traced.join([beside(line.slice(0, indent)), core, beside(line.slice(indent + core.text.length))]);
}

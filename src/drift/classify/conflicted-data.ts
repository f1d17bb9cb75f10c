import { committedContent, type Content, textOf } from "../../core/content";
import { DataMerge } from "../../core/formats/changes";
import { isMap } from "../../core/formats/data";
import { formatOf } from "../../core/formats/parse";
import { serialise } from "../../core/formats/serialise";
import { conflictSides } from "../../core/text/conflicts";
import { parsedData } from "../compare/equivalence";
import { finderAmong, type Part, partsOf, removeParts } from "../compare/parts";
import type { FileHistory } from "../history/file-history";
import type { OutputPlan } from "../plan/output-plan";
import type { Project } from "../project";

/** A data file's conflict, settled by its keys. */
export interface SettledData {
  /** Both sides in one, with the values of unknowns that either had. */
  readonly merged: Content;
  /** The same without what a side rendered and the sources no longer do. */
  readonly basis: Content | undefined;
  /** People's keys to which the two sides give different values. */
  readonly disputed: readonly string[];
}

/** The two versions: from the markers, which keeps what was typed around them, or else from the sides' commits. */
function versionsOf({ path, committed, sides }: FileHistory): unknown[] | undefined {
  const parse = (texts: readonly string[]): unknown[] | undefined => {
    const versions = texts.map((text) => (text.trim() === "" ? {} : parsedData(path, text)?.data));
    return versions.length === 2 && versions.every(isMap) ? versions : undefined;
  };
  return parse(conflictSides(textOf(committed))) ?? parse(sides.slice(0, 2).map((side) => textOf(side.committed)));
}

/** Nothing if the two sides cannot be read. */
export function settleConflict(project: Project, plan: OutputPlan, history: FileHistory): SettledData | undefined {
  const { path, committed, sides, renders } = history;
  const [format, versions] = [formatOf(path), versionsOf(history)];
  if (!format || !versions) return undefined;
  const oursIn = (content: Content | undefined): Part[] => partsOf(path, content).filter(({ isOurs }) => isOurs);
  const wasRendered = finderAmong([...sides, ...renders].flatMap(({ rendered }) => oursIn(rendered)));
  const merge = new DataMerge(
    (place, value) => wasRendered({ kind: "key", place, value, isOurs: false, theirDepth: 0 }) !== undefined,
  );
  const base = parsedData(path, project.commonAncestor(path)?.toString() ?? "")?.data;
  const text = serialise(merge.merge(base, versions[0], versions[1], []), format).text;
  const merged = committedContent(() => Buffer.from(text.endsWith("\n") ? text : `${text}\n`), committed?.executable);

  const now = oursIn(plan.render(path, merged, "preserving").content);
  const [isRendered, places] = [finderAmong(now), new Set(now.map(({ place }) => place.join(".")))];
  const stale = partsOf(path, merged).flatMap((part) => {
    const former =
      isRendered(part) || (part.kind === "key" && places.has(part.place.join("."))) ? undefined : wasRendered(part);
    return former ? [{ ...part, theirDepth: former.theirDepth }] : [];
  });
  const disputed = merge.disputed.map((place) => place.join(".")).filter((place) => !places.has(place));
  return { merged, basis: stale.length > 0 ? removeParts(path, merged, stale) : merged, disputed };
}

import { isUtf8 } from "node:buffer";
import type { Change } from "../../core/content";
import { attempt, ignoreErrors } from "../../core/diagnostic";
import { groupBy } from "../../core/lazy";
import { climbsOut, isAbsolutePath } from "../../core/paths";
import { decodeLossless, encodeLossless } from "../../core/text/encoding";
import { formatLocation, locationOf, type SourceEdit } from "../../core/text/origin";
import { holdsUnknown } from "../../core/text/placeholders";
import type { Project } from "../project";
import { CannotAdopt, HOLDS_SECRET, IGNORED_SOURCE } from "./cannot-adopt";

const keyOf = ({ source, start, end, text }: SourceEdit): string => JSON.stringify([source.path, start, end, text]);

/** Where a source really lies, if git would keep what is written there. */
function writableSource(project: Project, label: string): string {
  const path = climbsOut(label) || isAbsolutePath(label) ? label : project.current.sources.resolve(label).path;
  if (climbsOut(path) || isAbsolutePath(path))
    throw new CannotAdopt(`its source ${label} lies outside the project`, true);
  const submodule = project.submoduleAround(path);
  if (submodule !== undefined) throw new CannotAdopt(`its source ${label} lies in the submodule ${submodule}`, true);
  if (project.ignoredByGit([path]).size > 0)
    throw new CannotAdopt(`${IGNORED_SOURCE} ${label}, so the edit would not be kept`, true);
  return path;
}

/** The sources with these edits made. Equal edits count once. */
export function changesFor(project: Project, edits: readonly SourceEdit[]): Change[] {
  const { sources } = project.current;
  const unique = [...new Map(edits.map((edit) => [keyOf(edit), edit])).values()];
  return Array.from(
    groupBy(unique, ({ source }) => source.path),
    ([label, own]) => {
      const path = writableSource(project, label);
      const stored = attempt(ignoreErrors, () => sources.read(label)) ?? Buffer.alloc(0);
      const original = decodeLossless(stored);
      if (original !== own[0]?.source.text)
        throw new CannotAdopt(
          `its source ${label} ${isUtf8(stored) ? "was changed while this ran" : "is not UTF-8"}`,
          true,
        );
      let at = 0;
      let text = "";
      for (const edit of own.sort((a, b) => a.start - b.start || a.end - b.end)) {
        if (holdsUnknown(edit.text)) throw new CannotAdopt(HOLDS_SECRET, true);
        if (edit.start < at)
          throw new CannotAdopt(`two of its edits belong on the same text, at ${formatLocation(locationOf(edit))}`);
        text = text + original.slice(at, edit.start) + edit.text;
        at = edit.end;
      }
      const bytes = encodeLossless(text + original.slice(at));
      if (isUtf8(bytes) !== isUtf8(stored))
        throw new CannotAdopt(`it was saved in another encoding than its source ${label}`, true);
      return { path, bytes, executable: sources.executable(label) ?? false };
    },
  );
}

/** The files whose edits touch a source line that another file edits differently. */
export function conflictsAmong(proven: ReadonlyMap<string, readonly SourceEdit[]>): Map<string, string> {
  const claims = [...proven].flatMap(([path, edits]) => edits.map((edit) => ({ path, edit, at: locationOf(edit) })));
  const lineKeys = ({ at: { path, line = 0, endLine = line }, edit }: (typeof claims)[number]): string[] =>
    edit.start === edit.end && edit.text.endsWith("\n")
      ? [`${path}:before ${line}`]
      : Array.from({ length: endLine - line + 1 }, (_, index) => `${path}:${line + index}`);
  const conflicts = new Map<string, string>();
  for (const rivals of groupBy(
    claims.flatMap((claim) => lineKeys(claim).map((key) => ({ key, ...claim }))),
    ({ key }) => key,
  ).values()) {
    const versions = new Map(
      Array.from(
        groupBy(rivals, ({ path }) => path),
        ([path, own]) => [path, own.map(({ edit }) => keyOf(edit)).join()],
      ),
    );
    for (const { path, at } of rivals) {
      const other = [...versions].find(([, version]) => version !== versions.get(path))?.[0];
      if (other !== undefined)
        conflicts.set(path, `its edit conflicts with the one in ${other}: both change ${formatLocation(at)}`);
    }
  }
  return conflicts;
}

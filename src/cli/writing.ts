import type { Change } from "../core/content";
import { fail, messageOf } from "../core/diagnostic";
import { plural } from "../core/text/wording";
import { isInHead } from "../drift/history/revisions";
import type { Project } from "../drift/project";
import type { ProjectFolder } from "../project/folder";
import { LocalState } from "../project/state";
import { visibleLine } from "../report/visible";
import { writeChanges } from "../tree/write";
import type { Session } from "./session";

/** Writes into the work tree with the line ends that a checkout would give. */
export function writeToWorkTree(dir: ProjectFolder, changes: readonly Change[]): void {
  const { lineEnds } = dir;
  lineEnds?.expect(() => changes.map(({ path }) => dir.inRoot(path)));
  const converted = changes.map((change) => ({
    ...change,
    bytes: change.bytes && (lineEnds?.checkedOut(dir.inRoot(change.path), change.bytes) ?? change.bytes),
  }));
  writeChanges(dir.path, converted);
}

/** Saves what the changes would overwrite, unless git holds it or it is known to have been rendered. */
export function backUp(
  { terminal }: Session,
  dir: ProjectFolder,
  project: Project,
  changes: readonly Change[],
  rendered: ReadonlySet<string>,
): void {
  const { outputs } = project.current;
  const endangered = changes.flatMap(({ path }) => {
    const bytes = rendered.has(path) ? undefined : outputs.read(path);
    if (!bytes || isInHead(project, path, bytes) || project.writeLog?.wrote(path, bytes)) return [];
    return [{ path, bytes, executable: outputs.executable(path) ?? false }];
  });
  if (endangered.length === 0) return;
  try {
    const folder = new LocalState(dir).backUp(endangered);
    const places = endangered.slice(0, 20).map(({ path }) => `  ${visibleLine(`${folder}/${path}`)}\n`);
    terminal.result(`Backed up ${plural(endangered.length, "file")} that git does not hold:\n${places.join("")}`);
  } catch (thrown) {
    fail(
      "write-failed",
      undefined,
      `nothing was changed, because a backup failed: ${messageOf(thrown)}`,
      "Free some space or commit your changes, then run again.",
    );
  }
}

import { join } from "node:path";
import type { Change } from "../core/content";
import { fail, messageOf } from "../core/diagnostic";
import { lazy } from "../core/lazy";
import { visibleLine } from "../core/text/visible";
import { plural } from "../core/text/wording";
import { blobIdsFor } from "../git/objects";
import type { ProjectFolder } from "../project/folder";
import { LocalState } from "../project/state";
import { replaceFile, writeChanges } from "../tree/write";
import type { Session } from "./session";

const MOST_LISTED = 20;

export interface Writing {
  /** The folder that the paths start from. */
  readonly root: string;
  readonly changes: readonly Change[];
  /** Whether these bytes are exactly what was once rendered for the path. */
  readonly isRender: (path: string, bytes: Buffer) => boolean;
}

/**
 * The one function through which a command writes. Just before a file is replaced or deleted, the bytes then on disk
 * are read, and backed up unless git holds them or they are exactly a render.
 */
export function writeFiles({ terminal }: Session, dir: ProjectFolder, { root, changes, isRender }: Writing): void {
  const { repository, lineEnds } = dir;
  const inHead = lazy(
    () => new Set(Array.from(repository?.storeAt(repository.head()).entries.values() ?? [], ({ id }) => id)),
  );
  const folder = lazy(() => new LocalState(dir).backupFolder());
  const saved: string[] = [];
  const isSafe = (path: string, bytes: Buffer): boolean => {
    const stored = (root === dir.path ? lineEnds?.stored(dir.inRoot(path), bytes) : undefined) ?? bytes;
    return isRender(path, stored) || inHead().has(blobIdsFor(repository?.head())(stored));
  };
  try {
    writeChanges(root, changes, ({ path, bytes, executable }, change) => {
      if (change.bytes?.equals(bytes) || isSafe(path, bytes)) return;
      try {
        replaceFile(join(folder(), path), bytes, executable);
      } catch (thrown) {
        const message = `was not replaced, because its backup failed: ${messageOf(thrown)}`;
        fail("write-failed", { path }, message, "Free some space or commit your changes, then run again.");
      }
      saved.push(`  ${visibleLine(`${folder()}/${path}`)}\n`);
    });
  } finally {
    if (saved.length > 0)
      terminal.result(
        `Backed up ${plural(saved.length, "file")} that git does not hold:\n${saved.slice(0, MOST_LISTED).join("")}`,
      );
  }
}

/** Writes into the work tree with the line ends that a checkout would give. */
export function writeToWorkTree(
  session: Session,
  dir: ProjectFolder,
  changes: readonly Change[],
  isRender: Writing["isRender"],
): void {
  const { lineEnds } = dir;
  lineEnds?.expect(() => changes.map(({ path }) => dir.inRoot(path)));
  const converted = changes.map((change) => ({
    ...change,
    bytes: change.bytes && (lineEnds?.checkedOut(dir.inRoot(change.path), change.bytes) ?? change.bytes),
  }));
  writeFiles(session, dir, { root: dir.path, changes: converted, isRender });
}

import type { Write } from "../../core/generator";
import { groupBy } from "../../core/lazy";
import { folderOf, nameOf } from "../../core/paths";
import type { Tree } from "../../core/tree";
import type { CommandResult, Runs } from "./runs";

/** The files of which history is asked whether they were rendered. `read` gives those that today's outputs align with. */
export async function leftOverFiles(
  runs: Runs,
  today: CommandResult,
  tree: Tree,
  read: () => ReadonlySet<string>,
): Promise<Set<string>> {
  if (!runs.rule.isGuess) return new Set(today.leftOver);
  const foldersThatLostFiles = new Set((await runs.removed()).map(folderOf));
  const byName = groupBy(today.outputs.values(), ({ path }) => nameOf(path));
  // One package's left-over copy aligns with an equal copy in another, and is no source of it.
  const isCopyOfAnOutput = (path: string): boolean =>
    foldersThatLostFiles.has(folderOf(path)) &&
    (byName.get(nameOf(path)) ?? []).some(
      (output) =>
        nameOf(folderOf(output.path)) !== nameOf(folderOf(path)) && output.bytes && tree.holds(path, output.bytes),
    );
  return new Set(today.leftOver.filter((path) => !read().has(path) || isCopyOfAnOutput(path)));
}

/**
 * Of the left-over files that an earlier revision rendered, those that are no orphans. That a file did not come back
 * today proves little: the run may have lacked a source, or skipped its work because of a stamp.
 */
export async function stillMadeAmong(
  writes: readonly Write[],
  runs: Runs,
  today: CommandResult,
  tree: Tree,
  hasNewSource: boolean,
): Promise<Set<string>> {
  // No run has written anything, so a renamed source may well give the same files.
  if (hasNewSource && today.outputs.size === 0) return new Set(writes.map(({ path }) => path));
  const hasSource = groupBy(writes, ({ inputs: [main] }) => main !== undefined && tree.kind(main.path) === "file");
  const pathsOf = (has: boolean): string[] => hasSource.get(has)?.map(({ path }) => path) ?? [];
  return new Set([...pathsOf(true), ...(today.isLeftOverDoubtful ? await runs.stillMade(pathsOf(false)) : [])]);
}

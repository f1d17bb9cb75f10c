import { attempt, ignoreErrors } from "../../core/diagnostic";
import { groupBy, lazy } from "../../core/lazy";
import type { OutputPlan } from "../../drift/plan/output-plan";
import type { OpenProject } from "../../project/open";
import type { PresentRepository } from "../../references/repository";
import { MODES } from "../../tree/listed";

/** The files that are checked, as the search for stale references sees them. `listing` has them as a repair would leave them. */
export function presentRepository(
  { dir, files }: OpenProject,
  plan: OutputPlan,
  listing: () => readonly string[],
): PresentRepository {
  const { repository } = dir;
  const { outputs: store, tracked } = files.stores;
  const tree = dir.topTree(store);
  return {
    tree,
    files: lazy(listing),
    isGeneratorSource: (path) =>
      dir.looksLikeSource(path) || (plan.program?.isAmongSources(dir.inProject(path)) ?? false),
    readFiles(paths, visit) {
      const skipped = new Set(repository?.index().skipped);
      const isOnDisk = (path: string): boolean => store === dir.workTree() && !skipped.has(path);
      const plain = paths.filter((path) => (tracked.get(path)?.mode ?? MODES.file).startsWith("100"));
      const unread = plain.filter(isOnDisk).filter((path) => {
        const read = attempt(ignoreErrors, () => ({
          bytes: tree.linkText(path) === undefined ? tree.read(path) : undefined,
        }));
        if (read?.bytes) visit(read.bytes, path);
        return !read;
      });
      const byId = groupBy(
        plain.filter((path) => !isOnDisk(path) && tracked.has(path)),
        (path) => tracked.get(path)?.id ?? "",
      );
      const lacking = repository?.blobs.scan([...byId.keys()], (bytes, id) =>
        byId.get(id)?.forEach((path) => visit(bytes, path)),
      );
      return [...unread, ...(lacking ?? []).flatMap((id) => byId.get(id) ?? [])];
    },
  };
}

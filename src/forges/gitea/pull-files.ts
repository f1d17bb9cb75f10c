import type { PullFile } from "../../core/forge";
import { libraries } from "../../core/libraries";
import type { Api } from "../api";

/** Gitea lists a pull request's files without their patches, so they come from its whole diff. */
export async function filesInDiff(api: Api, pull: number): Promise<Map<string, PullFile>> {
  const diff = await api.call<string>(({ request }, here) =>
    request(`GET /repos/{owner}/{repo}/pulls/${pull}.diff`, here),
  );
  return new Map(
    libraries
      .diff()
      .parsePatch(diff)
      .flatMap(({ oldFileName, newFileName, hunks }) => {
        const isRemoved = newFileName === "/dev/null";
        const path = (isRemoved ? oldFileName : newFileName)?.slice("a/".length);
        const before = oldFileName === "/dev/null" ? undefined : oldFileName?.slice("a/".length);
        const movedFrom = before === path ? undefined : before;
        const ranges = hunks.flatMap(({ oldStart, oldLines, newStart, newLines }) => {
          const [start, count] = isRemoved ? [oldStart, oldLines] : [newStart, newLines];
          return count === 0 ? [] : [{ start, end: start + count - 1, startInBase: oldStart }];
        });
        return path === undefined ? [] : [[path, { blob: undefined, isRemoved, movedFrom, hunks: ranges }] as const];
      }),
  );
}

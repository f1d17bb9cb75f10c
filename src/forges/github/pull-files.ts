import type { PullFile } from "../../core/forge";
import type { Api } from "../api";

function hunksOf(patch: string, isRemoved: boolean): PullFile["hunks"] {
  const headers = patch.split("\n").flatMap((line) => [/^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/.exec(line) ?? []]);
  return headers.flatMap((header) => {
    const [start, count = "1"] = isRemoved ? header.slice(1, 3) : header.slice(3, 5);
    return start === undefined || count === "0"
      ? []
      : [{ start: Number(start), end: Number(start) + Number(count) - 1, startInBase: Number(header[1]) }];
  });
}

export async function listPullFiles(api: Api, pull: number): Promise<Map<string, PullFile>> {
  const files = await api.list(({ rest }, here) => rest.pulls.listFiles({ ...here, pull_number: pull }));
  return new Map(
    files.map(({ filename, previous_filename: previous, sha, status, patch = "" }) => {
      const isRemoved = status === "removed";
      const movedFrom = status === "renamed" ? previous : undefined;
      return [filename, { blob: sha ?? undefined, isRemoved, movedFrom, hunks: hunksOf(patch, isRemoved) }];
    }),
  );
}

import type { Api } from "./api";

export interface LineRange {
  readonly start: number;
  readonly end: number;
}

/** One file of a pull request's diff. GitHub takes comments only inside its hunks. */
export interface PullFile {
  readonly blob: string | undefined;
  readonly isRemoved: boolean;
  /** Numbered as in the head; for a removed file, as in the base. None for a binary or very large file. */
  readonly hunks: readonly LineRange[];
}

interface Listed {
  readonly filename: string;
  readonly sha?: string | null;
  readonly status: string;
  readonly patch?: string;
}

function hunksOf(patch: string, isRemoved: boolean): LineRange[] {
  const headers = patch.split("\n").flatMap((line) => [/^@@ -(\d+)(?:,(\d+))? \+(\d+)(?:,(\d+))? @@/.exec(line) ?? []]);
  return headers.flatMap((header) => {
    const [start, count = "1"] = isRemoved ? header.slice(1, 3) : header.slice(3, 5);
    return start === undefined || count === "0"
      ? []
      : [{ start: Number(start), end: Number(start) + Number(count) - 1 }];
  });
}

export async function listPullFiles(api: Api, pull: number): Promise<Map<string, PullFile>> {
  const files = await api.list<Listed>(`/pulls/${pull}/files`);
  return new Map(
    files.map(({ filename, sha, status, patch = "" }) => {
      const isRemoved = status === "removed";
      return [filename, { blob: sha ?? undefined, isRemoved, hunks: hunksOf(patch, isRemoved) }];
    }),
  );
}

/** The part of `range` in the first hunk that it touches. */
export function withinHunk({ hunks }: PullFile, range: LineRange): LineRange | undefined {
  const hunk = hunks.find(({ start, end }) => start <= range.end && range.start <= end);
  return hunk && { start: Math.max(hunk.start, range.start), end: Math.min(hunk.end, range.end) };
}

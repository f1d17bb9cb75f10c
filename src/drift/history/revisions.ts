import { attempt, ignoreErrors } from "../../core/diagnostic";
import type { Commit, History, Project } from "../project";

/** The commits newest first, with `HEAD` at the front and the base behind everything that builds on it. */
export function newestFirst(history: History, commits: readonly string[], base: string | undefined): string[] {
  const ahead = base === undefined ? undefined : history.since(base);
  const newer = commits.filter((id) => ahead?.has(id) ?? true);
  const older = commits.filter((id) => !(ahead?.has(id) ?? true));
  return [...new Set([history.head, ...newer, ...(base === undefined ? [] : [base]), ...older])];
}

export function commitsByPath(log: readonly Commit[]): Map<string, Commit[]> {
  const byPath = new Map<string, Commit[]>();
  for (const commit of log) {
    for (const path of commit.changed) {
      if (!byPath.has(path)) byPath.set(path, []);
      byPath.get(path)?.push(commit);
    }
  }
  return byPath;
}

export function isInHead({ history }: Project, path: string, bytes: Buffer): boolean {
  const outputs = history?.revisions([history.head]).get(history.head)?.outputs;
  return attempt(ignoreErrors, () => outputs?.holds(path, bytes)) ?? false;
}

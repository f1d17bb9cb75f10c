import { MOST_LOGGED } from "../../core/limits";
import { fetchCommits, isShallow } from "../fetch";
import type { Repository } from "../repository";
import { fieldsOf } from "../run";
import { fewPathspecs } from "./pathspecs";

export interface LoggedCommit {
  readonly id: string;
  /** Absent for a root commit, and at the edge of a shallow clone. */
  readonly parent: string | undefined;
  /** The other parents of a merge. */
  readonly merged: readonly string[];
  readonly changed: readonly string[];
}

/** A shallow clone is deepened to each of these in turn. The last also bounds the commits that are looked at. */
export const HISTORY_DEPTHS = [32, MOST_LOGGED] as const;
/** The commits behind one tip. Deepening adds objects, but moves no branch, index or file. */
export class GitHistory {
  private deepenings = 0;

  constructor(
    private readonly repository: Repository,
    readonly tip: string,
  ) {}

  /** The commits that touched any of the paths, newest first. */
  log(paths: readonly string[]): LoggedCommit[] {
    if (paths.length === 0) return [];
    const limit = `--max-count=${HISTORY_DEPTHS.at(-1)}`;
    const shape = ["--format=%x00%H %P", "--name-only", "-z", "--no-renames", "--root", "-c", "--no-relative"];
    const input = [this.tip, "--", ...fewPathspecs(paths), ""].join("\n");
    const args = ["log", "--date-order", "--no-follow", "--no-color", limit, ...shape, "--stdin"];
    const fields = fieldsOf(this.repository.git.text(args, { input, env: { GIT_LITERAL_PATHSPECS: "1" } }));
    const commits: (LoggedCommit & { changed: string[] })[] = [];
    fields.forEach((field, at) => {
      const header = fields[at - 1] === "" ? /^([0-9a-f]{40,64}) ([0-9a-f]+)? ?([0-9a-f ]*)$/.exec(field) : null;
      if (header?.[1])
        commits.push({ id: header[1], parent: header[2], merged: header[3] ? header[3].split(" ") : [], changed: [] });
      else if (field !== "") commits.at(-1)?.changed.push(field.replace(/^\n/, ""));
    });
    return commits;
  }

  isShallow(): boolean {
    return isShallow(this.repository);
  }

  /** Whether more history arrived. */
  async deepen(): Promise<boolean> {
    const held = (): number => Number(this.repository.git.text(["rev-list", "--count", "--first-parent", this.tip]));
    while (this.deepenings < HISTORY_DEPTHS.length && this.isShallow()) {
      const depth = HISTORY_DEPTHS[this.deepenings++] ?? 0;
      if (held() >= depth) continue;
      if (await fetchCommits(this.repository, this.anchors(), depth)) return true;
      this.deepenings = HISTORY_DEPTHS.length;
    }
    return false;
  }

  mergeBase(other: string): string | undefined {
    return this.repository.ask("merge-base", this.tip, other)?.trim();
  }

  /** The commits that `base` lacks. */
  since(base: string): Set<string> {
    return new Set(this.repository.answer("rev-list", this.tip, `^${base}`, "--").split("\n"));
  }

  /** What the remote can be asked for: the tip itself, or else, if the tip was never pushed, the clone's edges. */
  private anchors(): string[][] {
    const edges = this.repository.git.text(["rev-list", "--max-parents=0", this.tip, "--"]).trim().split("\n");
    return edges.includes(this.tip) ? [[this.tip]] : [edges, [this.tip]];
  }
}

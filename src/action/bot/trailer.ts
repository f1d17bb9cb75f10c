import { fingerprint } from "../../core/text/hash";

/** The last line of our commits. Users store it, so later releases must go on reading version 1. */
export interface Trailer {
  readonly mode: string;
  readonly scope: string;
  /** The commit's own tree, so that a commit that someone amended no longer passes for ours. */
  readonly tree: string;
}

export function formatTrailer({ mode, scope, tree }: Trailer): string {
  return `Agloom-Drift: v1 mode=${mode} scope=${scope} tree=${tree}`;
}

export function trailerOf(message: string): Trailer | undefined {
  const [, mode, scope, tree] = /^Agloom-Drift: v1 mode=(\S+) scope=(\w+) tree=(\w+)$/m.exec(message) ?? [];
  return mode && scope && tree ? { mode, scope, tree } : undefined;
}

/** A second line, which still holds after a rebase: a hash of the files that the commit writes. */
export function changeTrailer(difference: string): string {
  return `Agloom-Drift-Change: ${fingerprint(difference.replace(/:\d+ (\d+) \w+ (\w+) \w+\0/g, "$1 $2\0"))}`;
}

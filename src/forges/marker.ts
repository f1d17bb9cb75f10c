/**
 * The hidden first line of our posts. Users store it, so later releases must go on reading version 1. `scope` tells
 * apart jobs with different `path`s; `key` says what an inline comment is about, or that it is `retired`.
 * On a review or a pull request it is the commit that the bot pushed.
 */
export interface Marker {
  readonly kind: "review" | "comment" | "pull-request";
  readonly scope: string;
  readonly key?: string | undefined;
}

export function marked({ kind, scope, key }: Marker, body: string): string {
  return `<!-- agloom-drift:v1 ${kind} scope=${scope}${key === undefined ? "" : ` key=${key}`} -->\n${body}`;
}

/** Only the first line counts, since a diff or a quotation further down may hold a marker too. */
export function markerOf(body: string | null | undefined): Marker | undefined {
  const [, kind, scope, key] =
    /^<!-- agloom-drift:v1 (review|comment|pull-request) scope=(\w+)(?: key=(\w+))? -->/.exec(body ?? "") ?? [];
  return scope === undefined ? undefined : { kind: kind as Marker["kind"], scope, key };
}

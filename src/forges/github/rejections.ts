import type { Rejection } from "../../core/forge";

/** In order: the first that fits is the cause. */
const REJECTIONS: readonly (readonly [Rejection, RegExp])[] = [
  ["workflows", /refusing to allow .* workflow/i],
  ["unsigned", /verified signatures/i],
  ["name-taken", /exists; cannot create|directory.file conflict/i],
  ["protected", /GH006|protected (?:branch|ref)|through a pull request|status checks?/i],
  ["rule", /GH013|rule violations/i],
  [
    "moved",
    /non-fast-forward|not a fast forward|fetch first|cannot lock ref|stale info|failed to update ref|already exists/i,
  ],
  [
    "denied",
    /Permission to .* denied|\b40[13]\b|could not read Username|Authentication failed|not accessible by integration/i,
  ],
];

export function rejectionOf(message: string): Rejection {
  return REJECTIONS.find(([, pattern]) => pattern.test(message))?.[0] ?? "failed";
}

import { anchors } from "./anchor";
import { definitions } from "./definition";
import { dependencies } from "./dependency";
import { globs } from "./glob";
import type { ReferenceKind } from "./kind";
import { paths } from "./path";
import { symbols } from "./symbol";
import { tasks } from "./task";
import { tools } from "./tool";
import { versions } from "./version";

/** In the order in which they claim a mention. */
export const REFERENCE_KINDS: readonly ReferenceKind[] = [
  paths,
  globs,
  anchors,
  tasks("script"),
  tasks("target"),
  definitions,
  symbols,
  dependencies,
  versions,
  tools,
];

export function mayBreakReference(path: string, status: string, hasBase = true): boolean {
  return REFERENCE_KINDS.some((kind) => (hasBase || !kind.needsBase) && kind.isBrokenBy(path, status));
}

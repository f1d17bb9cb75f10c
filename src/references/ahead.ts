import type { ReferenceKind } from "./kinds/kind";
import type { PresentRepository } from "./repository";
import type { AgentTexts } from "./texts";

/** The steps that need no history, and that a long one nearly always leads to. None changes what is found. */
export function* workAhead(
  kinds: readonly ReferenceKind[],
  repository: PresentRepository,
  texts: AgentTexts,
): Generator<void> {
  for (const kind of kinds) yield kind.lookAhead?.(repository, () => texts.plain(true));
  yield* texts.parseAhead();
}

/** Takes steps for as long as a result is outstanding. */
export async function meanwhile<T>(result: Promise<T>, steps: Iterator<void>): Promise<T> {
  // It takes a whole turn of the event loop to learn that a program has ended.
  const turn = (): Promise<false> => new Promise((resolve) => setImmediate(() => setImmediate(resolve, false)));
  const isThere = result.then(() => true);
  while (!(await Promise.race([isThere, turn()])) && !steps.next().done);
  return result;
}

import { groupBy } from "../core/lazy";
import type { Judges } from "./kinds/kind";
import type { Mention } from "./names/name";
import { agentPaths, type Gap, type ReferenceSearch } from "./repository";
import { EarlierStatements } from "./statements/earlier";
import type { AgentTexts } from "./texts";

/** A gap in history, and the mentions that it leaves open. */
export interface Unsettled {
  readonly gap: Gap;
  readonly mentions: readonly Mention[];
  /** Only the first agent files were read. */
  readonly isSample: boolean;
}

/** A warning names only a few lines, and so many files nearly always have those. */
const SAMPLE = 100;

/** One for each gap that could hide a stale reference. If every name resolves, none has a mention. */
export function unsettledMentions(
  search: ReferenceSearch,
  judges: Judges,
  texts: AgentTexts,
  maySample: boolean,
): Unsettled[] {
  const { repository, isExempt } = search;
  const gaps = [...new Map(repository.gaps.map((gap) => [`${gap.kinds?.join()} ${gap.why}`, gap])).values()];
  const concerned = [...judges].filter(([{ id }]) => gaps.some(({ kinds }) => kinds?.includes(id) ?? true));
  if (concerned.length === 0) return [];
  const isSample = maySample && texts.count > 2 * SAMPLE;
  const all = texts
    .read(new Map(concerned.map(([kind]) => [kind, () => true])), isSample ? SAMPLE : undefined)
    .flatMap(({ mentions }) => mentions);
  const byKind = groupBy(all, ({ kind }) => kind);
  const open = concerned.flatMap(([{ id }, judge]) => {
    const own = byKind.get(id) ?? [];
    const settled = own.length > 0 ? judge.areSettled(own) : [];
    return own.filter((mention, at) => !settled[at] && !isExempt(mention.name.value) && !mention.isExcused());
  });
  const earlier = new EarlierStatements(repository, () => agentPaths(search));
  return gaps.map((gap) => {
    const own = open.filter(({ kind }) => gap.kinds?.includes(kind) ?? true);
    const { behind } = gap;
    if (!behind || own.length === 0) return { gap, isSample, mentions: own };
    const questions = own.flatMap((mention) => behind.map((commit) => ({ mention, commit })));
    const answers = earlier.mayHaveStood(questions);
    return {
      gap,
      isSample,
      mentions: [...new Set(questions.filter((_, at) => answers[at]).map(({ mention }) => mention))],
    };
  });
}

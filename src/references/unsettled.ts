import { attempt } from "../core/diagnostic";
import { groupBy } from "../core/lazy";
import { EarlierLines, namingLine } from "./earlier-lines";
import { REFERENCE_KINDS } from "./kinds";
import { mentionsIn } from "./mentions";
import type { Mention } from "./names/name";
import type { Gap, ReferenceSearch } from "./repository";

/** For each gap in history that could hide a stale reference: the mentions that it leaves open. If every name resolves, none does. */
export function unsettledMentions({
  repository,
  agentFiles,
  inRoot,
  isExempt,
  report,
}: ReferenceSearch): { readonly gap: Gap; readonly mentions: readonly Mention[] }[] {
  const gaps = [...new Map(repository.gaps.map((gap) => [`${gap.kind} ${gap.why}`, gap])).values()];
  if (gaps.length === 0) return [];
  const all = agentFiles()
    .flatMap((file) => attempt(report, () => mentionsIn(file, () => true, inRoot, report)) ?? [])
    .filter(({ name }) => !name.excuse && !isExempt(name.value));
  const byKind = groupBy(all, ({ name }) => name.kind);
  const open = REFERENCE_KINDS.flatMap((kind) => {
    const own = byKind.get(kind.id) ?? [];
    const settled = own.length > 0 ? kind.areSettled(repository, own) : [];
    return own.filter((_, at) => !settled[at]);
  });
  return gaps.map((gap) => {
    const own = open.filter(({ name }) => gap.kind === undefined || gap.kind === name.kind);
    const { behind } = gap;
    if (!behind || own.length === 0) return { gap, mentions: own };
    const sourceOf = ({ origin }: Mention): string => inRoot(origin.source.path);
    const earlier = new EarlierLines(
      repository,
      own.flatMap((mention) => behind.map((commit) => [commit, sourceOf(mention)] as const)),
      [],
    );
    const mayBeOlder = (mention: Mention): boolean => {
      const line = namingLine(
        [sourceOf(mention)],
        mention.origin,
        mention.neighbours.map(({ origin }) => origin),
      );
      const whole = namingLine([sourceOf(mention)], mention.origin, []);
      return behind.some((commit) => earlier.mayHaveStood(whole, commit) || earlier.mayHaveStood(line, commit));
    };
    return { gap, mentions: own.filter(mayBeOlder) };
  });
}

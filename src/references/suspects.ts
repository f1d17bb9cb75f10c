import { findFrontmatter } from "../core/formats/frontmatter";
import { groupBy } from "../core/lazy";
import { composed } from "../core/paths";
import { percentDecoded } from "../core/text/url";
import type { Confirmed } from "./confirm";
import { whereUsed } from "./folders";
import type { Judges, ReferenceKind, Sieve, Suspect } from "./kinds/kind";
import type { Mention } from "./names/name";
import type { ReferenceSearch } from "./repository";

/** A link's escape, a line end in JSON, or an accent that stands apart. */
const ESCAPED = /%[0-9a-fA-F]{2}|\\n|[\u0300-\u036f]|[\u1100-\u11ff]|[\u3099\u309a]/;
/** With how many of the names before it on its line a name is compared. */
const MOST_COMPARED = 50;
const SHORT = 500;
const MANY_FILES = 200;

/** One for each kind that has lost anything. */
export function sievesOf(
  judges: Judges,
  texts: () => readonly string[],
  { agentFiles }: ReferenceSearch,
): Map<ReferenceKind, Sieve> {
  const sieves = new Map<ReferenceKind, Sieve>();
  for (const [kind, judge] of judges) {
    const sieve = judge.sieve(texts);
    if (!sieve || (judge.mayHaveLost && agentFiles().length > MANY_FILES && !judge.mayHaveLost())) continue;
    sieves.set(kind, oncePerBody(throughEscapes(sieve)));
  }
  return sieves;
}

function throughEscapes(sieve: Sieve): Sieve {
  return (text, paths) => sieve(text, paths) || (ESCAPED.test(text) && sieve(withoutEscapes(text), paths));
}

/** The outputs of one source mostly differ in their frontmatter alone. A verdict holds for them all, unless it asked for the path. */
function oncePerBody(sieve: Sieve): Sieve {
  const verdicts = new Map<string, boolean>();
  return (text, paths) => {
    const start = findFrontmatter(text)?.bodyStart ?? 0;
    const body = text.slice(start).trim();
    let [verdict, isGeneral] = [verdicts.get(body), body.length > SHORT];
    verdict ??= sieve(text.slice(start), () => ((isGeneral = false), paths()));
    if (isGeneral) verdicts.set(body, verdict);
    return verdict || (start > 0 && sieve(text.slice(0, start), paths));
  };
}

function withoutEscapes(text: string): string {
  return composed(text.replace(/(?:%[0-9a-f]{2})+/gi, percentDecoded).replaceAll("\\n", " "));
}

/** The mentions that claim something which is lost. */
export function suspectsAmong(
  judges: Judges,
  mentions: readonly Mention[],
  { isExempt, repository }: ReferenceSearch,
): Suspect[] {
  const isClaim = (mention: Mention): boolean =>
    ![mention.name.value, mention.name.written.text].some(isExempt) &&
    !mention.isExcused() &&
    whereUsed(mention, repository) !== "outside";
  const byKind = groupBy(mentions, ({ kind }) => kind);
  return [...judges].flatMap(([{ id }, judge]) => {
    const own = byKind.get(id) ?? [];
    const losses = own.length > 0 ? judge.lossesOf(own) : [];
    return own.flatMap((mention, at): Suspect[] => {
      const [first, ...rest] = losses[at] ?? [];
      return first && isClaim(mention) ? [{ mention, losses: [first, ...rest] }] : [];
    });
  });
}

/** One mention is one finding, of the first kind that it has. */
export function firstKinds(stale: readonly Confirmed[]): Confirmed[] {
  const byLine = groupBy(stale, ({ mention }) => mention.neighbours);
  return [...byLine.values()].flatMap((same) =>
    same.filter(({ mention: { kind, origin } }, at) =>
      same
        .slice(Math.max(0, at - MOST_COMPARED), at)
        .every(
          ({ mention: other }) =>
            other.kind === kind || other.origin.end <= origin.start || origin.end <= other.origin.start,
        ),
    ),
  );
}

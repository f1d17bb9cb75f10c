import { attempt, type Diagnostic, error, ignoreErrors } from "../core/diagnostic";
import { formatOf } from "../core/formats/parse";
import { groupBy, lazy } from "../core/lazy";
import { LIMITS, overLimit } from "../core/limits";
import { type Location, locationOf } from "../core/text/origin";
import { Traced } from "../core/text/traced";
import type { ReferenceKind, Sieve } from "./kinds/kind";
import { mentionsOf, namesIn } from "./mentions";
import { piecesIn } from "./names";
import { linesUpTo } from "./context/layout";
import { isOverlong } from "./names/markdown";
import type { Mention } from "./names/name";
import type { Piece } from "./names/piece";
import type { AgentFile, PresentRepository, ReferenceSearch } from "./repository";

/** One text of an agent file, as it was parsed, with what it names. */
export interface ReadText {
  readonly path: string;
  readonly text: Traced;
  readonly mentions: readonly Mention[];
}

/** Of a longer text, only the lines and fences that matter are parsed. */
const LONG = 100_000;
const FENCE_OR_LINE = /^[ \t]*(`{3,}|~{3,})[^]{0,20000}?^[ \t]*\1|^.+/gm;

type Test = (text: string) => boolean;

/** For such a text a sieve also decides whether a limit is reported, so it has to be exact. */
export function isNearLimit(text: string): boolean {
  return text.length > LONG || isOverlong(text);
}

/** Nothing if even those are over the limit. */
function narrowed(path: string, text: Traced, mayHold: Test): Traced | undefined {
  if (text.text.length <= LONG || formatOf(path)) return text;
  const parts: Traced[] = [];
  let size = 0;
  for (const { 0: part, 1: fence, index } of text.text.matchAll(FENCE_OR_LINE)) {
    if (!fence && isOverlong(part)) continue;
    if (!mayHold(part) && (fence || !/^\s*(?:```|~~~|cd )/.test(part))) continue;
    if ((size += part.length) > LIMITS.referenceText.most) return undefined;
    parts.push(text.slice(index, index + part.length), Traced.plain("\n\n"));
  }
  return Traced.join(parts);
}

/** Such a line is not parsed, which has to be said if it may name something. */
function overlongLine(path: string, text: Traced, mayHold: Test): Location | undefined {
  const line = formatOf(path)
    ? undefined
    : [...text.text.matchAll(/^.{200,}/gm)].find(
        ([each]) => isOverlong(each) && /[`@]|\]\(/.test(each) && mayHold(each),
      );
  const origin = line && text.slice(line.index, line.index + 1).origin;
  return origin && !origin.source.pin ? locationOf(origin) : undefined;
}

/** What people added to a merged file: a name that the render lacks, or in a page a further line with one that it has. */
function beyondRender(merged: ReadText, render: ReadText | undefined): Mention[] {
  const byName = (text: ReadText | undefined): Map<string, Mention[]> =>
    groupBy(text?.mentions ?? [], ({ name }) => name.value);
  const [rendered, all] = [byName(render), byName(merged)];
  const lines = lazy(() => new Set(render?.text.text.split(/[\r\n]/).map((line) => line.trim())));
  return merged.mentions.filter(({ name: { value }, origin }) => {
    const count = rendered.get(value)?.length ?? 0;
    const isFurther = !formatOf(merged.path) && count < (all.get(value)?.length ?? 0);
    return count === 0 || (isFurther && !lines().has(linesUpTo(origin, 0).trim()));
  });
}

/** The texts of a project's agent files, each read once. */
export class AgentTexts {
  private readonly unread: Diagnostic[] = [];
  private readonly loaded = lazy(() =>
    this.search
      .agentFiles()
      .map((file) => ({ file, texts: attempt((each) => this.unread.push(each), file.read) ?? [] })),
  );
  /** A file that cannot be read counts only once the texts are needed, however far the work ahead came. */
  private readonly files = lazy(() => {
    const all = this.loaded();
    for (const each of this.unread) this.search.report(each);
    return all;
  });

  private readonly pieces = new Map<Traced, Piece[]>();

  constructor(private readonly search: ReferenceSearch<PresentRepository>) {}

  plain(isAhead = false): string[] {
    return (isAhead ? this.loaded() : this.files()).flatMap(({ texts }) => texts.map(({ text }) => text));
  }

  /** One step for each text, which `read` then need not take. */
  *parseAhead(): Generator<void> {
    for (const { file, texts } of this.loaded())
      for (const text of texts.filter((each) => each.text.length <= LONG)) {
        const pieces = attempt(ignoreErrors, () => piecesIn(file.path, text));
        if (pieces) this.pieces.set(text, pieces);
        yield;
      }
  }

  get count(): number {
    return this.files().length;
  }

  /** Parses each text for those kinds whose sieve it passes. Past the `most` first files, only a page that may be over a limit. */
  read(sieves: ReadonlyMap<ReferenceKind, Sieve>, most = Infinity): ReadText[] {
    return this.files().flatMap(({ file, texts }, at) => {
      if (at >= most && (formatOf(file.path) || !texts.some(({ text }) => isNearLimit(text)))) return [];
      const [own, merged] = texts.map((text) => attempt(this.search.report, () => this.parsed(file, text, sieves)));
      const rest = merged && { ...merged, mentions: beyondRender(merged, own) };
      return [own ?? [], rest ?? []].flat();
    });
  }

  private parsed(
    { path, sources }: AgentFile,
    whole: Traced,
    sieves: ReadonlyMap<ReferenceKind, Sieve>,
  ): ReadText | undefined {
    const { report, levelOf } = this.search;
    const paths = lazy(() => [path, ...sources()]);
    const testFor =
      (kinds: readonly ReferenceKind[]): Test =>
      (text) =>
        kinds.some((kind) => sieves.get(kind)?.(text, paths));
    const all = [...sieves.keys()].filter((kind) => testFor([kind])(whole.text));
    if (all.length === 0) return undefined;

    // A limit fails a check only for the sake of a finding that would.
    const certain = all.filter(({ id, isUncertain }) => !isUncertain || levelOf(id) === "error");
    const hiding = overlongLine(path, whole, testFor(certain));
    const line = hiding ?? overlongLine(path, whole, testFor(all));
    if (line)
      report(
        error(
          hiding ? "limit" : "unread",
          line,
          "this line is too long or too deeply nested to be parsed",
          "Break it up.",
        ),
      );
    const place = (): Location => ({ path: whole.origin?.source.path ?? path });
    const forAll = narrowed(path, whole, testFor(all));
    const text = forAll ?? narrowed(path, whole, testFor(certain)) ?? overLimit("referenceText", place());
    if (!forAll) report(error("unread", place(), "this file is too long to be read for every kind", "Split it."));
    const names = namesIn(path, text, forAll ? all : certain, this.pieces.get(text));
    return { path, text, mentions: mentionsOf(path, names, this.search) };
  }
}

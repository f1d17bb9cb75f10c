import { attempt, ignoreErrors } from "../../core/diagnostic";
import { groupBy } from "../../core/lazy";
import { nameOf } from "../../core/paths";
import { indexAt, lineAt, lineOrigin, type SourceEdit } from "../../core/text/origin";
import { Traced } from "../../core/text/traced";
import type { Fate, Judges } from "../kinds/kind";
import { mentionsOf, namesIn } from "../mentions";
import { wordsIn } from "../names/block";
import type { Mention } from "../names/name";
import type { SearchedRepository } from "../repository";
import type { ReadText } from "../texts";
import { rewriting } from "./edit";

type Rewrite = NonNullable<Fate["rewrite"]>;

/** A rewrite of a text's copy, in which each name has its offset. */
interface Trial extends Rewrite {
  readonly mention: Mention;
  readonly twin: Mention;
  readonly edit: SourceEdit;
}

const REACH = 500;

/** As a whole. A plain word counts only as code. */
function hasName(text: string, name: string): boolean {
  const escaped = name.replace(/[^\p{L}\p{N}_/-]/gu, (mark) => `\\u{${mark.codePointAt(0)?.toString(16)}}`);
  return new RegExp(
    /^[a-z]+$/i.test(name) ? `\`${escaped}/?\`` : String.raw`(?<![\w/.:-])${escaped}(?![\w:-]|[./]\w)`,
    "u",
  ).test(text);
}

/** Not those whose script has the path in a further place, where it would keep the old name. */
function inAllPlaces(trials: readonly Trial[]): Trial[] {
  return [...groupBy(trials, ({ twin }) => twin.name.block)].flatMap(([block, own]) =>
    [...groupBy(own, ({ twin }) => twin.name.written.text)].flatMap(([text, same]) =>
      block && same[0]?.twin.kind === "path" && wordsIn(block).count(text) > same.length ? [] : same,
    ),
  );
}

/** Tries rewrites on a copy of one agent file's text, and reads that again. */
class Proof {
  private readonly twins: readonly Mention[];

  constructor(
    private readonly read: ReadText,
    private readonly judges: Judges,
    private readonly repository: SearchedRepository,
  ) {
    this.twins = this.mentionsIn(read.text.text);
  }

  proved(rewrites: ReadonlyMap<Mention, Rewrite>): Mention[] {
    let trials = this.trialsFor(rewrites);
    // Each rewrite was read beside the others, so those that remain are read once more.
    while (trials.length > 0) {
      const held = this.holding(trials);
      if (held.length === trials.length) break;
      trials = held;
    }
    return trials.map(({ mention }) => mention);
  }

  private trialsFor(rewrites: ReadonlyMap<Mention, Rewrite>): Trial[] {
    const keyOf = ({ kind, name }: Mention): string => `${kind} ${name.value}`;
    const twins = groupBy(this.twins, keyOf);
    return [...groupBy(this.read.mentions, keyOf)].flatMap(([key, same]) =>
      same.flatMap((mention, at) => {
        const [rewrite, own] = [rewrites.get(mention), twins.get(key)];
        const twin = own?.length === same.length ? own[at] : undefined;
        const edit = rewrite && twin && rewriting(twin, rewrite.text);
        return edit && !this.namesAlready(twin, rewrite) ? [{ ...rewrite, mention, twin, edit }] : [];
      }),
    );
  }

  /** Such a passage tells the old from the new. */
  private namesAlready(
    { neighbours, kind, name, origin: { source, start } }: Mention,
    { text, target }: Rewrite,
  ): boolean {
    const line = lineAt(source, start);
    const [from, to] = [lineOrigin(source, Math.max(1, line - 1)).start, lineOrigin(source, line + 1).end];
    const passage = source.text.slice(Math.max(from, start - REACH), Math.min(to, start + REACH));
    const successor = text.replace(/^run /, "");
    const isRenamed = nameOf(successor).includes(".") && nameOf(successor) !== nameOf(name.value);
    return (
      // A link's label may stay as it is.
      (successor !== name.written.text && hasName(passage, successor)) ||
      (isRenamed && hasName(passage, nameOf(successor))) ||
      neighbours.some(
        (other) => other.kind === kind && other.name.value !== name.value && this.targetOf(other) === target,
      )
    );
  }

  private holding(trials: readonly Trial[]): Trial[] {
    const edits = [...new Map(trials.map(({ edit }) => [edit.start, edit])).values()].sort((a, b) => a.start - b.start);
    const [ends, shifts, parts] = [[-1], [0], [] as string[]];
    for (const { start, end, text } of edits) {
      parts.push(this.read.text.text.slice(Math.max(0, ends.at(-1) ?? 0), start), text);
      shifts.push((shifts.at(-1) ?? 0) + text.length - (end - start));
      ends.push(end);
    }
    const after = this.mentionsIn(parts.join("") + this.read.text.text.slice(ends.at(-1)));
    const byEnd = groupBy(after, ({ kind, style, origin }) => `${kind} ${style} ${origin.end}`);
    const targetAfter = ({ kind, style, origin: { end } }: Mention): string | undefined => {
      const [moved] = byEnd.get(`${kind} ${style} ${end + (shifts[indexAt(ends, end)] ?? 0)}`) ?? [];
      return moved && this.targetOf(moved);
    };

    const rewritten = new Set(trials.map(({ twin }) => twin.origin.end));
    const blocks = new Set(trials.map(({ twin }) => twin.name.block));
    const harmed = this.twins.filter((other) => {
      const isNear = other.name.block && blocks.has(other.name.block) && !rewritten.has(other.origin.end);
      const target = isNear ? this.targetOf(other) : undefined;
      return target !== undefined && targetAfter(other) !== target;
    });
    const broken = new Set(harmed.map(({ name }) => name.block));
    // The heading that a link names has to be on its new page.
    const isLinkWhole = ({ style, neighbours, origin }: Mention): boolean =>
      style !== "link" ||
      neighbours.every(
        (other) => other.origin.start !== origin.end + 1 || other.style !== "link" || targetAfter(other) !== undefined,
      );
    return inAllPlaces(trials).filter(
      ({ twin, target }) => !broken.has(twin.name.block) && targetAfter(twin) === target && isLinkWhole(twin),
    );
  }

  private targetOf(mention: Mention): string | undefined {
    return [...this.judges].find(([{ id }]) => id === mention.kind)?.[1].targetOf(mention);
  }

  /** The copy stands in the place of the source, so that its names are used from the same folders. */
  private mentionsIn(text: string): Mention[] {
    const { path, mentions } = this.read;
    const copy = Traced.of({ path: mentions[0]?.source ?? path, text });
    const names = attempt(ignoreErrors, () => namesIn(path, copy, [...this.judges.keys()])) ?? [];
    return mentionsOf(path, names, { inRoot: (source) => source, repository: this.repository });
  }
}

/**
 * The mentions of one text whose rewrite is proved: read again, the new name leads to the successor, all else in its
 * block leads where it did, and the lines beside it did not name the successor already.
 */
export function provedIn(
  read: ReadText,
  rewrites: ReadonlyMap<Mention, Rewrite>,
  judges: Judges,
  repository: SearchedRepository,
): Mention[] {
  return read.mentions.some((each) => rewrites.has(each)) ? new Proof(read, judges, repository).proved(rewrites) : [];
}

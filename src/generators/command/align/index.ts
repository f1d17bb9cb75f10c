import { isAgentFile } from "../../../agents/places";
import { attempt, ignoreErrors } from "../../../core/diagnostic";
import { findFrontmatter } from "../../../core/formats/frontmatter";
import type { Format } from "../../../core/formats/locate";
import { formatOf, tryParse } from "../../../core/formats/parse";
import { groupBy, lazy, remember } from "../../../core/lazy";
import { commonEnds } from "../../../core/text/diff";
import { decodeLossless, isBinary } from "../../../core/text/encoding";
import type { Source } from "../../../core/text/origin";
import { retrace, unescaped } from "../../../core/text/retrace";
import { Traced } from "../../../core/text/traced";
import type { Tree } from "../../../core/tree";
import { entriesOf, EntryIndex } from "./entries";
import { LineIndex, stemOf } from "./lines";

const LARGEST_SOURCE = 2 * 1024 * 1024;

function dataIn(source: Source): unknown {
  const own = formatOf(source.path);
  const [start, end] = own ? [0, source.text.length] : (findFrontmatter(source.text)?.block ?? [0, 0]);
  const format = own === "json" ? "jsonc" : (own ?? "frontmatter");
  return attempt(ignoreErrors, () => tryParse(Traced.of(source, start, end), format, source.path))?.data;
}

function coverage({ pieces, text }: Traced): number {
  return pieces.reduce((sum, piece) => sum + (piece.origin ? piece.text.length : 0), 0) / (text.length || 1);
}

/** `text` with some ranges replaced by traced text of the same characters. */
function withTraces(text: string, traces: readonly (readonly [start: number, traced: Traced])[]): Traced {
  const parts: Traced[] = [];
  let at = 0;
  for (const [start, traced] of traces.toSorted(([a], [b]) => a - b)) {
    if (start < at) continue;
    parts.push(Traced.plain(text.slice(at, start)), traced);
    at = start + traced.text.length;
  }
  return Traced.join([...parts, Traced.plain(text.slice(at))]);
}

/** Guesses where the text of a program's outputs came from. No origin is better than a wrong one. */
export class Aligner {
  private readonly sources = lazy(() => {
    this.tree.expect(() => this.paths);
    return this.paths.flatMap((path): Source[] => {
      const bytes = attempt(ignoreErrors, () => (this.tree.resolve(path).linked ? undefined : this.tree.read(path)));
      return bytes && bytes.length <= LARGEST_SOURCE && !isBinary(bytes) ? [{ path, text: decodeLossless(bytes) }] : [];
    });
  });
  private readonly lines = lazy(() => new LineIndex(this.sources().filter(({ path }) => !isAgentFile(path))));
  /** An agent file may be an output that was left alone, so it is tried only where no other source fits. */
  private readonly agentLines = lazy(() => new LineIndex(this.sources().filter(({ path }) => isAgentFile(path))));
  private readonly settings = lazy(
    () =>
      new EntryIndex(
        this.sources()
          .filter(({ path }) => formatOf(path))
          .flatMap((source) => entriesOf(dataIn(source))),
        false,
      ),
  );
  private readonly byStem = lazy(() => groupBy(this.sources(), ({ path }) => stemOf(path)));
  private readonly byText = lazy(() => groupBy(this.sources(), ({ text }) => text));
  private readonly heads = new Map<Source, EntryIndex>();

  constructor(
    private readonly tree: Tree,
    private readonly paths: readonly string[],
  ) {}

  align(path: string, text: string): Traced {
    const copies = (this.byText().get(text) ?? []).filter((source) => !isAgentFile(source.path));
    const [copy, rival] = copies.length > 1 ? this.nearest(path, copies) : copies;
    if (copy && !rival && text.trim() !== "") return Traced.of(copy);

    const format = formatOf(path);
    if (format) return this.alignData(path, text, format === "json" ? "jsonc" : format, undefined);
    const head = findFrontmatter(text);
    if (!head || head.closing[0] === head.closing[1]) return this.alignLines(path, text);
    const body = this.alignLines(path, text.slice(head.bodyStart));
    const block = this.alignData(path, text.slice(...head.block), "frontmatter", body);
    return withTraces(text, [
      [head.block[0], block],
      [head.bodyStart, body],
    ]);
  }

  /** Those whose paths end most like the output's. */
  private nearest(path: string, sources: readonly Source[]): Source[] {
    const parts = (each: string): string[] => each.replace(/(?<=[^/])\.[^/]*$/, "").split("/");
    const byShared = groupBy(
      sources,
      (source) => commonEnds(parts(path).toReversed(), parts(source.path).toReversed())[0],
    );
    return byShared.get(Math.max(...byShared.keys())) ?? [];
  }

  private namesakes(path: string): Source[] {
    return this.nearest(path, this.byStem().get(stemOf(path)) ?? []);
  }

  private alignLines(path: string, text: string): Traced {
    const kin = new Set(this.namesakes(path));
    const isKin = (source: Source): boolean => kin.has(source);
    const usual = this.lines().align(text, isKin);
    const other = coverage(usual) < 0.5 ? this.agentLines().align(text, isKin) : usual;
    return coverage(other) > coverage(usual) ? other : usual;
  }

  /** A long string is a body, and goes by its lines. The other values come from that body's frontmatter, or from settings. */
  private alignData(path: string, text: string, format: Format, body: Traced | undefined): Traced {
    const entries = entriesOf(attempt(ignoreErrors, () => tryParse(Traced.of({ path, text }), format, path))?.data);
    const startOf = (spelled: Traced): number => spelled.origin?.start ?? 0;
    const bodies = (body ? [] : entries)
      .filter(({ value, keys }) => value?.includes("\n") || /^(?:prompt|developer_instructions)$/.test(keys.join()))
      .map(({ spelling: { value } }) => [startOf(value), this.alignString(path, value)] as const);
    const main = this.mainSource(path, body ?? bodies[0]?.[1]);
    const index = main
      ? remember(this.heads, main, () => new EntryIndex(entriesOf(dataIn(main)), true))
      : format === "frontmatter"
        ? undefined
        : this.settings();
    const traces = [...(index?.match(entries, path) ?? [])].flatMap(([{ spelling, value, isItem }, twin]) => [
      ...(isItem ? [] : [[startOf(spelling.key), retrace(spelling.key.text, twin.spelling.key)] as const]),
      ...(value === undefined
        ? []
        : [[startOf(spelling.value), retrace(spelling.value.text, twin.spelling.value)] as const]),
    ]);
    return withTraces(text, [...bodies.filter(([, traced]) => traced.origin), ...traces]);
  }

  private alignString(path: string, spelled: Traced): Traced {
    const { text } = spelled;
    if (/^"(?!"")/.test(text)) return retrace(text, this.alignLines(path, unescaped(spelled).text));
    const [opening = ""] = /^(?:"""|'''|[|>].*)/.exec(text) ?? [];
    const end = /^["']/.test(opening) ? -opening.length : undefined;
    return withTraces(text, [[opening.length, this.alignLines(path, text.slice(opening.length, end))]]);
  }

  /** The one source of a body, or else the one namesake. Nothing for a file that has no body. */
  private mainSource(path: string, body: Traced | undefined): Source | undefined {
    if (!body) return undefined;
    const used = new Set(body.pieces.flatMap(({ origin }) => origin?.source ?? []));
    const kin = this.namesakes(path);
    const [main, rival] = used.size === 1 ? used : used.size === 0 ? kin : kin.filter((source) => used.has(source));
    return rival ? undefined : main;
  }
}

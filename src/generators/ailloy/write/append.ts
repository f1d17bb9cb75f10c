import { type Block, type Content, losslessContent } from "../../../core/content";
import type { RenderMode } from "../../../core/generator";
import { enforce } from "../../../core/limits";
import { trimTrailing } from "../../../core/text/encoding";
import { Traced } from "../../../core/text/traced";

const DOLLAR = /\$(?:(\$)|\{([\p{L}\p{Nd}_]+)\}|([\p{L}\p{Nd}_]+))/gu;
const LINE_END = /[\t\f\r ]*\n/y;

function markersOf(moldName: string): Block {
  return { opening: `<!-- ailloy:mold=${moldName}:start -->`, closing: `<!-- ailloy:mold=${moldName}:end -->` };
}

export function moldsWithBlocks(text: string): string[] {
  return Array.from(text.matchAll(/<!-- ailloy:mold=([^\n>]{1,200}?):start -->/g), (match) => match[1] ?? "");
}

function oldBlocks(text: string, { opening, closing }: Block): [start: number, end: number][] {
  const found: [number, number][] = [];
  for (
    let start = text.indexOf(opening);
    start !== -1;
    start = text.indexOf(opening, Math.max(start + 1, found.at(-1)?.[1] ?? 0))
  ) {
    LINE_END.lastIndex = start + opening.length;
    if (!LINE_END.test(text)) continue;
    const end = text.indexOf(closing, LINE_END.lastIndex);
    if (end === -1) break;
    found.push([start, end + closing.length + (text[end + closing.length] === "\n" ? 1 : 0)]);
  }
  return found;
}

/** The next cast would take everything from such a marker to the next end marker for its own. */
export function hasUnclosedBlock(text: string, moldName: string): boolean {
  const { opening, closing } = markersOf(moldName);
  return text
    .split(opening)
    .slice(1)
    .some((rest) => /^[\t\f\r ]*\n/.test(rest) && !rest.includes(closing));
}

/** Ailloy hands the new block to a regular expression as its replacement, where `$word` means a group that is not there. */
function withDollarsExpanded(block: Traced, old: string): Traced {
  let size = 0;
  const expanded = block.text.replace(
    DOLLAR,
    (_, dollar: string | undefined, braced: string | undefined, bare: string | undefined) => {
      const text = dollar ?? ((braced ?? bare) === "0" ? old : "");
      enforce("outputSize", (size += text.length), () => block.origin);
      return text;
    },
  );
  return expanded === block.text ? block : Traced.derived(expanded, () => block);
}

/** Puts the render between this mold's markers: in place of each old block, or else at the end. */
export function appendBlock(
  previous: Content | undefined,
  render: Traced,
  moldName: string,
  mode: RenderMode,
): Content {
  const markers = markersOf(moldName);
  const existing = previous?.traced() ?? Traced.empty;
  const body = render.slice(0, trimTrailing(render.text, "\n").length);
  const block = Traced.join([
    Traced.derived(`${markers.opening}\n`, () => body.slice(0, 1), "layout"),
    body,
    Traced.derived(`\n${markers.closing}\n`, () => body.slice(Math.max(0, body.text.length - 1)), "layout"),
  ]);
  const parts: Traced[] = [];
  let at = 0;
  for (const [start, end] of oldBlocks(existing.text, markers)) {
    enforce("outputSize", (parts.length / 2 + 1) * block.text.length, () => block.origin);
    parts.push(
      existing.slice(at, start),
      mode === "as-tool" ? withDollarsExpanded(block, existing.text.slice(start, end)) : block,
    );
    // On a CRLF file Ailloy leaves the end marker's CR and LF behind, so the file would grow on every cast.
    at =
      mode === "preserving" && existing.text.startsWith("\r\n", end) && existing.text[end - 1] !== "\n" ? end + 2 : end;
  }
  const kept = existing.slice(0, trimTrailing(existing.text, "\n").length);
  const whole =
    parts.length > 0
      ? [...parts, existing.slice(at)]
      : kept.text === ""
        ? [block]
        : [kept, Traced.plain("\n\n"), block];
  return {
    ...losslessContent(Traced.join(whole)),
    shared: previous?.shared ?? !previous,
    blocks: [...(previous?.blocks ?? []), markers],
  };
}

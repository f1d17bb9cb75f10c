import { libraries } from "../libraries";
import { retrace } from "../text/retrace";
import { Traced } from "../text/traced";
import { get, isContainer, type Mark, markOf } from "./data";
import { type Format, locate, type Range, type Spot } from "./locate";

function print(data: unknown, format: Format): string {
  if (format === "frontmatter") return libraries.jsYaml3().safeDump(data);
  if (format === "yaml") return libraries.jsYaml4().dump(data);
  return format === "toml" ? libraries.toml().stringify(data) : JSON.stringify(data, null, 2);
}

interface Written {
  readonly range: Range;
  readonly from: Traced | undefined;
}

/** Every key and scalar of the printed text, with the way that its source spelled it. */
function collect(value: unknown, spot: Spot, mark: Mark | undefined, into: Written[]): void {
  const spelling = mark?.();
  if (spot.key) into.push({ range: spot.key, from: spelling?.key });
  if (spot.children.size === 0 && spot.key !== spot.value) into.push({ range: spot.value, from: spelling?.value });
  if (!isContainer(value)) return;
  for (const [key, child] of spot.children) collect(get(value, key), child, markOf(value, key), into);
}

function trace(text: string, data: unknown, format: Format): Traced {
  const written: Written[] = [];
  const root = locate(text, format);
  if (root) collect(data, root, undefined, written);
  // One TOML header can open several tables; the innermost was collected last and says most.
  written.reverse().sort((a, b) => a.range[0] - b.range[0]);
  const parts: Traced[] = [];
  let at: number = 0;
  let last: Traced | undefined;
  const addLayout = (end: number, next: Traced | undefined): void => {
    const gap = text.slice(at, end);
    const previous = last;
    const lineStart = at === 0 ? 0 : gap.lastIndexOf("\n") + 1;
    const before = at === 0 ? "" : gap.slice(0, lineStart || gap.length);
    parts.push(Traced.derived(before, () => previous?.slice(Math.max(0, previous.text.length - 1)), "layout"));
    parts.push(Traced.derived(gap.slice(before.length), () => next?.slice(0, 1), "layout"));
  };
  for (const { range, from } of written) {
    if (range[0] < at) continue;
    addLayout(range[0], from);
    parts.push(from ? retrace(text.slice(...range), from) : Traced.plain(text.slice(...range)));
    at = range[1];
    last = from;
  }
  addLayout(text.length, last);
  return Traced.join(parts);
}

/** Writes data with the library that Agloom uses for the format. Each key and value keeps its origin. */
export function serialise(data: unknown, format: Format): Traced {
  const text = print(data, format);
  return new Traced(text, () => [trace(text, data, format)]);
}

/** Adds punctuation that belongs to the end of `text`. */
export function followedBy(text: Traced, ending: string): Traced {
  return Traced.join([text, Traced.derived(ending, () => text.slice(Math.max(0, text.text.length - 1)), "layout")]);
}

import { dataEqual, get, isContainer, isList } from "../../core/formats/data";
import { type Format, locate, type Range, type Spot } from "../../core/formats/locate";
import { serialise } from "../../core/formats/serialise";
import { libraries } from "../../core/libraries";
import { withoutBom } from "../../core/text/encoding";
import { parsedData } from "./equivalence";

export interface RemovedPart {
  readonly kind: string;
  readonly place: readonly string[];
  readonly value: unknown;
  /** Maps and lists that this empties go too, but none of the first so many, which people made. */
  readonly theirDepth: number;
}

type Route = (string | number)[];

/** Removes the entries from `data`, and gives the route of each removal in order. */
function removeFromData(data: unknown, entries: readonly RemovedPart[]): Route[] {
  const at = (keys: readonly string[]): unknown => keys.reduce(get, data);
  const routes: Route[] = [];
  for (const { kind, place, value, theirDepth } of entries) {
    const list = at(place);
    const index = kind === "item" && isList(list) ? list.findLastIndex((item) => dataEqual(item, value)) : -1;
    if (isList(list) && index !== -1) {
      list.splice(index, 1);
      routes.push([...place, index]);
    }
    for (let depth = place.length; depth > 0; depth--) {
      const keys = place.slice(0, depth);
      const parent = at(keys.slice(0, -1));
      const held = at(keys);
      const isEmptied = depth > theirDepth && isContainer(held) && Object.keys(held).length === 0;
      if (held === undefined || !isContainer(parent) || !(isEmptied || (kind === "key" && depth === place.length)))
        break;
      Reflect.deleteProperty(parent, keys.at(-1) ?? "");
      routes.push(keys);
    }
  }
  return routes;
}

/** Cuts one member out of a JSON text with its comma, and touches no other byte. */
function cutFromJson(text: string, route: Route): string {
  const parent = route
    .slice(0, -1)
    .reduce<Spot | undefined>((spot, key) => spot?.children.get(String(key)), locate(text, "jsonc"));
  const members = [...(parent?.children ?? [])];
  const index = members.findIndex(([key]) => key === String(route.at(-1)));
  const extent = (at: number): Range | undefined => {
    const spot = members[at]?.[1];
    return spot && [(spot.key ?? spot.value)[0], spot.value[1]];
  };
  const previous = extent(index - 1);
  const own = extent(index);
  const next = extent(index + 1);
  if (!parent || !own) return text;
  const [start, end] = next
    ? [own[0], next[0]]
    : previous
      ? [previous[1], own[1]]
      : [parent.value[0] + 1, parent.value[1] - 1];
  return text.slice(0, start) + text.slice(end);
}

function cutFromYaml(text: string, routes: readonly Route[]): string {
  const document = libraries.yaml().parseDocument(text, { schema: "failsafe", logLevel: "silent" });
  for (const route of routes) if (document.hasIn(route)) document.deleteIn(route);
  return document.errors.length > 0 ? "" : document.toString({ lineWidth: 0, indentSeq: !/^- /m.test(text) });
}

/** The text of a data file without some entries, in its own layout where possible. Empty if no entry is left. */
export function removeEntries(path: string, original: string, format: Format, entries: readonly RemovedPart[]): string {
  const text = withoutBom(original);
  const data = parsedData(path, text)?.data;
  if (!isContainer(data)) return original;
  const routes = removeFromData(data, entries);
  if (Object.keys(data).length === 0) return "";
  let edited = "";
  try {
    if (format !== "toml") edited = format === "yaml" ? cutFromYaml(text, routes) : routes.reduce(cutFromJson, text);
  } catch {
    // An alias whose anchor went cannot be written; the data can.
  }
  return dataEqual(parsedData(path, edited)?.data, data) ? edited : serialise(data, format).text;
}

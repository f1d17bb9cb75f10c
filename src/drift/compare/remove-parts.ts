import { dataEqual, get, isContainer, isList } from "../../core/formats/data";
import { type Format, locate, type Range, type Spot } from "../../core/formats/locate";
import { serialise } from "../../core/formats/serialise";
import { remember } from "../../core/lazy";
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

/** The stretches that hold the removed members below `spot`, each with its comma, in order. */
function cutsIn(spot: Spot, removed: ReadonlySet<Spot>): Range[] {
  const members = [...spot.children.values()].sort((a, b) => a.value[0] - b.value[0]);
  const lastKept = members.findLastIndex((member) => !removed.has(member));
  const startOf = (index: number): number => (members[index]?.key ?? members[index]?.value)?.[0] ?? 0;
  if (lastKept === -1) return members.length === 0 ? [] : [[spot.value[0] + 1, spot.value[1] - 1]];
  const inner = members
    .slice(0, lastKept + 1)
    .flatMap((member, index): Range[] =>
      removed.has(member) ? [[startOf(index), startOf(index + 1)]] : cutsIn(member, removed),
    );
  return [...inner, [members[lastKept]?.value[1] ?? 0, members.at(-1)?.value[1] ?? 0]];
}

/** Cuts members out of a JSON text, and touches no other byte. An index in a route counts the items that are left. */
function cutFromJson(text: string, routes: readonly Route[]): string {
  const root = locate(text, "jsonc");
  const [removed, itemsLeft] = [new Set<Spot>(), new Map<Spot, Spot[]>()];
  for (const route of routes) {
    const last = route.at(-1) ?? "";
    const parent = route.slice(0, -1).reduce<Spot | undefined>((spot, key) => spot?.children.get(String(key)), root);
    const member =
      parent &&
      (typeof last === "string"
        ? parent.children.get(last)
        : remember(itemsLeft, parent, () => [...parent.children.values()]).splice(last, 1)[0]);
    if (member) removed.add(member);
  }
  let at = 0;
  const kept = (root ? cutsIn(root, removed) : []).map(([start, end]) => {
    const stretch = text.slice(at, start);
    at = end;
    return stretch;
  });
  return kept.join("") + text.slice(at);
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
    if (format !== "toml") edited = format === "yaml" ? cutFromYaml(text, routes) : cutFromJson(text, routes);
  } catch {
    // An alias whose anchor went cannot be written; the data can.
  }
  return dataEqual(parsedData(path, edited)?.data, data) ? edited : serialise(data, format).text;
}

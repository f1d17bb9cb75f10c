import { ignoreErrors } from "../../../core/diagnostic";
import { type DataEdit, diffLists } from "../../../core/formats/changes";
import { dataEqual, type DataMap, get, isList, isMap, put } from "../../../core/formats/data";
import type { Format } from "../../../core/formats/locate";
import { formatOf, tryParse } from "../../../core/formats/parse";
import { serialise } from "../../../core/formats/serialise";
import { readSource } from "../../../core/source";
import type { SourceEdit } from "../../../core/text/origin";
import type { Tree } from "../../../core/tree";
import type { Adapter } from "../adapters";

const COMMENT = /^\s*(?:#|\/\/|\/\*)|\s#\s/m;

function mapAt(root: DataMap, place: readonly string[]): DataMap {
  return place.reduce((map, key) => {
    if (!isMap(get(map, key))) put(map, key, {});
    return get(map, key) as DataMap;
  }, root);
}

function listIn(operations: DataMap, name: string): unknown[] {
  if (!isList(operations[name])) operations[name] = [];
  return operations[name] as unknown[];
}

function patchList(operations: DataMap, before: readonly unknown[], after: readonly unknown[]): void {
  const added = [operations.$prepend, operations.$append, get(operations.$insertAt, "items")].filter(isList);
  const holderOf = (item: unknown): [unknown[], number] | undefined =>
    added
      .map((list): [unknown[], number] => [list, list.findIndex((each) => dataEqual(each, item))])
      .find(([, at]) => at !== -1);
  for (const { aStart, aEnd, bStart, bEnd } of diffLists(before, after)) {
    for (const item of before.slice(aStart, aEnd)) {
      const holder = holderOf(item);
      if (holder) holder[0].splice(holder[1], 1);
      else listIn(operations, "$remove").push(item);
    }
    const items = after.slice(bStart, bEnd);
    const [previous, next] = [holderOf(before[aStart - 1]), holderOf(before[aEnd])];
    if (items.length === 0) continue;
    if (previous) previous[0].splice(previous[1] + 1, 0, ...items);
    else if (next) next[0].splice(next[1], 0, ...items);
    else if (aEnd === before.length) listIn(operations, "$append").push(...items);
    else if (aStart === 0) listIn(operations, "$prepend").push(...items);
    else
      operations.$insertAt ??= {
        index: bStart - (isList(operations.$prepend) ? operations.$prepend.length : 0),
        items,
      };
  }
}

/** Rewrites one overlay, or makes it. Nothing if that would lose a comment. */
function rewrite(tree: Tree, path: string, format: Format, change: (data: DataMap) => void): SourceEdit | undefined {
  const source =
    tree.kind(path) === "file" ? readSource({ tree, path }, ignoreErrors) : { path: tree.label(path), text: "" };
  const data = source.text === "" ? {} : tryParse(source.text, format, source.path)?.data;
  if (!isMap(data) || COMMENT.test(source.text)) return undefined;
  change(data);
  const text = `${serialise(data, format).text.trimEnd()}\n`;
  return {
    source,
    start: 0,
    end: source.text.length,
    text: source.text.includes("\r\n") ? text.replaceAll("\n", "\r\n") : text,
  };
}

/** New values go into the adapter's merge overlay for `target`. Changed lists and removed keys go into its patch. */
export function overlayEdits(
  sources: Tree,
  adapter: Adapter,
  target: string,
  edits: readonly DataEdit[],
): SourceEdit[] | undefined {
  const format = formatOf(target);
  if (!format || edits.some(({ place }) => place.length === 0)) return undefined;
  const needsPatch = ({ before, after }: DataEdit): boolean => after === undefined || (isList(before) && isList(after));
  const [merged, patched] = [edits.filter((edit) => !needsPatch(edit)), edits.filter(needsPatch)];
  const path = `overlays/${adapter.id}/${target}`;
  const merge = (data: DataMap): void => {
    for (const { place, after } of merged) put(mapAt(data, place.slice(0, -1)), place.at(-1) ?? "", after);
  };
  const patch = (data: DataMap): void => {
    for (const { place, before, after } of patched) {
      if (isList(before) && isList(after)) patchList(mapAt(data, place), before, after);
      else listIn(mapAt(data, place.slice(0, -1)), "$unset").push(place.at(-1));
    }
  };
  const made = [
    ...(merged.length > 0 ? [rewrite(sources, path, format, merge)] : []),
    ...(patched.length > 0 ? [rewrite(sources, path.replace(/\.\w+$/, ".patch$&"), format, patch)] : []),
  ];
  return made.every((edit) => edit !== undefined) ? made : undefined;
}

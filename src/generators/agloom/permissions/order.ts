import { type Content, textContent, textOf } from "../../../core/content";
import { assign, dataEqual, type DataMap, get, isMap, markOf, put } from "../../../core/formats/data";
import { tryParse } from "../../../core/formats/parse";
import { followedBy, serialise } from "../../../core/formats/serialise";
import { BOM } from "../../../core/text/encoding";

/** Whether some text matches both patterns, in which `*` is any text and `?` any character. */
function canBothMatch(a: string, b: string): boolean {
  let row: boolean[] = [];
  for (let i = 0; i <= a.length; i++) {
    const above = row;
    row = [];
    for (let j = 0; j <= b.length; j++) {
      const x = a[i - 1];
      const y = b[j - 1];
      const paired = above[j - 1] && (x === y || x === "?" || y === "?");
      const absorbed = (above[j] && (x === "*" || b[j] === "*")) || (row[j - 1] && (y === "*" || a[i] === "*"));
      row.push((i === 0 && j === 0) || Boolean(paired) || Boolean(absorbed));
    }
    if (!row.includes(true)) return false;
  }
  return row[b.length] ?? false;
}

function overlap(a: string, b: string): boolean {
  // `git *` also matches a bare `git`.
  const forms = (pattern: string): string[] => (pattern.endsWith(" *") ? [pattern, pattern.slice(0, -2)] : [pattern]);
  return forms(a).some((left) => forms(b).some((right) => canBothMatch(left, right)));
}

/** `map` with our keys in the order of `reference`, if the present order lets another rule win. People's keys stay put. */
function arranged(map: DataMap, reference: DataMap): DataMap {
  const rank = new Map(Object.keys(reference).map((key, index) => [key, index]));
  const ours = Object.keys(map).filter((key) => rank.has(key));
  const sorted = ours.toSorted((a, b) => (rank.get(a) ?? 0) - (rank.get(b) ?? 0));
  const conflict = (early: string, late: string): boolean =>
    (rank.get(early) ?? 0) > (rank.get(late) ?? 0) &&
    !dataEqual(get(reference, early), get(reference, late)) &&
    overlap(early, late);
  const isMoved = ours.some((key, index) => key !== sorted[index]);
  const isWrong = isMoved && ours.some((early, index) => ours.slice(index + 1).some((late) => conflict(early, late)));
  let next = 0;
  const keys = Object.keys(map).map((key) => (isWrong && rank.has(key) ? (sorted[next++] ?? key) : key));
  const result = assign({}, map, keys);
  let changed = isWrong;
  for (const key of ours) {
    const inner = get(map, key);
    const innerReference = get(reference, key);
    const mended = isMap(inner) && isMap(innerReference) ? arranged(inner, innerReference) : inner;
    if (mended !== inner) put(result, key, mended, markOf(map, key));
    changed ||= mended !== inner;
  }
  return changed ? result : map;
}

/** OpenCode and Kilo obey the last matching key under `permission`, and a merge puts a new key last wherever it belongs. */
export function arrangeRules(path: string, content: Content, reference: Content): Content {
  const read = (from: Content): unknown =>
    tryParse(from.traced().slice(textOf(from).startsWith(BOM) ? 1 : 0), "jsonc", path)?.data;
  const data = read(content);
  const wanted = get(read(reference), "permission");
  const permission = get(data, "permission");
  if (!isMap(data) || !isMap(permission) || !isMap(wanted)) return content;
  const mended = arranged(permission, wanted);
  if (mended === permission) return content;
  put(data, "permission", mended, markOf(data, "permission"));
  return {
    ...content,
    ...textContent(followedBy(serialise(data, "json"), textOf(content).endsWith("\n") ? "\n" : "")),
  };
}

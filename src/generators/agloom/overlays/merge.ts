import { assign, type DataMap, get, isList, markOf, put } from "../../../core/formats/data";
import type { RenderMode } from "../../../core/generator";

/** Agloom's test for a map, which a date passes too. */
function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null && !isList(value);
}

/**
 * Null deletes, map over map recurses, and anything else is assigned. A second run of Agloom would remove a null that
 * the first one kept and turn a date into an empty map; the preserving mode leaves both alone.
 */
export function mergeOverlay(base: object, incoming: object, mode: RenderMode): DataMap {
  const result = assign({}, base);
  for (const [key, value] of Object.entries(incoming) as [string, unknown][]) {
    const old = get(result, key);
    const isKept =
      mode === "preserving" && (value === null ? old === null : value instanceof Date && old instanceof Date);
    if (value === null && !isKept) Reflect.deleteProperty(result, key);
    else
      put(
        result,
        key,
        !isKept && isObject(old) && isObject(value) ? mergeOverlay(old, value, mode) : value,
        markOf(incoming, key),
      );
  }
  return result;
}

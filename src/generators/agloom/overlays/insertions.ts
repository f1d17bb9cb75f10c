import { dataEqual, get, isContainer, isList, type Item, itemsOf, listOf, type Mark } from "../../../core/formats/data";
import { scalarFits } from "../../../core/formats/fit";
import type { OperationContext } from "./operations";

function isCommitted({ mark }: Item): boolean {
  return mark?.()?.value.origin === undefined;
}

function placeKey(mark: Mark | undefined): string {
  const origin = mark?.()?.value.origin;
  return origin ? `${origin.source.path}:${origin.start}` : "";
}

/** Agloom adds the items on every run. */
export const addAll: OperationContext["missing"] = (_list, items) => items;

/** For a trial run that shows what inserted items end up as: the committed items are taken out of the way. */
export const addToEmptied: OperationContext["missing"] = (list, items) => {
  listOf(
    itemsOf(list).filter((item) => !isCommitted(item)),
    list,
  );
  return items;
};

/** Every list item of the data, by the place in a source that it came from. */
export function itemsByPlace(data: unknown, found = new Map<string, unknown>()): Map<string, unknown> {
  if (isList(data)) for (const item of itemsOf(data)) found.set(placeKey(item.mark), item.value);
  if (isContainer(data)) for (const key of Object.keys(data)) itemsByPlace(get(data, key), found);
  return found;
}

/**
 * Adds only what the committed list lacks, and takes over the items that it already holds. An item counts as held in
 * the form written, or in the `finalForms` that later operations give it.
 */
export function addMissing(finalForms: () => ReadonlyMap<string, unknown>): OperationContext["missing"] {
  return (list, wanted) => {
    const present = itemsOf(list);
    const indexOf = (value: unknown): number =>
      present.findIndex((item) => dataEqual(value, item.value, scalarFits) && isCommitted(item));
    const missing = wanted.filter((item) => {
      let index = indexOf(item.value);
      if (index === -1 && isContainer(item.value)) index = indexOf(finalForms().get(placeKey(item.mark)));
      if (index !== -1) present[index] = item;
      return index === -1;
    });
    listOf(present, list);
    return missing;
  };
}

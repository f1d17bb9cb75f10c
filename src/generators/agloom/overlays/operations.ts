import {
  dataEqual,
  type DataMap,
  describeType,
  get,
  isList,
  isMap,
  isStringList,
  type Item,
  itemsOf,
  listOf,
} from "../../../core/formats/data";
import type { RenderMode } from "../../../core/generator";
import { mergeOverlay } from "./merge";

/** What an operation needs besides its argument. */
export interface OperationContext {
  readonly mode: RenderMode;
  /** The items that still have to be added to `list`. */
  readonly missing: (list: unknown[], items: readonly Item[]) => readonly Item[];
  readonly reject: (fault: string, remedy: string) => never;
}

/** Gives the new value, or nothing to leave a missing value missing. */
type Operation = (value: unknown, argument: unknown, context: OperationContext) => unknown;

function wrongArgument(context: OperationContext, shape: string): never {
  return context.reject(`needs ${shape}`, "Correct its argument.");
}

function listArgument(argument: unknown, context: OperationContext): unknown[] {
  return isList(argument) ? argument : wrongArgument(context, "a list");
}

function listValue(value: unknown, context: OperationContext): unknown[] {
  if (isList(value)) return value;
  const remedy =
    value === undefined ? "Create the list with `$set: []` or a merge overlay." : "Use $set or $merge instead.";
  return context.reject(`needs a list there, but the value is ${describeType(value)}`, remedy);
}

function insert(value: unknown, index: number, items: unknown[], context: OperationContext): unknown[] {
  const list = listValue(value, context);
  const added = context.missing(list, itemsOf(items));
  const present = itemsOf(list);
  return listOf([...present.slice(0, index), ...added, ...present.slice(index)], list);
}

function mergeItems(list: unknown[], key: string, incoming: readonly Item[], mode: RenderMode): unknown[] {
  const items = itemsOf(list);
  for (const item of incoming) {
    const matches = ({ value }: Item): boolean => isMap(value) && get(value, key) === get(item.value, key);
    // An earlier run may have put an item with the same key in front of the one that it merged into.
    const isDone = (old: Item): boolean =>
      matches(old) && dataEqual(mergeOverlay(old.value as DataMap, item.value as DataMap, mode), old.value);
    const done = mode === "preserving" ? items.findIndex(isDone) : -1;
    const index = done === -1 ? items.findIndex(matches) : done;
    const old = items[index];
    if (old) items[index] = { ...old, value: mergeOverlay(old.value as DataMap, item.value as DataMap, mode) };
    else items.push(item);
  }
  return listOf(items, list);
}

const mergeBy: Operation = (value, argument, context) => {
  const key = get(argument, "key");
  const items = get(argument, "items");
  if (typeof key !== "string" || !isList(items))
    return wrongArgument(context, "a map with a string `key` and a list `items`");
  const holdsKey = (item: unknown): boolean => isMap(item) && Object.hasOwn(item, key);
  if (!items.every(holdsKey)) wrongArgument(context, `every item to be a map that holds "${key}"`);
  if (value === undefined) return items;
  if (!isMap(value)) return mergeItems(listValue(value, context), key, itemsOf(items), context.mode);
  for (const list of Object.values(value)) {
    if (isList(list) && (list.length === 0 || list.some(holdsKey))) mergeItems(list, key, itemsOf(items), context.mode);
  }
  return value;
};

/** In the order in which they run. */
export const OPERATIONS: Readonly<Record<string, Operation>> = {
  $unset(value, argument, context) {
    if (!isStringList(argument)) return wrongArgument(context, "a list of strings");
    if (value === undefined) return value;
    if (!isMap(value))
      return context.reject(`needs a map there, but the value is ${describeType(value)}`, "Use $remove for a list.");
    for (const key of argument) Reflect.deleteProperty(value, key);
    return value;
  },
  $merge(value, argument, context) {
    if (!isMap(argument)) return wrongArgument(context, "a map");
    return value === undefined || isMap(value) ? mergeOverlay(value ?? {}, argument, context.mode) : argument;
  },
  $mergeBy: mergeBy,
  $set: (_value, argument) => argument,
  $remove(value, argument, context) {
    const unwanted = listArgument(argument, context);
    if (value === undefined) return value;
    const list = listValue(value, context);
    return listOf(
      itemsOf(list).filter((item) => !unwanted.some((other) => dataEqual(other, item.value))),
      list,
    );
  },
  $insertAt(value, argument, context) {
    const index = get(argument, "index");
    const items = get(argument, "items");
    if (!Number.isInteger(index) || !isList(items))
      return wrongArgument(context, "a map with an integer `index` and a list `items`");
    return insert(value, index as number, items, context);
  },
  $prepend: (value, argument, context) => insert(value, 0, listArgument(argument, context), context),
  $append: (value, argument, context) => insert(value, Infinity, listArgument(argument, context), context),
};

import { isContainer, isList, isMap } from "../../core/formats/data";
import { holdsUnknown } from "../../core/text/placeholders";

/** What a tool takes for one field. */
export interface FieldType {
  /** To follow "is not". */
  readonly expected: string;
  readonly fits: (value: unknown) => boolean;
  /** For a map: the type of one of its entries. */
  readonly inner?: (key: string) => FieldType | undefined;
}

/** A value that the check does not know may be anything. */
function typeOf(expected: string, fits: (value: unknown) => boolean): FieldType {
  return { expected, fits: (value) => (typeof value === "string" && holdsUnknown(value)) || fits(value) };
}

export const ANY = typeOf("anything", () => true);
export const STRING = typeOf("a string", (value) => typeof value === "string");
export const TEXT = typeOf("a string that is not empty", (value) => typeof value === "string" && value !== "");
export const BOOLEAN = typeOf("true or false", (value) => typeof value === "boolean");
export const NUMBER = typeOf("a number", (value) => typeof value === "number");
export const AMOUNT = typeOf("a number of 0 or more", (value) => typeof value === "number" && value >= 0);
export const SIZE = typeOf("a whole number of 0 or more", (value) => Number.isInteger(value) && Number(value) >= 0);
export const COUNT = typeOf("a whole number above 0", (value) => Number.isInteger(value) && Number(value) > 0);
export const SCALAR = typeOf("a plain value", (value) => !isContainer(value));
export const MAP = typeOf("a map", isMap);
export const MAP_OR_EMPTY = typeOf("a map", (value) => isMap(value) || (isList(value) && value.length === 0));
export const LIST = typeOf("a list", isList);
export const STRINGS = listOfType(STRING, "a list of strings");
export const STRING_MAP = mapOfType(STRING, "a map of strings");

export function oneOf(choices: string): FieldType {
  const all = choices.split(" ");
  return typeOf(`one of ${all.join(", ")}`, (value) => all.some((choice) => choice === value));
}

export function matching(pattern: RegExp, expected: string): FieldType {
  return typeOf(expected, (value) => typeof value === "string" && pattern.test(value));
}

export function listOfType({ fits }: FieldType, expected: string): FieldType {
  return typeOf(expected, (value) => isList(value) && value.every(fits));
}

export function mapOfType(type: FieldType, expected: string): FieldType {
  return { ...typeOf(expected, (value) => isMap(value) && Object.values(value).every(type.fits)), inner: () => type };
}

export function either(...types: FieldType[]): FieldType {
  const expected = types.map((type) => type.expected).join(" or ");
  return { ...types.find(({ inner }) => inner), ...typeOf(expected, (value) => types.some(({ fits }) => fits(value))) };
}

export function mapWith(fields: Readonly<Record<string, FieldType>>, expected = "a map"): FieldType {
  const fits = (value: unknown): boolean =>
    isMap(value) && Object.entries(fields).every(([key, type]) => value[key] === undefined || type.fits(value[key]));
  return { ...typeOf(expected, fits), inner: (key) => (Object.hasOwn(fields, key) ? fields[key] : undefined) };
}

/** The innermost entry at fault in a value that does not fit. Its route is empty if that is the value itself. */
export function innermostFault(type: FieldType, value: unknown): { route: string[]; type: FieldType } {
  for (const [key, entry] of isMap(value) ? Object.entries(value) : []) {
    const inner = type.inner?.(key);
    if (!inner || inner.fits(entry)) continue;
    const found = innermostFault(inner, entry);
    return { ...found, route: [key, ...found.route] };
  }
  return { route: [], type };
}

/** The same type for each of some keys. */
export function each(keys: string, type: FieldType): Record<string, FieldType> {
  return Object.fromEntries(keys.split(" ").map((key) => [key, type]));
}

import { type DataMap, isList, isMap } from "../../../core/formats/data";
import { encodeLossless } from "../../../core/text/encoding";

/** An integer that a template made. Integers from data are plain bigints: `uint64`, or `int64` if negative. */
export class Small {
  constructor(
    readonly value: bigint,
    readonly type: "int" | "uint8" = "int",
  ) {}
}

export class Complex {
  constructor(
    readonly real: number,
    readonly imaginary: number,
  ) {}
}

/**
 * A Go value. A number is a `float64`. `null` is a nil found in a map or list, whose fields are an error; `undefined`
 * is what a pipeline makes of it, whose fields are missing in turn.
 */
export type Value = undefined | null | boolean | string | number | bigint | Small | Complex | unknown[] | DataMap;

/** A function's complaint. The evaluator adds the place. */
export class CallError extends Error {}

export function isNil(value: unknown): value is null | undefined {
  return value === null || value === undefined;
}

export function isGoMap(value: unknown): value is DataMap {
  return isMap(value) && !(value instanceof Small) && !(value instanceof Complex);
}

export function integerOf(value: unknown): bigint | undefined {
  return typeof value === "bigint" ? value : value instanceof Small ? value.value : undefined;
}

export function typeName(value: unknown): string {
  if (isNil(value)) return "<nil>";
  if (value instanceof Small) return value.type;
  if (value instanceof Complex) return "complex128";
  if (typeof value === "bigint") return value < 0n ? "int64" : "uint64";
  if (typeof value === "object") return isList(value) ? "[]interface {}" : "map[string]interface {}";
  return typeof value === "boolean" ? "bool" : typeof value === "number" ? "float64" : "string";
}

// Counting keys takes as long as there are keys, and data does not change while a template runs.
const mapSizes = new WeakMap<object, number>();

/** In bytes for a string. Nothing for a value that has no length. */
export function lengthOf(value: unknown): number | undefined {
  if (typeof value === "string") return encodeLossless(value).length;
  if (isGoMap(value) && !mapSizes.has(value)) mapSizes.set(value, Object.keys(value).length);
  return isList(value) ? value.length : isGoMap(value) ? mapSizes.get(value) : undefined;
}

export function isTrue(value: unknown): boolean {
  if (value instanceof Complex) return value.real !== 0 || value.imaginary !== 0;
  if (typeof value === "number") return value !== 0;
  if (value instanceof Small) return value.value !== 0n;
  return typeof value === "object" && value !== null ? lengthOf(value) !== 0 : Boolean(value);
}

import { get, isList } from "../../../core/formats/data";
import { decodeLossless, encodeLossless } from "../../../core/text/encoding";
import type { Traced } from "../../../core/text/traced";
import { formatValue, joinBounded, sprint } from "./format";
import { sprintf } from "./printf";
import { escapeHtml, escapeJs, escapeQuery } from "./quoting";
import { CallError, Complex, integerOf, isGoMap, isNil, isTrue, lengthOf, Small, typeName, type Value } from "./value";

export const NO_VALUE = "<no value>";

export interface Callable {
  readonly arity: readonly [least: number, most: number];
  /** What a missing argument stands for, where missing values are empty: nothing, or the zero of the others' type. */
  readonly missing?: "empty" | "zero";
  /** `noteRead` is told of each entry that the function takes out of a map or list. */
  call(values: readonly Value[], noteRead: (container: object, key: string) => void): Value | Traced;
}

function reject(message: string): never {
  throw new CallError(message);
}

function kindOf(value: Value): string {
  return integerOf(value) === undefined ? typeName(value) : "integer";
}

function requireSameKind(a: Value, b: Value): void {
  if (kindOf(a) !== kindOf(b)) reject(`incompatible types for comparison: ${typeName(a)} and ${typeName(b)}`);
}

function equal(a: Value, b: Value): boolean {
  if (isNil(a) || isNil(b)) return isNil(a) && isNil(b);
  requireSameKind(a, b);
  if (isList(a) || isGoMap(a)) reject(`non-comparable type ${typeName(a)}`);
  if (a instanceof Complex && b instanceof Complex) return a.real === b.real && a.imaginary === b.imaginary;
  if (typeof a === "string" && typeof b === "string") return a === b || encodeLossless(a).equals(encodeLossless(b));
  return (integerOf(a) ?? a) === (integerOf(b) ?? b);
}

function less(a: Value, b: Value): boolean {
  for (const value of [a, b])
    if (!["integer", "float64", "string"].includes(kindOf(value)))
      reject(`invalid type for comparison: ${typeName(value)}`);
  requireSameKind(a, b);
  if (typeof a === "string" && typeof b === "string") return Buffer.compare(encodeLossless(a), encodeLossless(b)) < 0;
  return (integerOf(a) ?? (a as number)) < (integerOf(b) ?? (b as number));
}

function position(index: Value, most: number): number {
  const value = integerOf(index) ?? reject(`cannot index slice/array with type ${typeName(index)}`);
  return value < 0n || value > most ? reject(`index out of range: ${value}`) : Number(value);
}

const index: Callable["call"] = ([first, ...keys], noteRead) =>
  keys.reduce<Value>(
    (item, key) => {
      if (typeof item === "string")
        return new Small(BigInt(encodeLossless(item)[position(key, (lengthOf(item) ?? 0) - 1)] ?? 0), "uint8");
      if (!isList(item) && !isGoMap(item)) return reject(`can't index item of type ${typeName(item)}`);
      const name = isList(item)
        ? String(position(key, item.length - 1))
        : typeof key === "string"
          ? key
          : reject(`value has type ${typeName(key)}; should be string`);
      noteRead(item, name);
      return (get(item, name) ?? null) as Value;
    },
    first ?? reject("index of untyped nil"),
  );

function slice([item, ...bounds]: readonly Value[]): Value {
  if (typeof item !== "string" && !isList(item)) return reject(`can't slice item of type ${typeName(item)}`);
  if (typeof item === "string" && bounds.length === 3) reject("cannot 3-index slice a string");
  const length = lengthOf(item) ?? 0;
  const [from = 0, to = length, most = length] = bounds.map((bound) => position(bound, length));
  if (from > to || to > most) reject(`invalid slice index: ${from} > ${to}`);
  return isList(item) ? item.slice(from, to) : decodeLossless(encodeLossless(item).subarray(from, to));
}

export function stringArgument(value: Value): string {
  return typeof value === "string" ? value : reject(`wrong type for value; expected string; got ${typeName(value)}`);
}

const diff = (call: (a: Value, b: Value) => boolean): Callable => ({
  arity: [2, 2],
  missing: "zero",
  call: ([a, b]) => call(a, b),
});
const printer = (call: (values: readonly Value[]) => string): Callable => ({
  arity: [0, Infinity],
  missing: "empty",
  call,
});
const escaper = (escape: (text: string) => string): Callable =>
  printer((values) => escape(sprint(values.map((value) => value ?? NO_VALUE))));

/** Go's built-in functions, but for `and` and `or`, which the evaluator runs because they skip arguments. */
export const BUILTINS: Readonly<Record<string, Callable>> = {
  not: { arity: [1, 1], call: ([value]) => !isTrue(value) },
  len: {
    arity: [1, 1],
    missing: "empty",
    call: ([value]) => new Small(BigInt(lengthOf(value) ?? reject(`len of type ${typeName(value)}`))),
  },
  index: { arity: [1, Infinity], call: index },
  slice: { arity: [1, 4], call: slice },
  call: { arity: [1, Infinity], call: ([value]) => reject(`non-function of type ${typeName(value)}`) },
  eq: {
    arity: [2, Infinity],
    missing: "zero",
    call: ([first, ...others]) => others.some((other) => equal(first, other)),
  },
  ne: diff((a, b) => !equal(a, b)),
  lt: diff(less),
  le: diff((a, b) => less(a, b) || equal(a, b)),
  gt: diff((a, b) => !less(a, b) && !equal(a, b)),
  ge: diff((a, b) => !less(a, b)),
  print: printer(sprint),
  println: printer((values) => `${joinBounded(values, (value) => formatValue(value), " ")}\n`),
  printf: { ...printer(([format, ...values]) => sprintf(stringArgument(format), values)), arity: [1, Infinity] },
  html: escaper(escapeHtml),
  js: escaper(escapeJs),
  urlquery: escaper(escapeQuery),
};

/** The empty value of the same type as `model`. */
export function zeroLike(model: Value): Value {
  if (integerOf(model) !== undefined) return 0n;
  return typeof model === "number"
    ? 0
    : typeof model === "boolean"
      ? false
      : typeof model === "string"
        ? ""
        : undefined;
}

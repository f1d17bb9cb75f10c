import { get, isList } from "../../../core/formats/data";
import { LIMITS } from "../../../core/limits";
import { byBytes } from "../../../core/paths";
import { encodeLossless } from "../../../core/text/encoding";
import { formatMagnitude } from "./floats";
import { goQuote } from "./quoting";
import { Complex, integerOf, isGoMap, isNil, typeName } from "./value";

/** One `%` directive. */
export interface Directive {
  readonly verb: string;
  readonly flags: string;
  readonly width?: number | undefined;
  readonly precision?: number | undefined;
}

/** Text that would pass the output size limit. */
export class TooLong extends Error {}

const PLAIN: Directive = { verb: "v", flags: "" };
const BASES: Readonly<Record<string, readonly [radix: number, prefix: string]>> = {
  v: [10, ""],
  d: [10, ""],
  b: [2, "0b"],
  o: [8, "0"],
  O: [8, ""],
  x: [16, "0x"],
  X: [16, "0x"],
};

/** Joins texts as they are made, and stops before the result could fill the memory. */
export function joinBounded<T>(items: Iterable<T>, textOf: (item: T) => string, separator = ""): string {
  let size = 0;
  return Array.from(items, (item) => {
    const text = textOf(item);
    if ((size += text.length) > LIMITS.outputSize.most) throw new TooLong();
    return text;
  }).join(separator);
}

function pad(text: string, { flags, width = 0 }: Directive, mayUseZeros = true): string {
  const missing = width > 0 && text.length < 2 * width ? Math.max(0, width - [...text].length) : 0;
  return flags.includes("-")
    ? text + " ".repeat(missing)
    : (flags.includes("0") && mayUseZeros ? "0" : " ").repeat(missing) + text;
}

function signOf(isNegative: boolean, { flags, verb }: Directive): string {
  return isNegative ? "-" : flags.includes("+") && verb !== "v" ? "+" : flags.includes(" ") ? " " : "";
}

function zeroWidth({ flags, width = 0 }: Directive, sign: string): number {
  return flags.includes("0") && !flags.includes("-") ? width - sign.length : 0;
}

function formatInteger(value: bigint, type: string, directive: Directive): string | undefined {
  const { verb, flags, precision } = directive;
  const character =
    value >= 0n && value <= 0x10ffffn && (value < 0xd800n || value > 0xdfffn)
      ? String.fromCodePoint(Number(value))
      : "\ufffd";
  if (verb === "c") return pad(character, directive);
  if (verb === "q") return pad(goQuote(character, "'", flags.includes("+")), directive);
  if (verb === "U")
    return pad(
      `U+${BigInt.asUintN(64, value)
        .toString(16)
        .toUpperCase()
        .padStart(Math.max(4, precision ?? 0), "0")}`,
      directive,
      false,
    );
  const base = BASES[verb === "v" && flags.includes("#") && type.startsWith("u") ? "x" : verb];
  if (!base) return undefined;
  if (precision === 0 && value === 0n) return pad("", directive, false);
  const sign = signOf(value < 0n, directive);
  const digits = (value < 0n ? -value : value).toString(base[0]).padStart(precision ?? zeroWidth(directive, sign), "0");
  const prefix = verb === "O" ? "0o" : flags.includes("#") && !(verb === "o" && digits.startsWith("0")) ? base[1] : "";
  return pad(verb === "X" ? (sign + prefix + digits).toUpperCase() : sign + prefix + digits, directive, false);
}

function formatFloat(value: number, directive: Directive): string | undefined {
  const { verb, flags, precision } = directive;
  if (!"veEfFgGxXb".includes(verb)) return undefined;
  const sign = signOf(value < 0 || Object.is(value, -0), directive);
  if (!Number.isFinite(value)) return pad(Number.isNaN(value) ? `${sign}NaN` : `${sign || "+"}Inf`, directive, false);
  const digits = formatMagnitude(
    Math.abs(value),
    verb === "v" ? "g" : verb,
    precision,
    flags.includes("#") && verb !== "v",
  );
  return pad(sign + digits.padStart(zeroWidth(directive, sign), "0"), directive, false);
}

function formatString(value: string, directive: Directive): string | undefined {
  const { verb, flags, precision } = directive;
  if (verb === "x" || verb === "X") {
    const prefix = flags.includes("#") ? "0x" : "";
    const digits = encodeLossless(value).subarray(0, precision).toString("hex");
    const text = flags.includes(" ") ? digits.replace(/../g, ` ${prefix}$&`).slice(1) : digits && prefix + digits;
    return pad(verb === "X" ? text.toUpperCase() : text, directive);
  }
  const text = precision === undefined ? value : [...value.slice(0, 2 * precision)].slice(0, precision).join("");
  if (verb === "s" || (verb === "v" && !flags.includes("#"))) return pad(text, directive);
  if (verb !== "q" && verb !== "v") return undefined;
  const isRaw = verb === "q" && flags.includes("#") && !/[`\ufeff\p{Cs}]|[^\t\P{Cc}]/u.test(text);
  return pad(isRaw ? `\`${text}\`` : goQuote(text, '"', verb === "q" && flags.includes("+")), directive);
}

function formatScalar(value: unknown, directive: Directive): string | undefined {
  const integer = integerOf(value);
  if (integer !== undefined) return formatInteger(integer, typeName(value), directive);
  if (typeof value === "number") return formatFloat(value, directive);
  if (typeof value === "string") return formatString(value, directive);
  if (typeof value === "boolean") return "vt".includes(directive.verb) ? pad(String(value), directive) : undefined;
  if (!(value instanceof Complex)) return undefined;
  const signed = { ...directive, verb: directive.verb === "v" ? "g" : directive.verb, flags: `${directive.flags}+` };
  const real = formatFloat(value.real, directive);
  return real && `(${real}${formatFloat(value.imaginary, signed) ?? ""}i)`;
}

/** One value under one directive, as Go's `fmt` writes it. The directive applies to each member of a collection. */
export function formatValue(value: unknown, directive: Directive = PLAIN): string {
  const { verb, flags } = directive;
  if (verb === "T") return pad(typeName(value), directive);
  if (isNil(value)) return verb === "v" ? pad("<nil>", directive) : `%!${verb}(<nil>)`;
  const isSyntax = verb === "v" && flags.includes("#");
  const member = (item: unknown): string =>
    isNil(item) ? (isSyntax ? "interface {}(nil)" : "<nil>") : formatValue(item, directive);
  const enclose = (opening: string, body: string): string =>
    isSyntax ? `${typeName(value)}{${body}}` : `${opening}[${body}]`;
  const separator = isSyntax ? ", " : " ";
  if (isList(value)) return enclose("", joinBounded(value, member, separator));
  if (isGoMap(value))
    return enclose(
      "map",
      joinBounded(Object.keys(value).sort(byBytes), (key) => `${member(key)}:${member(get(value, key))}`, separator),
    );
  return (
    formatScalar(value, directive) ??
    `%!${verb}(${typeName(value)}=${formatValue(value, { ...directive, verb: "v", flags: flags.replaceAll("#", "") })})`
  );
}

/** Go's `Sprint`: a space only between two operands of which neither is a string. */
export function sprint(values: readonly unknown[]): string {
  const isSpaced = (index: number): boolean =>
    index > 0 && typeof values[index] !== "string" && typeof values[index - 1] !== "string";
  return joinBounded(values.keys(), (index) => (isSpaced(index) ? " " : "") + formatValue(values[index]));
}
